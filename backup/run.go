package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"corvid/api"
	"corvid/backup/internal/archive"
	"corvid/engine"
	"corvid/internal/durable"
)

// Policy is what a schedule adds to a backup.
type Policy struct {
	// FullEvery, if positive, starts a new chain when the latest has this many backups.
	FullEvery int
	// Keep, if positive, removes the chains that the latest this many backups do not need.
	Keep int
}

// Run is [api.Backupper.Backup] for a database of the given name. It takes a full backup wherever the
// manifests show that an incremental one could not be restored.
func Run(ctx context.Context, db *engine.DB, name string, req api.BackupRequest, policy Policy) (made api.Backup, err error) {
	unlock, err := lockFolder(req.Dir)
	if err != nil {
		return made, err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	links, err := survey(req.Dir)
	if err != nil {
		return made, err
	}
	next := &link{Manifest: archive.Manifest{Kind: api.FullBackup, Number: 1, Database: name}}
	if len(links) > 0 {
		next.Number = links[len(links)-1].Number + 1
	}
	err = db.View(ctx, func(s *engine.Snapshot) (err error) {
		if err := checkOwner(links, req.Dir, s.DatabaseID()); err != nil {
			return err
		}
		if next.before, err = chainToExtend(ctx, links, req, policy); err != nil {
			return err
		}
		return next.write(ctx, s, req)
	})
	if err != nil {
		return made, err
	}
	return next.describe(), prune(ctx, append(links, next), policy.Keep)
}

// checkOwner does not name the other database, which a remote caller may have no right to know of.
func checkOwner(links []*link, dir, databaseID string) error {
	if owner := commonestDatabase(links); owner != nil && owner.Mark.DatabaseID != databaseID {
		return api.Errorf(api.ErrInvalid, "%s holds the backups of another database: choose another folder", dir)
	}
	return nil
}

// lockFolder makes the folder if need be, and clears away what a crash left in it.
func lockFolder(dir string) (unlock func() error, err error) {
	if dir == "" || isFile(dir) {
		return nil, api.Errorf(api.ErrInvalid, "a backup needs a folder, and %q is none", dir)
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, ".corvid-lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, api.Errorf(api.ErrInUse, "another backup is being written to %s", dir)
	}
	if err := errors.Join(durable.RemoveUnfinished(dir, extension), durable.SyncDir(filepath.Dir(filepath.Clean(dir)))); err != nil && !errors.Is(err, os.ErrPermission) {
		return nil, errors.Join(err, lock.Close())
	}
	return lock.Close, nil
}

// chainToExtend is nil where a full backup is due.
func chainToExtend(ctx context.Context, links []*link, req api.BackupRequest, policy Policy) (*link, error) {
	if req.Full || len(links) == 0 {
		return nil, nil
	}
	if err := checkPassphrase(ctx, links, req.Passphrase); err != nil {
		return nil, err
	}
	last := links[len(links)-1]
	long := policy.FullEvery > 0 && len(last.chain()) >= policy.FullEvery
	if long || last.Encrypted != (req.Passphrase != "") || last.firstFault() != nil {
		last = nil
	}
	return last, nil
}

// checkPassphrase tries the latest sound backup, so that a forgotten or mistyped passphrase makes
// neither a plain backup nor one that nobody can open. It marks those that it finds damaged.
func checkPassphrase(ctx context.Context, links []*link, passphrase string) error {
	for _, l := range slices.Backward(links) {
		if l.unread || l.foreign {
			continue
		}
		if !l.Encrypted {
			return nil
		}
		err := archive.Read(l.path, l.Manifest, passphrase, func(io.Reader) error { return nil })
		if err == nil {
			return nil
		}
		if l.problem = archive.CheckSum(l.path, l.Manifest, ctx.Err); !errors.Is(l.problem, api.ErrDamaged) {
			return fmt.Errorf("%s: %w; a full backup can have another passphrase, or none", l.name(), cmp.Or(l.problem, err))
		}
	}
	return nil
}

func (l *link) write(ctx context.Context, s *engine.Snapshot, req api.BackupRequest) error {
	var since engine.Mark
	if l.before != nil && s.Follows(l.before.Mark) {
		since, l.Kind, l.Follows, l.FollowsSHA256 = l.before.Mark, api.IncrementalBackup, l.before.name(), l.before.SHA256
	} else {
		l.before = nil
	}
	l.Time = time.Now().UTC()
	l.path = filepath.Join(req.Dir, fileName(l.Manifest))
	err := durable.Write(l.path, func(file io.Writer) error {
		return archive.Write(file, &l.Manifest, req.Passphrase, func(w io.Writer) (engine.Dumped, error) { return s.Dump(ctx, w, since, req.Progress) })
	})
	if err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	info, err := os.Stat(l.path)
	if err == nil {
		l.size = info.Size()
	}
	return err
}
