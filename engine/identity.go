package engine

import (
	"cmp"
	"context"
)

// DefaultNodeTag is that of a new database.
const DefaultNodeTag = "A"

// databaseID outlasts a change of writer, so backups and indexes still know the database.
func (h *header) databaseID() string { return cmp.Or(h.DatabaseID, h.self().DatabaseID) }

// Writer is the name under which the database writes now.
func (s *Snapshot) Writer() Writer { return Writer{s.catalog.self().Tag, s.catalog.self().DatabaseID} }

// Incarnation changes when the database is restored, or its file is copied.
func (s *Snapshot) Incarnation() string { return cmp.Or(s.catalog.Incarnation, s.DatabaseID()) }

// BecomeWriter has the database write under a new name. The old one stays, because stored change vectors spell it.
func (tx *Tx) BecomeWriter(tag string) {
	h := tx.changeHeader()
	next := writer{Tag: tag, DatabaseID: newDatabaseID(), Etag: h.self().Etag}
	if h.DatabaseID = h.databaseID(); next.Etag == 0 {
		*h.self() = next
	} else {
		h.Writers, h.Self = append(h.Writers, next), len(h.Writers)
	}
}

// MarkShared notes that other nodes generate ids too.
func (tx *Tx) MarkShared() {
	if !tx.catalog.Shared {
		tx.changeHeader().Shared = true
	}
}

// SetNodeTag sets the letters in the change vectors and generated ids of later writes. A tag that the
// database has since taken for itself stays, until the node's changes.
func (db *DB) SetNodeTag(ctx context.Context, tag string) error {
	return db.update(ctx, func(tx *Tx) error {
		if cmp.Or(tx.catalog.NodeTag, DefaultNodeTag) == tag {
			return nil
		}
		if tx.changeHeader().NodeTag = tag; tx.catalog.self().Tag != tag {
			tx.BecomeWriter(tag)
		}
		return nil
	})
}

// noticeCopy keeps a copy of the file from writing under the original's name: two different writes
// would then have one change vector, and a peer would drop one of them.
func (db *DB) noticeCopy(fileID string) error {
	return db.update(context.Background(), func(tx *Tx) error {
		if was := tx.catalog.FileID; was != fileID {
			if tx.changeHeader().FileID = fileID; was != "" {
				tx.BecomeWriter(tx.catalog.self().Tag)
				tx.catalog.Incarnation = newDatabaseID()
			}
		}
		return nil
	})
}
