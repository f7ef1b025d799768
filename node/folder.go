package node

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"corvid/api"
	"corvid/internal/durable"
)

// The layout of a data folder.
const (
	folderFormat = 1

	markerFile    = "corvid.json"
	lockFile      = "corvid.lock"
	verifiedName  = "verified.json"
	databasesDir  = "databases"
	indexesDir    = "indexes"
	documentsFile = "documents.db"
)

// marker is the content of [markerFile].
type marker struct {
	Format  int    `json:"format"`
	NodeTag string `json:"nodeTag,omitempty"`
}

// folder is the home of databases on disk.
type folder struct {
	dir      string
	readOnly bool
	lock     *flock.Flock
	tag      string
}

// openFolder makes all its checks before its first write.
func openFolder(dir string, options Options) (*folder, error) {
	readOnly := options.ReadOnly
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	f := &folder{dir: dir, readOnly: readOnly}
	marked, err := f.readMarker()
	switch {
	case err != nil:
		return nil, err
	case readOnly && !marked:
		return nil, api.Errorf(api.ErrNotFound, "%s is not a Corvid data folder, and read-only mode cannot make it one", dir)
	case readOnly:
		return f, f.takeLock()
	}
	if err := f.checkWritable(dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, f.explain(err)
	}
	if err := f.takeLock(); err != nil {
		return nil, err
	}
	if err := f.prepare(marked, cmp.Or(options.NodeTag, f.tag)); err != nil {
		return nil, errors.Join(f.explain(err), f.close())
	}
	return f, nil
}

func (f *folder) path(parts ...string) string {
	return filepath.Join(append([]string{f.dir}, parts...)...)
}

func (f *folder) readMarker() (marked bool, err error) {
	if info, err := os.Stat(f.dir); err == nil && !info.IsDir() {
		return false, api.Errorf(api.ErrInvalid, "%s is a file, not a data folder; to load a file, import it", f.dir)
	}
	content, err := os.ReadFile(f.path(markerFile))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	var m marker
	if err := json.Unmarshal(content, &m); err != nil || m.Format < 1 {
		return false, api.Errorf(api.ErrDamaged, "%s is damaged (it gives no format version): restore the data folder from a backup", f.path(markerFile))
	}
	if m.Format > folderFormat {
		return false, api.Errorf(api.ErrNewerFormat,
			"data folder %s has format %d, and this version of Corvid reads up to %d: upgrade Corvid", f.dir, m.Format, folderFormat)
	}
	f.tag = m.NodeTag
	return true, nil
}

// checkWritable goes by the mode, so that root too respects a folder that was made read-only.
func (f *folder) checkWritable(path string) error {
	if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o222 == 0 {
		return f.explain(&fs.PathError{Op: "write", Path: path, Err: fs.ErrPermission})
	}
	return nil
}

func (f *folder) explain(err error) error {
	if !f.readOnly && (errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)) {
		return api.Errorf(api.ErrReadOnly, "data folder %s is read-only (%w): use --read-only to browse it", f.dir, err)
	}
	return err
}

func (f *folder) takeLock() error {
	var locked bool
	var err error
	if f.readOnly {
		f.lock = flock.New(f.path(lockFile), flock.SetFlag(os.O_RDONLY))
		if locked, err = f.lock.TryRLock(); errors.Is(err, fs.ErrNotExist) {
			return nil // a copy without the file; each database has a lock of its own too
		}
	} else {
		f.lock = flock.New(f.path(lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR))
		locked, err = f.lock.TryLock()
	}
	if err == nil && !locked {
		return api.Errorf(api.ErrInUse, "data folder %s is in use by another Corvid process", f.dir)
	}
	return f.explain(err)
}

func (f *folder) prepare(marked bool, tag string) error {
	if !marked || tag != f.tag {
		f.tag = tag
		content, _ := json.Marshal(marker{Format: folderFormat, NodeTag: tag}) // never fails
		if err := durable.WriteFile(f.path(markerFile), append(content, '\n')); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(f.path(databasesDir), 0o700); err != nil {
		return err
	}
	return errors.Join(durable.SyncDir(f.dir), f.removeLeftovers())
}

func (f *folder) close() error { return f.lock.Close() }
