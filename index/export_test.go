package index

import (
	"context"

	"corvid/engine"
	"corvid/query"
)

// NoDocuments lets tests make a worker for keys.
type NoDocuments = noDocuments

// Reader is [Manager.ReaderAt] for a caller that holds no snapshot of the database.
func (m *Manager) Reader(name string) (reader query.IndexReader, release func(), err error) {
	err = m.db.View(context.Background(), func(snapshot *engine.Snapshot) (err error) {
		reader, release, err = m.ReaderAt(snapshot, name)
		return err
	})
	return reader, release, err
}
