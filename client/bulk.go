package client

import (
	"context"
	"iter"

	"corvid/api"
)

const (
	bulkDocuments = 4096
	bulkBytes     = 4 << 20
)

// BulkInsert stores entities without tracking them, in batches and in constant memory. It gives ids as
// [Session.Store] does. After an error, the first so many as it returns are stored.
func BulkInsert[T any](ctx context.Context, store *Store, entities iter.Seq[*T]) (stored int, err error) {
	var waiting []*tracked
	var previous *tracked
	var batch api.Batch
	size := 0
	flush := func() error {
		if len(waiting) == 0 {
			return nil
		}
		result, err := store.db.Batch(ctx, batch)
		if err != nil {
			return err
		}
		stored += len(waiting)
		for i, t := range waiting {
			if incomplete(t.id) {
				if err := t.mapping.setID(t.value, result.Results[i].ID); err != nil {
					return err
				}
			}
		}
		waiting, batch, size = nil, api.Batch{}, 0
		return nil
	}
	for value := range entities {
		t, err := store.track(ctx, value, true)
		if err != nil {
			return stored, err
		}
		if previous != nil && previous.value == t.value && previous.id == t.id && t.mapping.idField != nil {
			return stored, api.Errorf(api.ErrInvalid, "the same %s came twice as %q, and would replace itself: yield a new one each time", t.mapping.of, t.id)
		}
		previous = t
		w, err := t.write(false)
		if err != nil {
			return stored, err
		}
		waiting, batch.Commands, size = append(waiting, t), append(batch.Commands, w.put), size+len(w.put.JSON)
		if len(waiting) >= bulkDocuments || size >= bulkBytes {
			if err := flush(); err != nil {
				return stored, err
			}
		}
	}
	err = flush()
	return stored, err
}
