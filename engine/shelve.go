package engine

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
)

// This is the path of every document in bulk work, and so spares bbolt's allocations where it can.

// finder looks keys up with one cursor, where [bolt.Bucket.Get] makes a new one each time.
type finder struct {
	bucket *bolt.Bucket
	cursor *bolt.Cursor
	// key is memory for the next key.
	key []byte
	// page tells apart the pages in which searches end.
	page uintptr
}

func newFinder(bucket *bolt.Bucket) finder { return finder{bucket: bucket, cursor: bucket.Cursor()} }

// find leaves the cursor on the key, if that is there.
func (f *finder) find(key []byte) []byte {
	f.key = key
	found, value := f.cursor.Seek(key)
	if f.page = uintptr(unsafe.Pointer(unsafe.SliceData(found))) / boltfile.PageSize; bytes.Equal(found, key) {
		return value
	}
	return nil
}

func (f *finder) findNumber(n uint64) []byte {
	return f.find(binary.BigEndian.AppendUint64(f.key[:0], n))
}

type shelfName struct {
	collection collectionID
	kind       shelf
}

func (tx *Tx) shelfOf(e *entry) *finder {
	name := shelfName{e.collection, e.shelf()}
	if tx.shelves[name] == nil {
		tx.shelves[name] = new(newFinder(tx.bucket(name.collection.bucket(name.kind))))
	}
	return tx.shelves[name]
}

func (tx *Tx) shelved(e *entry) []byte { return tx.shelfOf(e).findNumber(uint64(e.etag)) }

func (tx *Tx) unshelve(e *entry) {
	tx.writes++
	if shelf := tx.shelfOf(e); shelf.findNumber(uint64(e.etag)) != nil {
		boltfile.Must(shelf.cursor.Delete())
	}
}

// append is [Tx.putLast] for a key that is a number.
func (tx *Tx) append(bucket *bolt.Bucket, n uint64, value []byte) {
	var key [8]byte
	binary.BigEndian.PutUint64(key[:], n)
	tx.writes++
	tx.written += len(value)
	bucket.FillPercent = 1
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
