package boltfile

import (
	"io/fs"
	"os"
)

// adopt has nothing to do where a file has the rights of its folder.
func adopt(*os.File, fs.FileInfo) error { return nil }
