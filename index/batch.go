package index

import (
	"context"
	"math"
	"slices"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/engine"
	"corvid/index/internal/table"
	"corvid/query"
)

// batch is the work of one commit. Once prepared, it holds nothing of the engine's snapshot.
type batch struct {
	outcome
	large           bool
	worthCommitting bool
	work            []mapped
	// keys are those of the rows in work, sorted.
	keys []*table.Changes

	etag       api.Etag
	built      bool
	references referenceCursor
	// buildTo is where the first build ends.
	buildTo api.Etag
	// done is what the meter showed once it was mapped.
	done int64
}

// mapped is what the maps made of one document. For a deleted one that is nothing.
type mapped struct {
	id  string
	ref query.Ref
	// row is nil if there are no entries. For an index that reduces, each starts with its groupHash.
	row     row
	entries int
	loaded  []string
	failure string
}

// prepare maps the next documents: those that were written or else, for an index that loads
// others, those whose loaded documents were.
func (w *follower) prepare(ctx context.Context, large bool) (*batch, error) {
	b, limit := &batch{large: large}, smallBatch
	if large {
		limit = w.batchSize
	}
	err := w.m.db.View(ctx, func(snapshot *engine.Snapshot) error {
		var from state
		var loaders *loaderList
		err := w.file.read(func(tx *bolt.Tx, s state) (err error) {
			from = s
			if large {
				err = w.file.meter.survey(snapshot, tx, s, w.v.program)
			}
			if err == nil && s.Built && w.v.program.Loads() {
				loaders, err = findLoaders(snapshot, tx, s.References, limit/2)
			}
			return err
		})
		if err != nil {
			return err
		}
		return w.fill(ctx, b, snapshot, from, loaders, limit)
	})
	return b, err
}

// prepareAfter maps what follows a batch of the first build, which need not be committed yet.
func (w *follower) prepareAfter(ctx context.Context, before *batch) (*batch, error) {
	b, from := &batch{large: true}, state{Etag: before.etag, BuildTo: before.buildTo, References: before.references}
	return b, w.m.db.View(ctx, func(snapshot *engine.Snapshot) error { return w.fill(ctx, b, snapshot, from, nil, w.batchSize) })
}

func (w *follower) fill(ctx context.Context, b *batch, snapshot *engine.Snapshot, from state, loaders *loaderList, limit int) error {
	collections := w.v.program.Collections()
	changes, err := loaders.documents(snapshot, collections)
	if err != nil {
		return err
	}
	reloaded, end := len(changes), api.Etag(math.MaxUint64)
	if !from.Built {
		end = from.BuildTo
	}
	if b.large {
		changes = slices.Grow(changes, limit)
	}
	more, beyond := false, false
	err = snapshot.Changes(collections, from.Etag, func(c engine.Change) bool {
		if beyond, more = c.Etag > end, c.Etag <= end && len(changes) >= limit; beyond || more {
			return false
		}
		changes = append(changes, c)
		return true
	})
	if err != nil {
		return err
	}
	if b.work, b.keys, err = w.mapAll(ctx, snapshot, changes); err != nil {
		return err
	}

	b.seen, b.etag, b.built, b.references = snapshot.LastEtag(), from.Etag, from.Built, from.References
	b.buildTo, b.done = from.BuildTo, w.file.meter.done.Load()
	complete := !more && len(b.work) == len(changes)
	switch {
	case complete && beyond:
		b.etag, b.built = end, true
	case complete:
		b.etag, b.built = b.seen, true
	case len(b.work) > reloaded:
		b.etag = b.work[len(b.work)-1].ref
	}
	if loaders != nil {
		b.references = loaders.cursorAfter(min(len(b.work), reloaded))
	}
	b.level = complete && !beyond && (!w.v.program.Loads() || b.references.Etag == b.seen)
	b.worthCommitting = len(b.work) > 0 || b.built != from.Built || b.references != from.References
	b.work = withoutRepeats(b.work, min(len(b.work), reloaded))
	return nil
}

// withoutRepeats drops the repeats among the first n, of a document that loaded several changed ones.
func withoutRepeats(work []mapped, n int) []mapped {
	if n < 2 {
		return work
	}
	seen := make(map[query.Ref]bool, n)
	first := slices.DeleteFunc(work[:n], func(d mapped) bool {
		repeated := seen[d.ref]
		seen[d.ref] = true
		return repeated
	})
	return append(first, work[n:]...)
}
