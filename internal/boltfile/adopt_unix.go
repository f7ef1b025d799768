//go:build unix

package boltfile

import (
	"io/fs"
	"os"
	"syscall"
)

// adopt gives a file the owner and mode of another, so that root's work does not lock that one's user out.
func adopt(file *os.File, original fs.FileInfo) error {
	if stat, ok := original.Sys().(*syscall.Stat_t); ok {
		if err := file.Chown(int(stat.Uid), int(stat.Gid)); err != nil && int(stat.Uid) != os.Geteuid() {
			return err
		}
	}
	_ = file.Chmod(original.Mode().Perm()) // some file systems have no modes
	return nil
}
