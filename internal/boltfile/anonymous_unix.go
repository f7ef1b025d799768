//go:build !linux && !windows

package boltfile

import (
	"errors"
	"os"
)

// Anonymous makes a temporary file and removes its name at once.
func Anonymous() (*os.File, error) {
	file, err := os.CreateTemp("", "corvid-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
