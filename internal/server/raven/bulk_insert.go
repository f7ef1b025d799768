package raven

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// The bounds on one commit of a bulk insert. As much again is read meanwhile.
const (
	bulkCommands = 10_000
	bulkBytes    = 8 << 20
)

func bulkInsertRoutes(running *operations) []route.Route {
	return []route.Route{{Method: http.MethodPost, Path: "~/bulk_insert", Need: route.Write, Streamed: true, Handle: func(c *route.Call) error {
		p := paramsOf(c)
		id, skipUnchanged := p.number("id", 0), p.flag("skipOverwriteIfUnchanged")
		if p.err != nil {
			return p.err
		}
		return runNow(running, c, id, func(ctx context.Context, progress api.ProgressFunc) (wire.BulkInsertResult, error) {
			total, err := bulkInsert(ctx, c, skipUnchanged, progress)
			if err != nil {
				c.Header().Set("Connection", "close") // it may be in the middle of the body
				err = fmt.Errorf("the bulk insert stopped with its first %d commands stored: %w", total, writeFault(err))
			}
			return wire.BulkInsertResult{Total: total}, err
		})
	}}}
}

// bulkInsert reads on one goroutine and commits on this one, each time whatever has arrived.
func bulkInsert(ctx context.Context, c *route.Call, skipUnchanged bool, progress api.ProgressFunc) (stored int, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	reader := &bulkReader{skipUnchanged: skipUnchanged, queue: make(chan bulkCommand, bulkCommands), room: semaphore.NewWeighted(2 * bulkBytes)}
	if reader.openEnded = c.Request.ContentLength < 0; reader.openEnded && c.Request.ProtoMajor == 1 {
		c.Header().Set("Connection", "close") // or the reply would wait for the end of the body
	}
	readDone, interrupted := make(chan struct{}), make(chan struct{})
	var readErr error
	go func() {
		defer close(reader.queue)
		defer close(readDone)
		readErr = reader.read(ctx, c.Request.Body)
	}()
	go func() {
		defer close(interrupted)
		interruptReading(ctx, c, readDone)
	}()
	defer func() {
		cancel()
		<-interrupted
	}()

	for first := range reader.queue {
		batch, weight := reader.gather(first)
		batch.Description = fmt.Sprintf("Bulk insert, commands %d to %d", stored+1, stored+len(batch.Commands))
		if _, err := c.DB.Batch(ctx, batch); err != nil {
			return stored, causeOfStop(ctx, err)
		}
		reader.room.Release(weight)
		stored += len(batch.Commands)
		progress.Report(stored, 0)
	}
	return stored, causeOfStop(ctx, readErr)
}

// causeOfStop blames the kill, and not the read that it broke off.
func causeOfStop(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// interruptReading ends any wait for the caller's next bytes once ctx ends, and returns when reading is done.
func interruptReading(ctx context.Context, c *route.Call, done <-chan struct{}) {
	select {
	case <-done:
	case <-ctx.Done():
	}
	// Each read sets a deadline of its own, so once may not be enough.
	for again := time.Tick(10 * time.Millisecond); ; {
		select {
		case <-done:
			return
		case <-again:
			_ = http.NewResponseController(c).SetReadDeadline(time.Now())
		}
	}
}
