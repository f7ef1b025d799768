package patch

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

// errRefused rolls back a transaction in which the engine refused one of a step's writes.
var errRefused = errors.New("a write was refused")

// commit writes steps in as many transactions as they need, and stops at a failure that ends the run.
func (r *run) commit(ctx context.Context, w *worker, steps []step) error {
	for first := true; first || len(steps) > 0; first = false {
		var outcome committed
		before := r.tally
		err := r.op.Update(ctx, func(tx *engine.Tx) (err error) {
			r.tally = before
			outcome, err = r.write(tx, w, steps)
			return err
		})
		if err != nil {
			if r.tally = before; errors.Is(err, errRefused) {
				continue // the step now carries its failure
			}
			return err
		}
		r.saved, r.record, r.result.Operation = outcome.progress, nil, r.op.ID()
		if outcome.failure != nil {
			r.countFailure(outcome.failure) // not in the saved progress, since a resume tries it again
			return outcome.failure
		}
		steps = steps[outcome.steps:]
	}
	return nil
}

type committed struct {
	steps    int
	failure  *api.PatchError
	progress []byte
}

func (r *run) write(tx *engine.Tx, w *worker, steps []step) (done committed, err error) {
	if r.saved != nil && !bytes.Equal(tx.Progress(), r.saved) {
		return done, api.Errorf(api.ErrConcurrency, "operation %d has been undone or resumed by someone else", r.op.ID())
	}
	if r.record != nil {
		if err := r.record(tx); err != nil {
			return done, err
		}
	}
	for ; done.steps < len(steps) && (done.steps == 0 || !tx.Full()); done.steps++ {
		s := &steps[done.steps]
		if err := r.apply(tx, w, s); err != nil {
			return done, err
		}
		if r.endsAt(s) {
			done.failure = s.failure
			break
		}
		r.count(s)
	}
	switch {
	case r.next == len(r.matches.packed):
		tx.Finish()
	case r.saved != nil, r.record != nil, r.result.Changed > 0, done.failure != nil && r.req.ID == "":
		// Until then there is nothing to undo, and starting again is as good as resuming.
		work, err := r.work()
		if err != nil {
			return done, err
		}
		tx.SaveWork(work)
		done.progress = work.Progress
	}
	return done, nil
}

func (r *run) apply(tx *engine.Tx, w *worker, s *step) error {
	if slices.ContainsFunc(s.reads, func(read match) bool { return tx.Etag(read.id) != read.etag }) {
		if err := r.host.Read(tx.Snapshot(), func(source query.Source) error { return w.compute(source, s) }); err != nil {
			return err
		}
		// It rests on this transaction, whose etags mean other versions if it is rolled back and run again.
		s.reads = []match{{id: s.id, etag: math.MaxUint64}}
	}
	for _, next := range s.writes {
		written, err := next.commit(tx)
		if next.Body != nil && strings.EqualFold(next.ID, s.id) {
			s.written = written.ChangeVector
		}
		if err == nil {
			continue
		}
		if s.failure, s.writes, s.reads = r.code.Failure(s.id, err), nil, nil; s.failure == nil {
			return err
		}
		return errRefused
	}
	return nil
}

func (w write) commit(tx *engine.Tx) (api.WriteResult, error) {
	if err := tx.Unconflicted(w.ID); err != nil {
		return api.WriteResult{}, err
	}
	if w.Body == nil {
		return tx.Delete(api.Delete{ID: w.ID, Expect: w.expect})
	}
	return tx.Put(w.Draft, api.CollectionOfID(w.ID), w.expect)
}
