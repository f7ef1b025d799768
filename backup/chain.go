package backup

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"corvid/api"
	"corvid/backup/internal/archive"
)

const (
	extension      = ".corvidbackup"
	nameTimeLayout = "20060102T150405Z"
)

// link is one file of a folder of backups.
type link struct {
	archive.Manifest
	path string
	size int64
	// before is the backup that it builds on, if that is there.
	before *link
	// problem is why it cannot be restored. If unread is set too, nothing else is known of it.
	problem error
	unread  bool
	// foreign marks a backup of another database than the folder's.
	foreign bool
}

func (l *link) name() string { return filepath.Base(l.path) }

func fileName(m archive.Manifest) string {
	return fmt.Sprintf("%06d-%s-%s%s", m.Number, m.Time.UTC().Format(nameTimeLayout), m.Kind, extension)
}

// fault is the problem with the file's name before it.
func (l *link) fault() error {
	if l.problem == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", l.name(), l.problem)
}

// chain lists what a restore up to this backup reads, in order.
func (l *link) chain() []*link {
	var links []*link
	for ; l != nil; l = l.before {
		links = append(links, l)
	}
	slices.Reverse(links)
	return links
}

// survey reads the manifests of a folder, oldest first, and joins them up.
func survey(dir string) ([]*link, error) {
	if isFile(dir) {
		return nil, api.Errorf(api.ErrInvalid, "%s is a file: name the folder that holds the backups", dir)
	}
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, api.Errorf(api.ErrNotFound, "there is no folder %s", dir)
	} else if err != nil {
		return nil, err
	}
	var links []*link
	for _, entry := range entries {
		if name := entry.Name(); strings.HasSuffix(name, extension) && name[0] != '.' {
			links = append(links, readLink(filepath.Join(dir, name)))
		}
	}
	slices.SortStableFunc(links, func(a, b *link) int { return cmp.Compare(a.Number, b.Number) })
	owner := commonestDatabase(links)
	for i, l := range links {
		l.join(links[:i], owner)
	}
	return links, nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func readLink(path string) *link {
	l := &link{path: path}
	if l.Manifest, l.problem = archive.ReadManifest(path); l.problem != nil {
		l.unread = true
		_, _ = fmt.Sscanf(l.name(), "%d-", &l.Number) // a file that was renamed too sorts first
	}
	if info, err := os.Stat(path); err == nil {
		l.size = info.Size()
	}
	return l
}

// commonestDatabase takes a stray file for the stranger, not all the others.
func commonestDatabase(links []*link) (owner *link) {
	counts := map[string]int{}
	for _, l := range links {
		if id := l.Mark.DatabaseID; !l.unread {
			if counts[id]++; owner == nil || counts[id] > counts[owner.Mark.DatabaseID] {
				owner = l
			}
		}
	}
	return owner
}

func (l *link) join(earlier []*link, owner *link) {
	if l.unread {
		return
	}
	if l.Mark.DatabaseID != owner.Mark.DatabaseID {
		l.foreign = true
		l.problem = api.Errorf(api.ErrDamaged, "it is a backup of another database (%s, id %s) than the folder's (%s, id %s)",
			l.Database, l.Mark.DatabaseID, owner.Database, owner.Mark.DatabaseID)
		return
	}
	if l.Kind == api.FullBackup {
		return
	}
	at := slices.IndexFunc(earlier, func(other *link) bool {
		return !other.unread && other.SHA256 == l.FollowsSHA256 && other.Number == l.Number-1
	})
	named := slices.IndexFunc(earlier, func(other *link) bool { return other.name() == l.Follows })
	switch {
	case at >= 0:
		l.before = earlier[at]
	case named >= 0 && earlier[named].problem != nil:
		l.before = earlier[named]
	case named >= 0:
		l.problem = api.Errorf(api.ErrDamaged, "it builds on %s, but the file of that name is another backup", l.Follows)
	default:
		l.problem = api.Errorf(api.ErrDamaged, "it builds on %s, which is missing", l.Follows)
	}
}

// firstFault is that of the earliest backup in a link's chain that has one.
func (l *link) firstFault() error {
	for _, needed := range l.chain() {
		if needed.problem != nil {
			return needed.fault()
		}
	}
	return nil
}

func (l *link) describe() api.Backup {
	b := api.Backup{
		File: l.name(), Kind: l.Kind, Time: l.Time, Chain: l.chain()[0].name(), Database: l.Database, SizeBytes: l.size,
		Encrypted: l.Encrypted, Documents: l.Documents, Changes: l.Changes, Checksum: l.SHA256,
	}
	if l.problem != nil {
		b.Problem = l.problem.Error()
	} else if fault := l.firstFault(); fault != nil {
		b.Problem = "it needs " + fault.Error()
	}
	return b
}

func describeAll(links []*link) []api.Backup {
	list := make([]api.Backup, len(links))
	for i, l := range links {
		list[i] = l.describe()
	}
	return list
}

// List is [api.Restorer.Backups], but does not know what has been verified.
func List(dir string) ([]api.Backup, error) {
	links, err := survey(dir)
	if err == nil && len(links) == 0 {
		if files, _ := planRavenDB(api.RestoreRequest{Dir: dir}); len(files) > 0 {
			return nil, api.Errorf(api.ErrUnavailable, "the folder holds RavenDB's backups, which can be restored but not listed")
		}
	}
	return describeAll(links), err
}
