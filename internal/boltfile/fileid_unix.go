//go:build unix

package boltfile

import (
	"io/fs"
	"os"
	"strconv"
	"syscall"
)

// FileID stays the same when a file is renamed, and differs for a copy. The device is no part of it,
// since its number can change with a reboot.
func FileID(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return "", &fs.PathError{Op: "stat", Path: path, Err: fs.ErrInvalid}
	}
	return strconv.FormatUint(stat.Ino, 10), nil
}
