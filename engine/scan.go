package engine

import (
	"bytes"
	"context"
	"encoding/binary"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
)

// Raw is a document as it lies in a [Snapshot], whose end also ends its bytes.
// Its checksum is not verified until [Snapshot.Document].
type Raw struct {
	ID, Body []byte
	Etag     api.Etag
	// Stored is the whole record.
	Stored []byte
}

func rawOf(etag api.Etag, stored []byte) Raw {
	id, _, body := splitRecord(stored)
	return Raw{ID: id, Body: body, Etag: etag, Stored: stored}
}

// Part walks a run of documents in etag order. Parts may run at the same time.
type Part func(yield func(Raw) bool) error

// partSpan is the range of etags in a part, and so a bound on its documents.
const partSpan = 4096

// Scan splits a collection, or [api.AllDocuments], into parts, in order.
func (s *Snapshot) Scan(collection string) ([]Part, error) { return s.ScanAfter(collection, 0) }

// ScanAfter is [Snapshot.Scan] for the documents written after an etag.
func (s *Snapshot) ScanAfter(collection string, after api.Etag) (parts []Part, err error) {
	err = guard(s.db.path, func() error {
		list := s.shelves(collection, documentShelf)
		for first, ok := list.first(after + 1); ok; first, ok = list.first(first + partSpan) {
			parts = append(parts, s.part(list, first, first+partSpan))
		}
		return nil
	})
	return parts, err
}

func (list shelves) first(from api.Etag) (api.Etag, bool) {
	for etag := range list.from(from) {
		return etag, true
	}
	return 0, false
}

func (s *Snapshot) part(list shelves, first, end api.Etag) Part {
	return func(yield func(Raw) bool) error {
		if err := s.db.usable(context.Background()); err != nil {
			return err
		}
		return guard(s.db.path, func() error {
			for etag, stored := range list.from(first) {
				if etag >= end || !yield(rawOf(etag, stored)) {
					break
				}
			}
			return nil
		})
	}
}

// At visits those of a collection's documents that have the given etags, in the order given.
func (s *Snapshot) At(collection string, etags []api.Etag) Part {
	return func(yield func(Raw) bool) error {
		if err := s.db.usable(context.Background()); err != nil {
			return err
		}
		return guard(s.db.path, func() error {
			var cursors []*bolt.Cursor
			for _, bucket := range s.shelves(collection, documentShelf) {
				cursors = append(cursors, bucket.Cursor())
			}
			var wanted [8]byte
			for _, etag := range etags {
				binary.BigEndian.PutUint64(wanted[:], uint64(etag))
				for _, cursor := range cursors {
					if key, stored := cursor.Seek(wanted[:]); bytes.Equal(key, wanted[:]) && !yield(rawOf(etag, stored)) {
						return nil
					}
				}
			}
			return nil
		})
	}
}

// Load finds a live document by id.
func (s *Snapshot) Load(id string) (raw Raw, found bool, err error) {
	err = guard(s.db.path, func() error {
		if e := s.entry(id); e.state == stateLive {
			raw, found = rawOf(e.etag, storedCurrent(s, e)), true
		}
		return nil
	})
	return raw, found, err
}

// Document copies a document out of the snapshot, with its metadata.
func (s *Snapshot) Document(raw Raw) (doc api.Document, err error) {
	err = guard(s.db.path, func() error {
		r := decodeRecord(raw.Stored)
		doc = s.catalog.document(&r)
		return nil
	})
	return doc, err
}

// AppendDocument appends the JSON of what [Snapshot.Document] returns.
func (s *Snapshot) AppendDocument(dst []byte, raw Raw) ([]byte, error) {
	err := guard(s.db.path, func() error {
		r := decodeRecord(raw.Stored)
		dst = s.catalog.view(&r).AppendJSON(dst)
		return nil
	})
	return dst, err
}
