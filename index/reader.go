package index

import (
	"bytes"
	"slices"
	"sync"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/fulltext"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
	"corvid/query"
)

// ReaderAt opens an index for a query that reads its documents from snapshot, and marks it as used.
// The reader is valid until release. It fails with [api.ErrInvalid] for a faulty index.
//
// If the index has read a later snapshot, it may have passed over documents that this one still
// has. Its Etag is then that of the later snapshot, which tells an ad-hoc query not to rely on it.
func (m *Manager) ReaderAt(snapshot *engine.Snapshot, name string) (_ query.IndexReader, release func(), _ error) {
	ix, w, err := m.serve(name)
	if err != nil {
		return nil, nil, err
	}
	stale, err := w.staleness(snapshot)
	if err != nil {
		w.close()
		return nil, nil, err
	}
	m.markUsed(ix)
	r := &reader{view: w, described: query.ReaderState{
		IndexInfo: query.IndexInfo{Name: ix.Name, Program: w.version.program},
		Etag:      w.state.Etag, Stale: stale != upToDate, Entries: w.state.Entries, Errors: w.state.Errors,
	}}
	if w.state.Seen > snapshot.LastEtag() {
		r.described.Etag = w.state.Seen
	}
	return r, sync.OnceFunc(w.close), nil
}

// serve opens a view of the version that answers queries.
func (m *Manager) serve(name string) (*index, *view, error) {
	for {
		ix, err := m.find(name)
		if err != nil {
			return nil, nil, err
		}
		if ix.serving.program == nil {
			return nil, nil, api.Errorf(api.ErrInvalid, "index %q is faulty: %s", ix.Name, ix.serving.fault)
		}
		// A version that lost its file just now has a successor.
		if w := ix.serving.openView(); w.tx != nil || m.catalog.Load().byName[fold(name)] == ix {
			return ix, w, nil
		}
	}
}

type reader struct {
	*view
	described query.ReaderState
}

func (r *reader) State() query.ReaderState { return r.described }

// partSpan is the range of refs in a part of a scan.
const partSpan = 4096

func (r *reader) Scan() (parts []query.Part, err error) {
	err = r.read(func(tx *bolt.Tx) error {
		rows := table.Open(tx, rowsTable)
		for from := rows.First(nil); from != nil; {
			to := boltfile.NumberKey(boltfile.KeyNumber(from) + partSpan)
			parts = append(parts, r.part(from, to))
			from = rows.First(to)
		}
		return nil
	})
	return parts, err
}

func (r *reader) part(from, to []byte) query.Part {
	return func(yield func(query.Doc) bool) error {
		return r.read(func(tx *bolt.Tx) error {
			for key, stored := range table.Open(tx, rowsTable).Range(from, to) {
				if !yieldRow(query.Ref(boltfile.KeyNumber(key)), stored, yield) {
					break
				}
			}
			return nil
		})
	}
}

func yieldRow(ref query.Ref, r row, yield func(query.Doc) bool) bool {
	id := r.id()
	for entry := range r.entries() {
		if !yield(query.Doc{ID: id, Body: entry, Etag: ref}) {
			return false
		}
	}
	return true
}

func (r *reader) At(refs []query.Ref) query.Part {
	return func(yield func(query.Doc) bool) error {
		return r.read(func(tx *bolt.Tx) error {
			rows, key := table.Open(tx, rowsTable), make([]byte, 0, refSize)
			for _, ref := range refs {
				if stored, found := rows.Get(appendRef(key, ref)); found && !yieldRow(ref, stored, yield) {
					break
				}
			}
			return nil
		})
	}
}

func (r *reader) Keys(field string, from, to []byte, backward bool, yield func(key []byte, ref query.Ref) bool) error {
	return r.read(func(tx *bolt.Tx) error {
		keys, prefix := table.Open(tx, keysTable), appendField(nil, field)
		start, end := slices.Concat(prefix, from), pastPrefix(prefix)
		if !backward {
			walkForward(keys, len(prefix), start, end, to, yield)
			return nil
		}
		if to != nil {
			end = storedBound(keys, slices.Concat(prefix, to))
		}
		for stored := range keys.Backward(storedBound(keys, start), end) {
			if !yield(splitRef(stored[len(prefix):])) {
				break
			}
		}
		return nil
	})
}

// walkForward does what [storedBound] does on its way, which spares most walks two of their three searches.
func walkForward(keys *table.Table, prefixSize int, start, end, to []byte, yield func(key []byte, ref query.Ref) bool) {
	for stored := range keys.Range(start, end) {
		key, ref := splitRef(stored)
		if bytes.Compare(key, start) < 0 {
			walkForward(keys, prefixSize, pastPrefix(key), end, to, yield)
			return
		} else if key = key[prefixSize:]; to != nil && bytes.Compare(key, to) >= 0 || !yield(key, ref) {
			return
		}
	}
}

// storedBound turns a bound on keys into one on keys with their refs. The two differ where the
// bound is a key with more bytes after it, which would be compared with the ref.
func storedBound(keys *table.Table, bound []byte) []byte {
	if next := keys.First(bound); next != nil {
		if key, _ := splitRef(next); bytes.Compare(key, bound) < 0 {
			return pastPrefix(key)
		}
	}
	return bound
}

func (r *reader) Search(field string, words []query.Word, all bool, limit int) (hits []query.Hit, err error) {
	err = r.read(func(tx *bolt.Tx) error {
		hits = fulltext.Open(tx, &r.file.verified).Search(field, words, all, limit)
		return nil
	})
	return hits, err
}
