package script

import (
	"context"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/dop251/goja"
)

const watchInterval = 10 * time.Millisecond

// watchdog stops a call that is cancelled, runs too long or makes the heap swell. A call pays for
// two uncontended locks: the clock and the heap are read only by a timer, which lapses when it
// finds nothing running.
type watchdog struct {
	ctx       context.Context
	vm        *goja.Runtime
	timeLimit time.Duration

	mu             sync.Mutex
	armed, running bool
	// since and heap are from the first tick of this call. Most calls see none.
	since time.Time
	heap  uint64
	cause error
}

func (w *watchdog) begin() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running, w.since = true, time.Time{}
	if !w.armed {
		w.armed = true
		time.AfterFunc(watchInterval, w.tick)
	}
}

// end returns why the call was stopped, if it was.
func (w *watchdog) end() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	cause := w.cause
	w.running, w.cause = false, nil
	if cause != nil {
		w.vm.ClearInterrupt()
	}
	return cause
}

// stop ends the running call in a way that the script cannot catch.
func (w *watchdog) stop(cause error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopLocked(cause)
}

func (w *watchdog) stopLocked(cause error) {
	if w.cause == nil {
		w.cause = cause
		w.vm.Interrupt(cause)
	}
}

func (w *watchdog) tick() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.armed = w.running; !w.armed {
		return
	}
	switch {
	case w.cause != nil:
	case w.ctx.Err() != nil:
		w.stopLocked(w.ctx.Err())
	case w.since.IsZero():
		w.since, w.heap = time.Now(), heapBytes()
	case time.Since(w.since) > w.timeLimit:
		w.stopLocked(errorf("the script ran longer than the limit of %s", w.timeLimit))
	case w.swollen():
		w.stopLocked(errorf("the script used more memory than the limit of %d MiB", maxHeapGrowth>>20))
	}
	time.AfterFunc(watchInterval, w.tick)
}

// swollen measures the whole process, since Go accounts for no less. It collects before it
// blames the script, so that garbage does not count.
func (w *watchdog) swollen() bool {
	if heapBytes() < w.heap+maxHeapGrowth {
		return false
	}
	runtime.GC()
	return heapBytes() >= w.heap+maxHeapGrowth
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
