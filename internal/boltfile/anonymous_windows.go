package boltfile

import (
	"crypto/rand"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// Anonymous makes a temporary file that Windows removes with its last handle.
func Anonymous() (*os.File, error) {
	path := filepath.Join(os.TempDir(), "corvid-"+rand.Text())
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}
