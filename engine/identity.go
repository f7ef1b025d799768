package engine

import (
	"cmp"
	"context"
)

// DefaultNodeTag is that of a new database.
const DefaultNodeTag = "A"

// databaseID outlasts a change of tag, so backups and indexes still know the database.
func (h *header) databaseID() string { return cmp.Or(h.DatabaseID, h.self().DatabaseID) }

// becomeWriter has the database write under a new name. The old one stays, because stored change vectors spell it.
func (tx *Tx) becomeWriter(tag string) {
	h := tx.changeHeader()
	h.DatabaseID = h.databaseID()
	h.Writers, h.Self = append(h.Writers, writer{Tag: tag, DatabaseID: newDatabaseID(), Etag: h.self().Etag}), len(h.Writers)
}

// SetNodeTag sets the letters in the change vectors and generated ids of later writes.
func (db *DB) SetNodeTag(ctx context.Context, tag string) error {
	return db.update(ctx, func(tx *Tx) error {
		if self := tx.catalog.self(); self.Tag != tag && self.Etag == 0 {
			tx.changeHeader().self().Tag = tag
		} else if self.Tag != tag {
			tx.becomeWriter(tag)
		}
		return nil
	})
}
