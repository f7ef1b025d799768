package engine

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
	"corvid/internal/durable"
)

// Compact replaces a database's file with a copy that has no free pages. Nothing else may open it meanwhile.
//
// It checks the file, since a copy could hide damage; writes and syncs the copy beside it; checks
// that; and renames it. So whenever it stops, the name leads to a whole database.
func Compact(ctx context.Context, path string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	copied := unfinishedCopy(path)
	err = using(path, Options{}, func(db *DB) error {
		if _, err := db.CheckFile(ctx); err != nil {
			return err
		}
		if err := db.Expire(ctx); err != nil {
			return err
		}
		return guard(path, func() error {
			return db.bolt.CopyTo(ctx, copied, damaged, func(tx *bolt.Tx) error { return succeed(tx, copied) })
		})
	})
	if err == nil {
		err = using(copied, Options{ReadOnly: true}, func(db *DB) error {
			_, err := db.CheckFile(ctx)
			return err
		})
	}
	if err == nil {
		err = durable.Rename(copied, path)
	}
	if err != nil {
		_ = os.Remove(copied) // the first error is the one to report
	}
	return err
}

func unfinishedCopy(path string) string { return path + ".compacting" }

// removeUnfinishedCopy clears up after a compaction that was killed. One that stays costs only space.
func removeUnfinishedCopy(path string) {
	if path, err := filepath.EvalSymlinks(path); err == nil {
		_ = os.Remove(unfinishedCopy(path))
	}
}

func using(path string, options Options, work func(*DB) error) error {
	db, err := Open(path, options)
	if err != nil {
		return err
	}
	return errors.Join(work(db), db.Close())
}

// succeed makes a copy the original's successor, which goes on writing under the same name.
func succeed(tx *bolt.Tx, path string) (err error) {
	h := loadCatalog(tx).header
	if h.FileID, err = boltfile.FileID(path); err != nil {
		return err
	}
	return h.save(tx)
}
