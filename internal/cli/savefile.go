package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"corvid/internal/durable"
)

// saveFile is [fillFile] for content that can be read.
func saveFile(path string, content io.Reader) error {
	return fillFile(path, func(file io.Writer) error {
		_, err := io.Copy(file, content)
		return err
	})
}

// fillFile replaces a file only once all that fill writes is on disk, so that a failure leaves
// the old file, and nothing that looks like the new one.
func fillFile(path string, fill func(io.Writer) error) error {
	err := replaceFile(path, fill)
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		// Its path is the temporary one, which means nothing to the user.
		return fmt.Errorf("save %s: %w", path, fault.Err)
	}
	return err
}

func replaceFile(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err != nil {
		return durable.Write(path, fill)
	}
	if !old.Mode().IsRegular() {
		return writeInPlace(path, fill)
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	if err := durable.Write(path, fill); err != nil {
		return err
	}
	_ = os.Chmod(path, old.Mode().Perm()) // some file systems have no modes
	return nil
}

// writeInPlace is for a device or a pipe, which a rename would replace with a plain file.
func writeInPlace(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}
