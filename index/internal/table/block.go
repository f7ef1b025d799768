package table

import (
	"bytes"
	"encoding/binary"

	"corvid/internal/boltfile"
)

// item is a key with its value or, in a run, the mark that it was deleted.
type item struct {
	key, value []byte
	deleted    bool
}

// A block is stored under its last key. For each item it holds how many bytes the key shares with
// the one before, the rest of the key, and the value's length plus one (zero if deleted) and bytes.
//
// blockSize lets eight blocks, with their keys and bbolt's headers, fill a page.
const blockSize = boltfile.PageSize/8 - 32

type blockReader struct {
	rest    []byte
	current item
}

func (r *blockReader) open(key, sealed []byte) {
	r.rest = nil
	if key != nil {
		r.rest = boltfile.Unseal(key, sealed)
	}
}

func (r *blockReader) next() *item {
	if len(r.rest) == 0 {
		return nil
	}
	d, it := boltfile.Decode(r.rest), &r.current
	shared := d.Uint()
	it.key = append(it.key[:shared], d.Bytes()...)
	size := d.Uint()
	if it.deleted = size == 0; !it.deleted {
		size--
	}
	it.value, r.rest = d.Rest()[:size:size], d.Rest()[size:]
	return it
}

// seek returns the first item of a block just opened that is not before from. It puts no key together on
// the way: one that shares more with the last than that did with from is before from too.
func (r *blockReader) seek(from []byte) *item {
	for matched := 0; len(r.rest) > 0; {
		// A checksum has vouched for the block.
		shared, width := binary.Uvarint(r.rest)
		length, more := binary.Uvarint(r.rest[width:])
		end := width + more + int(length)
		if int(shared) <= matched {
			own, wanted := r.rest[width+more:end], from[shared:]
			if bytes.Compare(own, wanted) >= 0 {
				r.current.key = append(r.current.key[:0], from[:shared]...)
				return r.next()
			}
			matched = int(shared) + sharedStart(own, wanted)
		}
		size, width := binary.Uvarint(r.rest[end:])
		r.rest = r.rest[end+width+max(int(size)-1, 0):]
	}
	return nil
}

func sharedStart(a, b []byte) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// blockWriter packs ascending items into blocks.
type blockWriter struct {
	bucket *boltfile.Bucket
	// A full block is held back, so that a short remainder can join it and make no block of its own.
	held, open pendingBlock
	written    int
}

type pendingBlock struct{ items, lastKey []byte }

func (w *blockWriter) add(it *item) {
	b := &w.open
	shared := sharedStart(b.lastKey, it.key)
	if len(b.items) > 0 && len(b.items)+2*len(it.key)-shared+len(it.value) > blockSize {
		w.store(&w.held)
		w.held, w.open, shared = w.open, w.held, 0
	}
	size := len(it.value) + 1
	if it.deleted {
		size = 0
	}
	b.items = boltfile.AppendBytes(boltfile.AppendUint(b.items, shared), it.key[shared:])
	b.items = append(boltfile.AppendUint(b.items, size), it.value...)
	b.lastKey = append(b.lastKey[:shared], it.key[shared:]...)
}

func (w *blockWriter) flush() {
	if len(w.open.items) < blockSize/3 {
		w.held.items = append(w.held.items, w.open.items...)
		w.held.lastKey = append(w.held.lastKey[:0], w.open.lastKey...)
		w.open.items, w.open.lastKey = w.open.items[:0], w.open.lastKey[:0]
	}
	w.store(&w.held)
	w.store(&w.open)
}

func (w *blockWriter) store(b *pendingBlock) {
	if len(b.items) == 0 {
		return
	}
	value := append(make([]byte, 0, len(b.items)+boltfile.SealSize), b.items...)
	boltfile.Must(w.bucket.Put(b.lastKey, boltfile.Seal(b.lastKey, value)))
	w.written += len(value)
	b.items, b.lastKey = b.items[:0], b.lastKey[:0]
}

// rewrite merges changes into the blocks that they fall in, until about budget bytes are dirty.
// It returns the first change that it has not made.
func rewrite(bucket *boltfile.Bucket, changes stream, budget int) *item {
	cursor := bucket.Cursor()
	end, _ := cursor.Last()
	out := blockWriter{bucket: bucket}
	var block blockReader
	change := changes.next()
	// Pages that only grow at the end can be filled; others need room for what comes between.
	if bucket.Fill(0.7); change != nil && bytes.Compare(change.key, end) > 0 {
		bucket.Fill(1)
	}
	for change != nil && out.written < budget {
		key, sealed := cursor.Seek(earlier(change.key, end))
		last := bytes.Equal(key, end)
		if !last && bytes.Compare(key, change.key) < 0 {
			panic(boltfile.OutOfOrder) // or no change would ever be made
		}
		block.open(key, sealed)
		if key != nil {
			boltfile.Must(bucket.Delete(key))
		}
		old := block.next()
		for ; change != nil && out.written < budget && (last || bytes.Compare(change.key, key) <= 0); change = changes.next() {
			for ; old != nil && bytes.Compare(old.key, change.key) <= 0; old = block.next() {
				if !bytes.Equal(old.key, change.key) {
					out.add(old)
				}
			}
			if !change.deleted {
				out.add(change)
			}
		}
		for ; old != nil; old = block.next() {
			out.add(old)
		}
		out.flush()
		out.written += blockSize // for its neighbours on the page
	}
	return change
}

func earlier(a, b []byte) []byte {
	if bytes.Compare(a, b) < 0 {
		return a
	}
	return b
}
