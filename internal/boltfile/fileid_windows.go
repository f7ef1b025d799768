package boltfile

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// FileID stays the same when a file is renamed, and differs for a copy.
func FileID(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	var info syscall.ByHandleFileInformation
	err = syscall.GetFileInformationByHandle(syscall.Handle(file.Fd()), &info)
	return fmt.Sprintf("%d.%d", info.FileIndexHigh, info.FileIndexLow), errors.Join(err, file.Close())
}
