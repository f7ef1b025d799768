package patch

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/patchcode"
	"corvid/query"
)

// run is a patch on its way through its matches.
type run struct {
	host    Host
	req     api.PatchRequest
	code    *patchcode.Code
	matches matchList
	// op is nil in a dry run.
	op     *engine.Operation
	record func(*engine.Tx) error

	tally
	// saved is the progress that the engine holds, and nil before it holds any.
	saved []byte
}

// tally is what a transaction advances, and so what is put back if that fails.
type tally struct {
	// next is the offset of the first match that has not had its turn.
	next   int
	result api.PatchResult
}

const (
	batchMatches = 4096
	batchBytes   = 8 << 20
	// pacedBatches is how many make up a second's worth, where the pace is limited.
	pacedBatches = 10
	yieldEvery   = 64

	maxFailures, maxOutput, maxSamples = 100, 1000, 20
)

// proceed computes one batch while the one before it is being written.
func (r *run) proceed(ctx context.Context) error {
	ahead, stop := context.WithCancel(ctx)
	batches, from := make(chan []step), r.next
	var producing errgroup.Group
	producing.Go(func() error {
		defer close(batches)
		return r.produce(ahead, r.matches.seek(from), batches)
	})
	take, inTx := r.preview, r.newWorker(ahead)
	if r.op != nil {
		take = func(ctx context.Context, steps []step) error { return r.commit(ctx, inTx, steps) }
	}
	var err error
	for steps := range batches {
		if err = take(ctx, steps); err != nil {
			break
		}
		done := r.result.Changed + r.result.Unchanged + r.result.Skipped + r.result.Failed
		r.req.Progress.Report(done, r.result.Matched)
	}
	stop()
	if produced := producing.Wait(); err == nil {
		err = produced
	}
	return err
}

func (r *run) newWorker(ctx context.Context) *worker {
	return &worker{ctx: ctx, req: &r.req, code: r.code}
}

// workerCount leaves a core to the writer, which is the slowest part unless a script runs.
func (r *run) workerCount() int {
	if r.op == nil || r.code.Script != nil {
		return runtime.GOMAXPROCS(0)
	}
	return max(runtime.GOMAXPROCS(0)-1, 1)
}

// produce sends at least one batch, so that even a patch without matches has a last transaction.
func (r *run) produce(ctx context.Context, from matchCursor, batches chan<- []step) error {
	workers := make([]*worker, r.workerCount())
	for i := range workers {
		workers[i] = r.newWorker(ctx)
	}
	size, due := batchMatches, time.Now()
	if r.req.PerSecond > 0 {
		size = min(size, max(r.req.PerSecond/pacedBatches, 1))
	}
	for first := true; first || from.offset < len(r.matches.packed); first = false {
		select {
		case <-time.After(time.Until(due)):
		case <-ctx.Done():
			return ctx.Err()
		}
		steps := make([]step, 0, min(size, len(r.matches.packed)-from.offset))
		for at := from; at.offset < len(r.matches.packed) && len(steps) < size; {
			at = r.matches.next(at)
			steps = append(steps, step{match: at.last, end: at.offset})
		}
		err := r.host.view(ctx, func(source query.Source) (err error) {
			steps, err = r.computeAll(ctx, workers, source, steps)
			return err
		})
		if err != nil {
			return err
		}
		if len(steps) > 0 {
			from = matchCursor{steps[len(steps)-1].end, steps[len(steps)-1].match}
		}
		select {
		case batches <- steps:
		case <-ctx.Done():
			return ctx.Err()
		}
		if r.req.PerSecond > 0 {
			due = time.Now().Add(time.Duration(len(steps)) * time.Second / time.Duration(r.req.PerSecond))
		}
	}
	return nil
}

// computeAll returns the first steps, computed: up to a failure that ends the run, or a batch's worth of bytes.
func (r *run) computeAll(ctx context.Context, workers []*worker, source query.Source, steps []step) ([]step, error) {
	var taken, size atomic.Int64
	var enough atomic.Bool
	var group errgroup.Group
	for _, w := range workers {
		group.Go(func() error {
			for !enough.Load() {
				i := int(taken.Add(1)) - 1
				if i >= len(steps) {
					return nil
				} else if i%yieldEvery == 0 {
					runtime.Gosched() // the writer gets a core sooner than by preemption
				}
				err := errors.Join(ctx.Err(), w.compute(source, &steps[i]))
				if err != nil || r.endsAt(&steps[i]) || size.Add(int64(steps[i].size())) > batchBytes {
					enough.Store(true)
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	return steps[:min(int(taken.Load()), len(steps))], err
}

func (r *run) endsAt(s *step) bool {
	if r.req.DryRun {
		return s.slow
	}
	return s.failure != nil && !r.req.SkipFailures
}

// count takes a step as done.
func (r *run) count(s *step) {
	t := &r.tally
	t.next = s.end
	if r.req.Details && s.failure == nil {
		t.result.Details = append(t.result.Details, api.PatchDetail{ID: s.id, Changed: len(s.writes) > 0, Skipped: s.skipped, ChangeVector: s.written})
	}
	t.result.Output = append(t.result.Output, s.output[:min(len(s.output), maxOutput-len(t.result.Output))]...)
	switch {
	case s.failure != nil:
		t.countFailure(s.failure)
	case s.skipped:
		t.result.Skipped++
	case len(s.writes) == 0:
		t.result.Unchanged++
	default:
		t.result.Changed++
	}
}

func (t *tally) countFailure(failure *api.PatchError) {
	if t.result.Failed++; len(t.result.Failures) < maxFailures {
		t.result.Failures = append(t.result.Failures, *failure)
	}
}
