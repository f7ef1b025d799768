package table

import (
	"bytes"

	"corvid/internal/boltfile"
)

const (
	// worthDeferring is the least number of changes that make a run of their own.
	worthDeferring = 2048
	// settleBytes bounds the memory that one transaction of settling holds.
	settleBytes = 12 << 20
)

// Defer is [Table.Apply] for a batch that may be large and scattered. Reads are slower until
// [Table.Settle] has merged it.
func (t *Table) Defer(changes ...*Changes) {
	count := 0
	for _, c := range changes {
		count += len(c.slots)
	}
	if count < worthDeferring {
		t.Apply(changes...)
		return
	}
	t.addRun(changes)
}

// Runs counts the batches that wait for [Table.Settle].
func (t *Table) Runs() int { return len(t.layers) - 1 }

func (t *Table) addRun(changes []*Changes) {
	items := readChanges(changes)
	it := items.next()
	if it == nil {
		return
	}
	number, err := t.runs.NextSequence()
	boltfile.Must(err)
	run := t.runs.Create(boltfile.NumberKey(number))
	run.Fill(1)
	out := blockWriter{bucket: run}
	for ; it != nil; it = items.next() {
		out.add(it)
	}
	out.flush()
	t.layers = append(t.layers, run)
}

// Settle merges a bounded part of the runs into the table, and must be the last use of t.
// Call it in one transaction after another until [Table.Runs] is zero.
func (t *Table) Settle() {
	rest := rewrite(t.layers[0], readLayers(t.layers[1:], nil), settleBytes)
	var spent [][]byte
	cursor := t.runs.Cursor()
	for name, _ := cursor.First(); name != nil; name, _ = cursor.Next() {
		if rest == nil || !keepFrom(t.runs.Needed(name), rest.key) {
			spent = append(spent, name)
		}
	}
	for _, name := range spent {
		boltfile.Must(t.runs.DeleteBucket(name))
	}
}

// keepFrom drops a run's items before a key. If none would be left it says so, and changes nothing.
func keepFrom(run *boltfile.Bucket, from []byte) bool {
	cursor := run.Cursor()
	kept, sealed := cursor.Seek(from)
	if kept == nil {
		return false
	}
	var dropped [][]byte
	for key, _ := cursor.First(); bytes.Compare(key, kept) < 0; key, _ = cursor.Next() {
		dropped = append(dropped, key)
	}
	for _, key := range dropped {
		boltfile.Must(run.Delete(key))
	}
	var block blockReader
	block.open(kept, sealed)
	out := blockWriter{bucket: run}
	for it := block.next(); it != nil; it = block.next() {
		if bytes.Compare(it.key, from) >= 0 {
			out.add(it)
		}
	}
	out.flush()
	return true
}
