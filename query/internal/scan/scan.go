// Package scan runs the parts of a scan on all cores and delivers their output in order.
package scan

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"

	"corvid/api"
)

const (
	// partsAhead, for each worker, and batchesAhead, for each part, bound the output that
	// waits for a slow consumer.
	partsAhead   = 3
	batchesAhead = 4
)

// Worker does one part after another. Emit returns false once no more output is wanted.
type Worker[Batch any] func(part int, emit func(Batch) bool) error

type task[Batch any] struct {
	part    int
	batches chan Batch
	err     error // is set before batches closes
}

// Ordered does parts 0 to parts-1, and calls consume with their batches in that order until
// it returns false. The error is that of the first part to fail, so it does not depend on
// timing. newWorker and consume run on the caller's goroutine. The context given to newWorker
// ends when the worker should give up, and no worker is running once Ordered returns.
func Ordered[Batch any](
	ctx context.Context, parts int, newWorker func(context.Context) Worker[Batch], consume func(Batch) bool,
) error {
	workers := min(runtime.GOMAXPROCS(0), parts)
	todo := make(chan *task[Batch], workers*partsAhead)
	inOrder := make(chan *task[Batch], cap(todo))
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer func() {
		cancel()
		close(todo)
		running.Wait()
	}()
	for range workers {
		worker := newWorker(ctx)
		running.Go(func() {
			for t := range todo {
				t.run(ctx, worker)
			}
		})
	}
	for issued, done := 0, 0; done < parts; done++ {
		for ; issued < parts && len(inOrder) < cap(inOrder); issued++ {
			t := &task[Batch]{part: issued, batches: make(chan Batch, batchesAhead)}
			inOrder <- t
			todo <- t
		}
		t := <-inOrder
		for batch := range t.batches {
			if !consume(batch) {
				return nil
			}
		}
		if t.err != nil {
			return t.err
		}
	}
	return ctx.Err()
}

func (t *task[Batch]) run(ctx context.Context, worker Worker[Batch]) {
	defer close(t.batches)
	if t.err = ctx.Err(); t.err != nil {
		return
	}
	emit := func(batch Batch) bool {
		select {
		case t.batches <- batch:
			return true
		case <-ctx.Done():
			return false
		}
	}
	if t.err = Guard(func() error { return worker(t.part, emit) }); t.err == nil {
		// The part may have been cut short.
		t.err = ctx.Err()
	}
}

// Guard turns a panic into an error. That includes a memory fault, which is how a mapped
// data file shows that it was cut off.
func Guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			err = api.Errorf(api.ErrDamaged, "the stored documents cannot be read: memory fault at %#x", caught.Addr())
		default:
			err = fmt.Errorf("internal error in a query: %v", caught)
		}
	}()
	return work()
}
