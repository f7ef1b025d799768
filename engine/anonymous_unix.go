//go:build !linux && !windows

package engine

import (
	"errors"
	"os"
)

// anonymousFile makes a temporary file and removes its name at once.
func anonymousFile() (*os.File, error) {
	file, err := os.CreateTemp("", "corvid-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
