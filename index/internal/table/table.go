// Package table is an ordered map in a bbolt file, for many small items that change in batches.
//
// Items are packed into checksummed blocks and share the starts of their keys, which makes a table
// several times smaller and faster to write than a bucket with a key for each item. A large batch
// of scattered keys would rewrite most blocks, so it can be deferred: it is stored as a sorted run
// that reads look through, and many runs are later merged in one pass.
//
// Damage is a panic for [boltfile.Guard].
package table

import (
	"bytes"
	"iter"
	"math"
	"slices"

	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
)

// Table is a table as one transaction sees it, for one goroutine. Values last as long as the
// transaction, and a transaction changes a table at most once.
type Table struct {
	// layers are the settled items, then the runs from oldest to newest.
	layers []*boltfile.Bucket
	runs   *boltfile.Bucket
	// finders serve Get, one for each layer.
	finders []forward
}

func runsName(name string) []byte { return []byte(name + " runs") }

// Create makes an empty table.
func Create(tx *bolt.Tx, name string) {
	boltfile.Create(tx, []byte(name))
	boltfile.Create(tx, runsName(name))
}

// Open finds a table made by [Create].
func Open(tx *bolt.Tx, name string) *Table {
	t := &Table{layers: []*boltfile.Bucket{boltfile.Needed(tx, []byte(name))}, runs: boltfile.Needed(tx, runsName(name))}
	cursor := t.runs.Cursor()
	for run, _ := cursor.First(); run != nil; run, _ = cursor.Next() {
		t.layers = append(t.layers, t.runs.Needed(run))
	}
	return t
}

// Get finds a key's value.
func (t *Table) Get(key []byte) (value []byte, found bool) {
	for _, layer := range t.layers[len(t.finders):] {
		t.finders = append(t.finders, forward{cursor: layer.Cursor()})
	}
	for i := range slices.Backward(t.finders) {
		t.finders[i].seek(key)
		if it := t.finders[i].next(); it != nil && bytes.Equal(it.key, key) {
			return it.value, !it.deleted
		}
	}
	return nil, false
}

// Range visits the items with from <= key < to in order. A nil bound is none.
// A key is valid only until the next.
func (t *Table) Range(from, to []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		items := readLayers(t.layers, from)
		for it := items.next(); it != nil && (to == nil || bytes.Compare(it.key, to) < 0); it = items.next() {
			if !it.deleted && !yield(it.key, it.value) {
				return
			}
		}
	}
}

// Backward is [Table.Range] in reverse, for transactions that have not changed the table.
func (t *Table) Backward(from, to []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		streams := make([]stream, len(t.layers))
		for i, layer := range t.layers {
			streams[i] = readBackward(layer, to)
		}
		items := mergeStreams(streams, descending)
		for it := items.next(); it != nil && bytes.Compare(it.key, from) >= 0; it = items.next() {
			if !it.deleted && !yield(it.key, it.value) {
				return
			}
		}
	}
}

// First returns the first key that is not before from, or nil.
func (t *Table) First(from []byte) []byte {
	for key := range t.Range(from, nil) {
		return key
	}
	return nil
}

// Apply makes the changes. Of two to the same key, the later counts.
func (t *Table) Apply(changes ...*Changes) {
	if t.Runs() > 0 {
		t.addRun(changes)
		return
	}
	rewrite(t.layers[0], readChanges(changes), math.MaxInt)
}
