package boltfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// Anonymous makes a file that lives in memory and has no name.
func Anonymous() (*os.File, error) {
	fd, err := unix.MemfdCreate("corvid", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	return os.NewFile(uintptr(fd), "memory"), nil
}
