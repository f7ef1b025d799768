package engine

import (
	"cmp"
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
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
			collections := s.catalog.resolve(collection)
			for chunk := range slices.Chunk(etags, boltfile.Together) {
				var found [boltfile.Together][]byte
				for _, id := range collections {
					s.findShelved(id, chunk, found[:])
				}
				for i, stored := range found[:len(chunk)] {
					if stored != nil && !yield(rawOf(chunk[i], stored)) {
						return nil
					}
				}
			}
			return nil
		})
	}
}

func (s *Snapshot) findShelved(collection collectionID, etags []api.Etag, found [][]byte) {
	if s.pending == nil {
		boltfile.GetNumbers(s.committed.Bucket(collection.bucket(documentShelf)), etags, found)
		return
	}
	for i, etag := range etags {
		if found[i] == nil {
			found[i] = s.shelved(&entry{collection: collection, etag: etag})
		}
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
		var dots [2]vectorEntry
		var spelling [64]byte
		r := borrowRecord(raw.Stored, dots[:0])
		changeVector := cmp.Or(r.importedVector, api.ChangeVector(borrowed(s.catalog.appendSpelling(spelling[:0], r.vector))))
		dst = s.catalog.view(&r, changeVector).AppendJSON(dst)
		return nil
	})
	return dst, err
}
