package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"time"
)

// member is a file, and its name in an archive.
type member struct {
	path, name string
	mode       fs.FileMode
}

// stamp is fixed, so that one commit always gives the same checksums.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func each(members []member, open func(m member, size int) (io.Writer, error)) error {
	for _, m := range members {
		content, err := os.ReadFile(m.path)
		if err != nil {
			return err
		}
		w, err := open(m, len(content))
		if err != nil {
			return err
		}
		if _, err := w.Write(content); err != nil {
			return err
		}
	}
	return nil
}

func packTar(members []member) ([]byte, error) {
	var out bytes.Buffer
	packed := gzip.NewWriter(&out)
	archive := tar.NewWriter(packed)
	err := each(members, func(m member, size int) (io.Writer, error) {
		return archive, archive.WriteHeader(&tar.Header{Name: m.name, Mode: int64(m.mode), Size: int64(size), ModTime: stamp})
	})
	err = errors.Join(err, archive.Close(), packed.Close())
	return out.Bytes(), err
}

func packZip(members []member) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	err := each(members, func(m member, _ int) (io.Writer, error) {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(m.mode)
		return archive.CreateHeader(header)
	})
	err = errors.Join(err, archive.Close())
	return out.Bytes(), err
}
