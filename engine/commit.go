package engine

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// job is one caller's write. Jobs that wait at the same time share a commit, and its fsync.
type job struct {
	// write runs again if another job of its group spoils the transaction.
	write func(*Tx) error
	err   error
	done  chan struct{}
}

const maxJobsPerCommit = 256

// update runs write in a transaction and returns once that is on disk.
func (db *DB) update(ctx context.Context, write func(*Tx) error) error {
	if db.readOnly {
		return api.Errorf(api.ErrReadOnly, "the database is open read-only")
	}
	if err := db.usable(ctx); err != nil {
		return err
	}
	j := &job{write: write, done: make(chan struct{})}
	select {
	case db.jobs <- j:
		// Not cancellable from here on: the caller must learn whether the write happened.
		<-j.done
		return j.err
	case <-db.closing:
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
}

// UpdateDerived is [Operation.Update] for documents that are computed from others. Its writes
// belong to no operation, keep no history and are not replicated.
func (db *DB) UpdateDerived(ctx context.Context, write func(*Tx) error) error {
	return db.updateAs(ctx, derivedWrites, write)
}

func (db *DB) updateAs(ctx context.Context, kind writeKind, write func(*Tx) error) error {
	return db.update(ctx, func(tx *Tx) error {
		tx.writing = kind
		defer func() { tx.writing = 0 }()
		return write(tx)
	})
}

func (db *DB) writeLoop() {
	defer close(db.writerDone)
	for {
		select {
		case first := <-db.jobs:
			db.commitGroup(db.gather(first))
		case <-db.closing:
			return
		}
	}
}

func (db *DB) gather(first *job) []*job {
	// The callers that the last commit released get a turn to queue their next write.
	runtime.Gosched()
	group := []*job{first}
	for len(group) < maxJobsPerCommit {
		select {
		case next := <-db.jobs:
			group = append(group, next)
		default:
			return group
		}
	}
	return group
}

func (db *DB) commitGroup(group []*job) {
	for {
		var spoiler *job
		err := guard(db.path, func() (err error) {
			spoiler, err = db.tryCommit(group)
			return err
		})
		if spoiler != nil {
			group = slices.DeleteFunc(group, func(j *job) bool { return j == spoiler })
			close(spoiler.done)
			continue
		}
		for _, j := range group {
			if err != nil {
				j.err = err
			}
			close(j.done)
		}
		return
	}
}

// tryCommit runs a group in one transaction. A job that fails before it writes costs the others
// nothing. One that fails halfway spoils the transaction, which is rolled back.
func (db *DB) tryCommit(group []*job) (spoiler *job, err error) {
	boltTx, err := db.bolt.BeginWrite()
	if err != nil {
		return nil, err
	}
	defer func() { _ = boltTx.Rollback() }() // fails only after a commit

	tx := newTx(db, boltTx)
	for _, j := range group {
		before := tx.writes
		j.err = guard(db.path, func() error { return j.write(tx) })
		if j.err != nil && (tx.writes != before || errors.Is(j.err, api.ErrDamaged)) {
			return j, nil
		}
	}
	if tx.writes == 0 {
		return nil, nil
	}
	tx.flush()
	boltfile.PaceGrowth(boltTx)
	if err = db.bolt.Commit(boltTx); err != nil && !errors.Is(err, boltfile.ErrUnsynced) {
		return nil, err
	}
	db.catalog.Store(tx.catalog)
	db.feed.publish(tx.catalog, tx.changes)
	db.feed.announce()
	return nil, err
}
