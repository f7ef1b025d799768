package engine

import (
	"bytes"
	"encoding/binary"

	"corvid/api"
	"corvid/internal/boltfile"
)

// This is the path of every document in bulk work, and so spares bbolt's allocations where it can.

type shelfName struct {
	collection collectionID
	kind       shelf
}

// openShelf is one that a transaction has used.
type openShelf struct {
	name   shelfName
	bucket *boltfile.Bucket
	// One cursor serves all searches, where [bolt.Bucket.Get] makes a new one each time.
	cursor    *boltfile.Cursor
	committed boltfile.Tree
	key       [8]byte
}

func (tx *Tx) shelfOf(e *entry) *openShelf {
	name := shelfName{e.collection, e.shelf()}
	if tx.shelf != nil && tx.shelf.name == name {
		return tx.shelf
	}
	if tx.shelf = tx.shelves[name]; tx.shelf == nil {
		key := name.collection.bucket(name.kind)
		bucket := tx.bucket(key)
		committed, _ := tx.committed.FindBucket(key) // a new collection has none
		tx.shelf = &openShelf{name: name, bucket: bucket, cursor: bucket.Cursor(), committed: committed}
		tx.shelves[name] = tx.shelf
	}
	return tx.shelf
}

// seek leaves the cursor on a record, if that is there.
func (s *openShelf) seek(etag api.Etag) []byte {
	binary.BigEndian.PutUint64(s.key[:], uint64(etag))
	if found, stored := s.cursor.Seek(s.key[:]); bytes.Equal(found, s.key[:]) {
		return stored
	}
	return nil
}

// shelved can look in the committed pages first, because a record never changes under its etag.
func (tx *Tx) shelved(e *entry) []byte {
	shelf := tx.shelfOf(e)
	if stored := boltfile.GetNumber(shelf.committed, e.etag); stored != nil {
		return stored
	}
	return shelf.seek(e.etag)
}

func (tx *Tx) unshelve(e *entry) {
	tx.writes++
	if shelf := tx.shelfOf(e); shelf.seek(e.etag) != nil {
		boltfile.Must(shelf.cursor.Delete())
	}
}

// append is [Tx.putLast] for a key that is a number.
func (tx *Tx) append(bucket *boltfile.Bucket, n uint64, value []byte) {
	var key [8]byte
	binary.BigEndian.PutUint64(key[:], n)
	tx.writes++
	tx.written += len(value)
	bucket.Fill(1)
	boltfile.Must(bucket.Put(key[:], value))
}

// slab is memory for records on their way into the file. It serves one transaction after another.
type slab struct {
	chunks [][]byte
	// The chunks before next have been handed out, but for free.
	next int
	free []byte
}

const slabChunk = 256 << 10

// take returns no bytes, with room for size.
func (s *slab) take(size int) []byte {
	if size > slabChunk/8 {
		return make([]byte, 0, size)
	}
	if len(s.free) < size {
		if s.next == len(s.chunks) {
			s.chunks = append(s.chunks, make([]byte, slabChunk))
		}
		s.free, s.next = s.chunks[s.next], s.next+1
	}
	room := s.free[:0:size]
	s.free = s.free[size:]
	return room
}

// reuse ends all that was taken. It keeps only as much as that was, so that bulk work leaves nothing behind.
func (s *slab) reuse() {
	clear(s.chunks[s.next:])
	s.chunks, s.next, s.free = s.chunks[:s.next], 0, nil
}
