package server

import (
	"os"
	"path/filepath"

	"corvid/api"
)

// backupRoot is the folder that remote callers' backups stay in.
type backupRoot string

// confine makes a caller's path absolute, taking a relative one from the root. It refuses one that
// leads out, by its own text or by a link, and then leaves it as it was.
func (root backupRoot) confine(path *string) error {
	if root == "" {
		return api.Errorf(api.ErrUnavailable, "this node has no folder for backups: start it with --backup-dir")
	} else if *path == "" {
		return api.Errorf(api.ErrInvalid, "name a folder for the backups")
	}
	base, err := filepath.Abs(string(root))
	if err != nil {
		return err
	}
	full := filepath.Clean(*path)
	if !filepath.IsAbs(full) {
		full = filepath.Join(base, full)
	}
	realBase, baseOK := followLinks(base)
	realFull, fullOK := followLinks(full)
	if inside, err := filepath.Rel(realBase, realFull); !baseOK || !fullOK || err != nil || !filepath.IsLocal(inside) {
		return api.Errorf(api.ErrInvalid, "%q is outside the server's folder for backups: give a name within it, such as \"nightly\"", *path)
	}
	*path = full
	return nil
}

// followLinks resolves the part of an absolute path that exists. It fails at a link that leads nowhere.
func followLinks(path string) (resolved string, ok bool) {
	if _, err := os.Lstat(path); err == nil || filepath.Dir(path) == path {
		resolved, err = filepath.EvalSymlinks(path)
		return resolved, err == nil
	}
	parent, ok := followLinks(filepath.Dir(path))
	return filepath.Join(parent, filepath.Base(path)), ok
}
