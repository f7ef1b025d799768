package index

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/index/internal/fulltext"
	"corvid/index/internal/table"
	"corvid/internal/boltfile"
)

// file is an open index file. It closes when its last user lets go, so that neither a reset nor a
// delete has to wait for a slow query.
type file struct {
	bolt     *boltfile.File
	path     string
	users    atomic.Int32
	cached   atomic.Pointer[committedState]
	verified fulltext.Verified
	meter    meter
	// caughtUp is one more than the etag of the latest snapshot that the file was level with, and
	// delivered the same for its output too. Both are zero at first.
	caughtUp, delivered atomic.Uint64
}

type committedState struct {
	state
	txID int
}

// unusableError is a file that must be built again. It matches [api.ErrDamaged].
type unusableError struct{ path, cause string }

func (e *unusableError) Error() string {
	return fmt.Sprintf("the index file %s is damaged (%s), and has to be built again", e.path, e.cause)
}

func (e *unusableError) Unwrap() error { return api.ErrDamaged }

func unusable(path, cause string) error { return &unusableError{path, cause} }

func isUnusable(err error) bool {
	_, is := errors.AsType[*unusableError](err)
	return is
}

// addressSpace is less than the engine reserves, because there may be hundreds of indexes.
const addressSpace = min(8<<30, math.MaxInt)

func openBolt(path string, options bolt.Options, open boltfile.Opener) (*file, error) {
	options.InitialMmapSize = addressSpace
	if options.ReadOnly {
		options.InitialMmapSize = 0
	}
	db, err := boltfile.Open(path, unusable, options, open)
	if err != nil {
		return nil, err
	}
	f := &file{bolt: db, path: path}
	f.users.Store(1)
	return f, nil
}

// startFile makes an empty file in place of any other. An empty path is in memory.
func startFile(path string, first state) (f *file, err error) {
	if path == "" {
		f, err = openBolt("in memory", bolt.Options{NoSync: true}, boltfile.InMemory)
	} else if err = errors.Join(os.RemoveAll(path), os.MkdirAll(filepath.Dir(path), 0o700)); err == nil {
		f, err = openBolt(path, bolt.Options{}, boltfile.Creating)
	}
	if err != nil {
		return nil, err
	}
	_, err = f.transact(func(tx *bolt.Tx) error {
		for _, name := range tables {
			table.Create(tx, name)
		}
		fulltext.Create(tx)
		meta := boltfile.Create(tx, metaBucket)
		return errors.Join(meta.Put(formatKey, strconv.AppendInt(nil, formatVersion, 10)), first.save(tx))
	})
	if err != nil {
		f.release()
		return nil, err
	}
	return f, nil
}

// openFile opens a file of this format without writing to it.
func openFile(path string, readOnly bool) (*file, state, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, state{}, err
	}
	if info.Size() == 0 || info.IsDir() {
		return nil, state{}, unusable(path, "it is empty")
	}
	if err := survey(path); err != nil {
		return nil, state{}, err
	}
	f, err := openBolt(path, bolt.Options{ReadOnly: readOnly}, boltfile.Existing)
	if err != nil {
		return nil, state{}, err
	}
	var found state
	err = f.guard(func() error {
		return f.bolt.View(func(tx *bolt.Tx) error {
			switch format, _ := strconv.Atoi(string(boltfile.Needed(tx, metaBucket).Get(formatKey))); {
			case format > formatVersion:
				return api.Errorf(api.ErrNewerFormat,
					"%s has format %d, and this version of Corvid reads up to %d: upgrade Corvid", path, format, formatVersion)
			case format < formatVersion:
				return unusable(path, "its format is out of date")
			}
			found = loadState(tx)
			return nil
		})
	})
	if err != nil {
		f.release()
		return nil, state{}, err
	}
	f.meter.restart(found.Done)
	return f, found, nil
}

func (f *file) release() {
	if f.users.Add(-1) == 0 {
		_ = f.bolt.Close() // every commit has been synced, so nothing is lost
	}
}

func (f *file) guard(work func() error) error { return boltfile.Guard(f.path, unusable, work) }

// stateAt returns the state as transaction txID left it.
func (f *file) stateAt(tx *bolt.Tx, txID int) state {
	cached := f.cached.Load()
	if cached == nil || cached.txID != txID {
		cached = &committedState{loadState(tx), txID}
		f.cached.Store(cached)
	}
	return cached.state
}

func (f *file) read(work func(*bolt.Tx, state) error) error {
	return f.guard(func() error {
		return f.bolt.View(func(tx *bolt.Tx) error { return work(tx, f.stateAt(tx, tx.ID())) })
	})
}

// update commits work together with the state as it leaves it, and tells how many bytes that wrote.
func (f *file) update(work func(*bolt.Tx, *state) error) (written int64, err error) {
	return f.transact(func(tx *bolt.Tx) error {
		s := f.stateAt(tx, tx.ID()-1)
		if err := work(tx, &s); err != nil {
			return err
		}
		return s.save(tx)
	})
}

// transact avoids bbolt's Update, which reads the file again after a panic.
func (f *file) transact(work func(*bolt.Tx) error) (written int64, err error) {
	err = f.guard(func() error {
		tx, err := f.bolt.BeginWrite()
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback() }() // fails only after a commit
		if err := work(tx); err != nil {
			return err
		}
		if err := f.bolt.Commit(tx); errors.Is(err, boltfile.ErrUnsynced) {
			return unusable(f.path, "a sync failed") // views outlive File.View, so writing on could harm them
		} else if err != nil {
			return err
		}
		stats := tx.Stats()
		written = stats.GetPageAlloc()
		return nil
	})
	return written, err
}
