package index

import (
	"context"
	"os"

	bolt "go.etcd.io/bbolt"

	"corvid/index/internal/fulltext"
	"corvid/index/internal/table"
	"corvid/internal/durable"
	"corvid/query"
)

// CompactAndClose lets the indexes catch up, and replaces each file with a copy that has nothing
// left of removed entries. Nothing else may use the manager. A damaged file is removed, to be built again.
func (m *Manager) CompactAndClose(ctx context.Context) error {
	defer m.close()
	if err := m.WaitForIndex(ctx, ""); err != nil {
		return err
	}
	files := map[*version]*file{}
	for _, ix := range m.catalog.Load().sorted {
		for _, v := range ix.versions() {
			files[v] = v.acquire()
		}
	}
	m.close()
	var err error
	for v, f := range files {
		switch {
		case f == nil:
		case err != nil:
			f.release()
		default:
			err = v.compact(ctx, f)
		}
	}
	return err
}

// compact takes over f, and is its last user.
func (v *version) compact(ctx context.Context, f *file) error {
	copied := unfinishedPath(v.path)
	err := f.guard(func() error {
		if _, err := f.bolt.CheckPages(ctx); err != nil {
			return err
		}
		for more := true; more; {
			_, err := f.update(func(tx *bolt.Tx, _ *state) (err error) {
				more, err = v.shed(ctx, f, tx)
				return err
			})
			if err != nil {
				return err
			}
		}
		return f.bolt.CopyTo(ctx, copied, unusable, nil)
	})
	f.release()
	switch {
	case isUnusable(err):
		return os.RemoveAll(v.path)
	case err != nil:
		return err
	}
	if err = durable.Rename(copied, v.path); err != nil {
		_ = os.Remove(copied) // the first error is the one to report
	}
	return err
}

// shed drops some of what is only marked as removed, and tells whether there was any.
func (v *version) shed(ctx context.Context, f *file, tx *bolt.Tx) (bool, error) {
	for _, name := range tables {
		if t := table.Open(tx, name); t.Runs() > 0 {
			t.Settle()
			return true, ctx.Err()
		}
	}
	refs := fulltext.Open(tx, &f.verified).BesideDead()
	if len(refs) == 0 {
		return false, nil
	}
	worker, err := v.program.NewWorker(ctx, noDocuments{})
	if err != nil {
		return false, err
	}
	defer worker.Close()
	w := writer{tx: tx, worker: worker, rows: openPending(tx, rowsTable), removed: refs, added: map[query.Ref]row{}}
	for _, ref := range refs {
		w.added[ref] = nil // its row is read from the file
	}
	return true, w.updateWords(ctx, &f.verified)
}
