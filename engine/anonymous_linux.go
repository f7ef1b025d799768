package engine

import (
	"os"

	"golang.org/x/sys/unix"
)

// anonymousFile makes a file that lives in memory and has no name.
func anonymousFile() (*os.File, error) {
	fd, err := unix.MemfdCreate("corvid", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("memfd_create", err)
	}
	return os.NewFile(uintptr(fd), "memory"), nil
}
