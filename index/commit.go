package index

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/index/internal/fulltext"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
	"corvid/query"
)

// pending is a table and the changes that a transaction has in store for it. Get does not see them.
type pending struct {
	*table.Table
	table.Changes
}

func openPending(tx *bolt.Tx, name string) *pending { return &pending{Table: table.Open(tx, name)} }

func (p *pending) apply() { p.Apply(&p.Changes) }

// writer puts one batch into the file.
type writer struct {
	tx     *bolt.Tx
	state  *state
	worker *query.Worker
	now    time.Time

	documents, loaders, errors, rows *pending
	keyer
	// The words of removed refs are forgotten, and those of added ones taken in.
	searchable bool
	removed    []query.Ref
	added      map[query.Ref]row
	// reducer is nil unless the index reduces.
	reducer *reducer
}

func (w *follower) commit(ctx context.Context, tx *bolt.Tx, s *state, b *batch) error {
	worker, err := w.v.program.NewWorker(ctx, noDocuments{})
	if err != nil {
		return err
	}
	defer worker.Close()
	out := &writer{
		tx: tx, state: s, worker: worker, now: w.m.now(), searchable: w.v.searchable(), added: map[query.Ref]row{},
		documents: openPending(tx, documentsTable), loaders: openPending(tx, loadersTable),
		errors: openPending(tx, errorsTable), rows: openPending(tx, rowsTable),
	}
	if w.v.program.Reduces() {
		out.reducer = newReducer(out, w.v.output())
	}
	if s.Built {
		out.removeDocuments(b.work)
	}
	out.makeRoom(b.work)
	for i := range b.work {
		out.addDocument(&b.work[i])
	}
	if out.reducer != nil {
		if err := out.reducer.finish(ctx); err != nil {
			return err
		}
	}
	out.applyTables(b)
	if err := out.updateWords(ctx, &w.file.verified); err != nil {
		return err
	}
	s.Etag, s.Seen, s.Built, s.References, s.Done = b.etag, b.seen, b.built, b.references, int(b.done)
	if s.Indexed = out.now; b.level {
		s.Done = 0
	}
	return ctx.Err()
}

func (w *writer) removeDocuments(work []mapped) {
	// An id that moved between collections comes twice.
	gone := make(map[query.Ref]bool, len(work))
	for i := range work {
		key := []byte(fold(work[i].id))
		stored, found := w.documents.Get(key)
		if !found {
			continue
		}
		old := decodeTrace(stored)
		if gone[old.ref] {
			continue
		}
		gone[old.ref] = true
		w.documents.Delete(key)
		for _, id := range old.loaded {
			w.loaders.Delete(loaderKey(id, old.ref))
		}
		switch {
		case old.failed:
			w.clearError(documentCulprit, old.ref)
		case w.reducer != nil:
			w.reducer.remove(old.ref)
		default:
			w.removeRow(old.ref)
		}
	}
}

// makeRoom spares the largest buffers from growing step by step.
func (w *writer) makeRoom(work []mapped) {
	idBytes, rowBytes, entries := 0, 0, 0
	for i := range work {
		idBytes, rowBytes, entries = idBytes+len(work[i].id)+refSize, rowBytes+len(work[i].row)+refSize, entries+work[i].entries
	}
	w.documents.Grow(len(work), idBytes)
	if w.reducer == nil {
		w.rows.Grow(len(work), rowBytes)
	} else {
		w.reducer.mapped.Grow(len(work), rowBytes)
		w.reducer.edits = slices.Grow(w.reducer.edits, entries)
	}
}

func (w *writer) addDocument(d *mapped) {
	if d.row == nil && d.failure == "" && len(d.loaded) == 0 {
		return
	}
	w.scratch = trace{ref: d.ref, failed: d.failure != "", loaded: d.loaded}.encode(w.scratch[:0])
	w.documents.Put([]byte(fold(d.id)), w.scratch)
	for _, id := range d.loaded {
		w.loaders.Put(loaderKey(id, d.ref), nil)
	}
	switch {
	case d.failure != "":
		w.addError(documentCulprit, d.ref, d.id, d.failure)
	case d.row == nil:
	case w.reducer != nil:
		w.reducer.add(d.ref, d.row)
	default:
		w.addRow(d.ref, d.row, d.entries)
	}
}

func (w *writer) removeRow(ref query.Ref) {
	key := boltfile.NumberKey(ref)
	stored, found := w.rows.Get(key)
	if !found {
		return
	}
	w.rows.Delete(key)
	w.deleteKeys(w.worker, ref, stored)
	w.removed = append(w.removed, ref)
	for range row(stored).entries() {
		w.state.Entries--
	}
}

// addRow leaves the keys to its caller.
func (w *writer) addRow(ref query.Ref, r row, entries int) {
	w.scratch = appendRef(w.scratch[:0], ref)
	w.rows.Put(w.scratch, r)
	w.state.Entries += entries
	if w.searchable {
		w.added[ref] = r
	}
}

func (w *writer) addError(c culprit, ref query.Ref, id, message string) {
	value := boltfile.AppendUint(boltfile.AppendBytes(boltfile.AppendBytes(nil, id), message), w.now.UnixMilli())
	w.errors.Put(c.errorKey(ref), value)
	w.state.Errors++
}

func decodeError(stored []byte) api.IndexError {
	d := boltfile.Decode(stored)
	return api.IndexError{ID: d.Text(), Message: d.Text(), Time: time.UnixMilli(int64(d.Uint())).UTC()}
}

func (w *writer) clearError(c culprit, ref query.Ref) {
	if _, found := w.errors.Get(c.errorKey(ref)); found {
		w.errors.Delete(c.errorKey(ref))
		w.state.Errors--
	}
}

func (w *writer) applyTables(b *batch) {
	// Sorting needs no transaction, and so can use another core.
	var sorting sync.WaitGroup
	for _, changes := range []*table.Changes{&w.documents.Changes, &w.loaders.Changes, &w.keys} {
		sorting.Go(changes.Sort)
	}
	w.rows.apply()
	w.errors.apply()
	sorting.Wait()
	for _, p := range []*pending{w.documents, w.loaders} {
		if w.state.Built {
			p.apply()
		} else {
			p.Defer(&p.Changes)
		}
	}
	// The old keys go first: a ref that stays may get the same ones again.
	table.Open(w.tx, keysTable).Defer(append([]*table.Changes{&w.keys}, b.keys...)...)
}

func (w *writer) updateWords(ctx context.Context, verified *fulltext.Verified) error {
	added := slices.Collect(maps.Keys(w.added))
	return fulltext.Open(w.tx, verified).Update(ctx, w.removed, added, func(ref query.Ref, yield func(field, word string)) {
		r := w.added[ref]
		if r == nil {
			r = mustGet(w.rows.Table, boltfile.NumberKey(ref))
		}
		for entry := range r.entries() {
			w.worker.Words(entry, yield)
		}
	})
}

func mustGet(t *table.Table, key []byte) []byte {
	value, found := t.Get(key)
	if !found {
		panic(boltfile.Damage("an entry is missing"))
	}
	return value
}

// noDocuments is the source of work that reads only entries, and so holds no snapshot.
type noDocuments struct{}

var errNoDocuments = api.Errorf(api.ErrInvalid, "only a map can load documents")

func (noDocuments) Collections() []api.Collection            { return nil }
func (noDocuments) Scan(string) ([]query.Part, error)        { return nil, errNoDocuments }
func (noDocuments) Load(string) (query.Doc, bool, error)     { return query.Doc{}, false, errNoDocuments }
func (noDocuments) Document(query.Doc) (api.Document, error) { return api.Document{}, errNoDocuments }
