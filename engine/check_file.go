package engine

import (
	"context"

	"corvid/internal/boltfile"
)

// CheckFile is [DB.Check] after a check of the file's pages, and tells how those are used.
func (db *DB) CheckFile(ctx context.Context) (space boltfile.Space, err error) {
	if err := db.usable(ctx); err != nil {
		return space, err
	}
	err = guard(db.path, func() (err error) {
		space, err = db.bolt.CheckPages(ctx)
		return err
	})
	if closed := db.usable(ctx); closed != nil {
		return space, closed
	} else if err != nil {
		return space, err
	}
	return space, db.Check(ctx)
}
