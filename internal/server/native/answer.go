package native

import (
	"sync"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

// pace is how often progress, and items that wait in a buffer, go out.
const pace = 50 * time.Millisecond

// answer writes the frames of one call.
type answer struct {
	to *route.Call

	// progress has its own lock, so that a slow reader does not hold up whoever reports it.
	progressMu sync.Mutex
	progress   *api.Progress

	// timer waits for the next heartbeat, unless soon is set. An idle watch then costs nothing.
	timer *time.Timer
	soon  atomic.Bool

	mu        sync.Mutex
	unflushed bool
	flushedAt time.Time
	ended     bool
}

func newAnswer(to *route.Call) *answer {
	to.Header().Set("Content-Type", "application/x-ndjson")
	a := &answer{to: to, flushedAt: time.Now()}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.timer = time.AfterFunc(rpc.Heartbeat, a.tick)
	return a
}

func (a *answer) report(p api.Progress) {
	a.progressMu.Lock()
	defer a.progressMu.Unlock()
	a.progress = &p
	a.tickSoon()
}

func (a *answer) tickSoon() {
	if a.soon.CompareAndSwap(false, true) {
		a.timer.Reset(pace)
	}
}

func (a *answer) takeProgress() (p *api.Progress) {
	a.progressMu.Lock()
	defer a.progressMu.Unlock()
	p, a.progress = a.progress, nil
	return p
}

func (a *answer) tick() {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.ended {
		return
	}
	silence := time.Since(a.flushedAt)
	a.timer.Reset(rpc.Heartbeat - silence%rpc.Heartbeat)
	a.soon.Store(false)
	// A broken connection ends the call's context, which is how the work hears of it.
	if p := a.takeProgress(); p != nil || silence >= rpc.Heartbeat {
		_ = writeFrame(a, rpc.Frame[rpc.None, rpc.None]{Progress: p})
	}
	if a.unflushed {
		_ = a.flush()
	}
}

func (a *answer) flush() error {
	a.unflushed, a.flushedAt = false, time.Now()
	return a.to.Flush()
}

func writeFrame[Item, Out any](a *answer, frame rpc.Frame[Item, Out]) error {
	line, err := rpc.Line(frame)
	if err == nil {
		a.unflushed = true
		_, err = a.to.Write(line)
	}
	return err
}

func sendItem[Item any](a *answer, item Item) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.tickSoon()
	return writeFrame(a, rpc.Frame[Item, rpc.None]{Item: &item})
}

func (a *answer) sendRow(row api.Row) error { return sendItem(a, row) }

func (a *answer) hurry() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.flush()
}

// Write sends content.
func (a *answer) Write(p []byte) (int, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.tickSoon()
	if err := writeFrame(a, rpc.Frame[rpc.None, rpc.None]{Bytes: len(p)}); err != nil {
		return 0, err
	}
	return a.to.Write(p)
}

// stop ends the ticks, after which the reply is the handler's alone.
func (a *answer) stop() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.ended = true
	a.timer.Stop()
}

func end[Out any](a *answer, result Out, err error) error {
	a.stop()
	return writeFrame(a, rpc.Frame[rpc.None, Out]{Progress: a.takeProgress(), End: true, Result: &result, Error: rpc.FaultOf(err)})
}
