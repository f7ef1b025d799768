package engine

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"corvid/api"
	"corvid/internal/boltfile"
)

// DB is one open database. Its methods are safe for concurrent use, and those named as in
// [api.Database] do what is said there.
type DB struct {
	bolt     *boltfile.File
	path     string
	readOnly bool
	now      func() time.Time

	catalog atomic.Pointer[catalog]
	feed    feed
	// These belong to the goroutine that writes. A transaction mostly has as many entries as the last.
	slab        slab
	lastEntries int

	jobs       chan *job
	closing    chan struct{}
	writerDone chan struct{}
	close      func() error
}

// Options says how to open a database. The zero value opens it for writing.
type Options struct {
	ReadOnly bool
	// Now replaces the clock.
	Now func() time.Time
}

var errClosed = api.Errorf(api.ErrClosed, "the database is closed")

// start takes over an open file.
func start(file *boltfile.File, path string, options Options) (*DB, error) {
	db := &DB{
		bolt: file, path: path, readOnly: options.ReadOnly, now: options.Now,
		jobs: make(chan *job), closing: make(chan struct{}), writerDone: make(chan struct{}),
	}
	if db.now == nil {
		db.now = time.Now
	}
	db.close = sync.OnceValue(func() error {
		close(db.closing)
		<-db.writerDone
		return file.Close()
	})
	go db.writeLoop()
	if !options.ReadOnly {
		if err := db.dropStagedBlobs(); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return db, nil
}

// Close waits for the running write and the open snapshots, and releases the file.
func (db *DB) Close() error { return db.close() }

// usable says why work must not start or go on.
func (db *DB) usable(ctx context.Context) error {
	select {
	case <-db.closing:
		return errClosed
	default:
		return ctx.Err()
	}
}

// View calls read with a snapshot of the database, which is valid until read returns.
func (db *DB) View(ctx context.Context, read func(*Snapshot) error) error {
	if err := db.usable(ctx); err != nil {
		return err
	}
	err := guard(db.path, func() error {
		return db.bolt.View(func(tx *bolt.Tx) error {
			return read(&Snapshot{db: db, tx: tx, catalog: db.catalogAt(tx, tx.ID()), committed: boltfile.Committed(tx)})
		})
	})
	if errors.Is(err, bolterrors.ErrDatabaseNotOpen) {
		return errClosed
	}
	return err
}

// view is View for work that gives a result.
func view[Result any](ctx context.Context, db *DB, read func(*Snapshot) (Result, error)) (result Result, err error) {
	err = db.View(ctx, func(s *Snapshot) (err error) {
		result, err = read(s)
		return err
	})
	return result, err
}

// catalogAt returns the catalog as transaction txID left it.
func (db *DB) catalogAt(tx *bolt.Tx, txID int) *catalog {
	cached := db.catalog.Load()
	if cached != nil && cached.txID == txID {
		return cached
	}
	loaded := loadCatalog(tx)
	loaded.txID = txID
	if cached == nil {
		db.catalog.CompareAndSwap(nil, loaded)
	}
	return loaded
}
