package index

import (
	"cmp"
	"context"
	"errors"
	"time"

	bolt "go.etcd.io/bbolt"
	"golang.org/x/sync/errgroup"

	"corvid/api"
	"corvid/index/internal/table"
)

const (
	firstRetry = time.Second
	lastRetry  = time.Minute

	// A small batch needs no turn, so that an edit is indexed at once while another index builds.
	smallBatch      = 256
	firstLargeBatch = 4096
	largestBatch    = 32768
	// commitBytes is about what a transaction should write, since it holds all that in memory.
	commitBytes = 24 << 20
	// maxRuns bounds how many deferred batches a query must look through.
	maxRuns = 64
)

// follower keeps one version's file level with the database.
type follower struct {
	m         *Manager
	v         *version
	file      *file
	batchSize int
	// ahead is the next batch, if that was mapped while the last was being written.
	ahead *batch
	// warned is when the log last heard of a skipped document.
	warned time.Time
}

func (w *follower) run(ctx context.Context) {
	for retry := firstRetry; ; {
		committed := w.m.db.NextCommit()
		err := w.catchUp(ctx)
		if ctx.Err() != nil || errors.Is(err, api.ErrClosed) {
			return
		}
		var wake <-chan struct{} = w.v.wake
		var again <-chan time.Time
		switch {
		case err == nil:
			retry = firstRetry
			w.v.setTrouble(nil)
		case isUnusable(err) && retry == firstRetry:
			retry *= 2
			w.m.log.Warn("index is damaged, and is built again", "index", w.v.definition.Name, "error", err.Error())
			continue // a new file is the cure, unless that fails too
		case isUnusable(err):
			wake = nil
			fallthrough
		default:
			committed, again, retry = nil, time.After(retry), min(2*retry, lastRetry)
			w.v.setTrouble(err)
			w.m.log.Error("indexing failed, and will be tried again", "index", w.v.definition.Name, "error", err.Error())
		}
		w.m.progress.announce()
		select {
		case <-committed:
			again = time.After(time.Duration(w.v.gatherTime.Load()))
		case <-wake:
			continue
		case <-again:
			continue
		case <-ctx.Done():
		}
		select {
		case <-again:
		case <-wake:
		case <-ctx.Done():
			return
		}
	}
}

func (w *follower) catchUp(ctx context.Context) error {
	if w.file = w.v.acquire(); w.file == nil {
		id, last, err := w.m.position(ctx)
		if err != nil {
			return err
		}
		first := state{DatabaseID: id, Definition: w.v.hash, Seen: last, BuildTo: last, References: referenceCursor{Etag: last}}
		if w.file, err = createFile(w.v.path, first); err != nil {
			return err
		}
		w.file.users.Add(1)
		w.v.setFile(w.file)
	}
	defer w.file.release()
	defer func() {
		if w.ahead != nil {
			w.ahead = nil
			w.file.meter.rollBack()
		}
	}()
	return w.v.inspect(w.file, w.takeIn(ctx))
}

// takeIn runs batches until one reaches the end of its snapshot.
func (w *follower) takeIn(ctx context.Context) error {
	if err := w.settle(ctx, false); err != nil {
		return err
	}
	done, err := w.step(ctx, false)
	for err == nil {
		if err = w.settle(ctx, done.level); err != nil || done.level {
			break
		}
		if err = w.deliverIfServing(ctx); err == nil {
			err = w.m.heavy.do(ctx, func() (err error) {
				done, err = w.step(ctx, true)
				return err
			})
		}
	}
	if err != nil {
		return err
	}
	if w.file.caughtUp.Swap(uint64(done.seen)+1) == 0 {
		poke(w.m.chores)
	}
	if w.v.serving.Load() {
		if err := w.deliverIfServing(ctx); err != nil {
			return err
		}
		w.file.delivered.Store(uint64(done.seen) + 1)
	}
	return nil
}

// outcome says how far a batch came.
type outcome struct {
	// level says that nothing was left in the snapshot, whose last etag is seen.
	level bool
	seen  api.Etag
}

func (w *follower) step(ctx context.Context, large bool) (_ outcome, err error) {
	b := w.ahead
	if w.ahead = nil; b == nil {
		b, err = w.prepare(ctx, large)
	}
	var written int64
	if err == nil && b.worthCommitting {
		var mapping errgroup.Group
		if large && !b.built {
			mapping.Go(func() (err error) {
				w.ahead, err = w.prepareAfter(ctx, b)
				return err
			})
		}
		written, err = w.file.update(func(tx *bolt.Tx, s *state) error { return w.commit(ctx, tx, s, b) })
		err = cmp.Or(err, mapping.Wait())
	}
	if err != nil {
		w.file.meter.rollBack()
		return outcome{}, err
	}
	w.file.meter.commit(b.level, b.done)
	w.report(b)
	if large && written > 0 {
		fitting := int(int64(len(b.work)) * commitBytes / written)
		w.batchSize = max(smallBatch, min(fitting, 2*w.batchSize, largestBatch))
	}
	return b.outcome, nil
}

// report counts a batch, and logs a document that it skipped, at most once a minute.
func (w *follower) report(b *batch) {
	w.m.indexed.Add(int64(len(b.work)))
	for i := range b.work {
		if d := &b.work[i]; d.failure != "" && time.Since(w.warned) > time.Minute {
			w.warned = time.Now()
			w.m.log.Warn("index skips documents", "index", w.v.definition.Name, "first", d.id, "error", d.failure)
		}
	}
}

// settle merges the deferred batches of the tables that need it: those in which the next batch
// looks things up, and the keys when there is time or queries would slow down.
func (w *follower) settle(ctx context.Context, idle bool) error {
	for _, name := range []string{documentsTable, loadersTable, keysTable} {
		for begun := false; ; begun = true {
			var due bool
			err := w.file.read(func(tx *bolt.Tx, s state) error {
				runs := table.Open(tx, name).Runs()
				due = runs >= maxRuns || runs > 0 && (begun || idle || s.Built && name != keysTable)
				return nil
			})
			if err == nil && due {
				err = w.m.heavy.do(ctx, func() error {
					_, err := w.file.update(func(tx *bolt.Tx, _ *state) error {
						table.Open(tx, name).Settle()
						return nil
					})
					return err
				})
			}
			if err != nil {
				return err
			}
			if !due {
				break
			}
		}
	}
	return nil
}
