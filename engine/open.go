package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Create makes the file of an empty database. It fails if the file exists.
func Create(path string) error {
	file, err := bolt.Open(path, 0o600, &bolt.Options{
		PageSize: boltfile.PageSize,
		OpenFile: func(name string, flag int, mode os.FileMode) (*os.File, error) {
			return os.OpenFile(name, flag|os.O_EXCL, mode)
		},
	})
	if err == nil {
		err = errors.Join(initialize(file), file.Close())
	}
	if err != nil {
		return fmt.Errorf("cannot create %s: %w", path, err)
	}
	return nil
}

// Open opens a file made by [Create]. One that is in use, damaged or of a newer format is left
// untouched, with an error of that kind.
func Open(path string, options Options) (*DB, error) {
	if err := inspect(path, options); err != nil {
		return nil, err
	}
	file, err := boltfile.Open(path, damaged, bolt.Options{ReadOnly: options.ReadOnly}, boltfile.Existing)
	if err != nil {
		return nil, err
	}
	db, err := start(file, path, options)
	if err != nil || options.ReadOnly {
		return db, err
	}
	removeUnfinishedCopy(path)
	fileID, err := boltfile.FileID(path)
	if err == nil {
		err = db.noticeCopy(fileID)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// OpenMemory makes a database that leaves nothing behind, however the process ends.
func OpenMemory(options Options) (*DB, error) {
	const name = "the in-memory database"
	file, err := boltfile.Open(name, damaged, bolt.Options{NoSync: true}, boltfile.InMemory)
	if err != nil {
		return nil, err
	}
	if err := initialize(file.DB); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return start(file, name, options)
}

func initialize(file *bolt.DB) error {
	return file.Update(func(tx *bolt.Tx) error {
		for _, name := range fixedBuckets {
			if _, err := tx.CreateBucket(name); err != nil {
				return err
			}
		}
		if err := boltfile.Find(tx, metaBucket).Put(formatKey, strconv.AppendInt(nil, FormatVersion, 10)); err != nil {
			return err
		}
		header := newHeader()
		return header.save(tx)
	})
}

// inspect reads what must be sound before the file is opened for writing.
func inspect(path string, options Options) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return damaged(path, "it is missing")
	case err != nil:
		return err
	case info.Size() == 0:
		return damaged(path, "it is empty")
	}
	file, err := boltfile.Open(path, damaged, bolt.Options{ReadOnly: true}, boltfile.Existing)
	if err != nil {
		return err
	}
	err = guard(path, func() error {
		if err := file.Survey(); err != nil {
			return err
		}
		return file.View(func(tx *bolt.Tx) error {
			if err := checkFormat(path, tx); err != nil {
				return err
			}
			if loadCatalog(tx); options.ReadOnly {
				return nil
			}
			return file.CheckMetas()
		})
	})
	return errors.Join(err, file.Close())
}

func checkFormat(path string, tx *bolt.Tx) error {
	version, err := strconv.Atoi(string(boltfile.Needed(tx, metaBucket).Get(formatKey)))
	switch {
	case err != nil || version < 1:
		return damaged(path, "it has no format version")
	case version > FormatVersion:
		return api.Errorf(api.ErrNewerFormat,
			"%s has format %d, and this version of Corvid reads up to %d: upgrade Corvid", path, version, FormatVersion)
	}
	return nil
}
