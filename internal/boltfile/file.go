package boltfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
)

// File is an open bbolt file that outlives a failing disk. For that, reads go through [File.View],
// and writes through [File.BeginWrite] and [File.Commit].
//
// A commit writes its pages, syncs, writes a meta page and syncs again. If any step but the last
// fails, nothing has changed. If the last fails, readers see the commit although the disk may not
// have it, and bbolt takes the pages that it replaced as free at once. Writing to those would damage
// both the disk's last sound state and the snapshots of older readers, so writes wait for both.
type File struct {
	*bolt.DB
	handle   *os.File
	path     string
	pageSize int

	// readers counts the snapshots begun since the last failed sync.
	readers atomic.Pointer[atomic.Int64]
	// The rest is the writer's. earlier counts the snapshots from before a failed sync, and is nil once
	// that is overcome. synced says that the latest commit, which may be another process's, is on disk.
	earlier *atomic.Int64
	synced  bool
}

// ErrUnsynced is a commit that took effect, but that the disk did not confirm.
var ErrUnsynced = errors.New("the change shows, but may be lost if the machine stops before the disk works again")

// readerPatience is short because a reader may itself be waiting for the write.
const readerPatience = time.Second

func newFile(db *bolt.DB, handle *os.File, path string) *File {
	f := &File{DB: db, handle: handle, path: path, pageSize: db.Info().PageSize}
	f.readers.Store(new(atomic.Int64))
	return f
}

// View is bbolt's.
func (f *File) View(read func(*bolt.Tx) error) error {
	readers := f.readers.Load()
	readers.Add(1)
	defer readers.Add(-1)
	return f.DB.View(read)
}

// BeginWrite starts a write transaction, for one goroutine at a time. It fails while the latest
// commit is in doubt, since even a write that finds nothing to do would vouch for that.
func (f *File) BeginWrite() (*bolt.Tx, error) {
	if f.earlier != nil {
		if err := f.confirm(); err != nil {
			return nil, f.refusal(err)
		}
		for deadline := time.Now().Add(readerPatience); f.earlier.Load() > 0; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				return nil, f.refusal(errors.New("a sync failed, and the reads that began before it must end first"))
			}
		}
		f.earlier = nil
	}
	return f.Begin(true)
}

// Commit is bbolt's. After an error nothing has changed, unless that is [ErrUnsynced].
func (f *File) Commit(tx *bolt.Tx) error {
	id := tx.ID()
	if err := f.confirm(); err != nil {
		return f.refusal(err)
	}
	err := tx.Commit()
	if err == nil {
		return nil
	}
	var latest int
	if f.DB.View(func(tx *bolt.Tx) error { latest = tx.ID(); return nil }) != nil || latest != id {
		return f.refusal(err)
	}
	f.earlier, f.synced = f.readers.Swap(new(atomic.Int64)), false
	return fmt.Errorf("cannot sync %s (%w): %w", f.path, err, ErrUnsynced)
}

// confirm writes the meta pages again before it syncs: after a failed sync, Linux takes them as written.
func (f *File) confirm() error {
	if f.synced || f.NoSync {
		return nil
	}
	metas := make([]byte, 2*f.pageSize)
	_, err := f.handle.ReadAt(metas, 0)
	if err == nil {
		_, err = f.handle.WriteAt(metas, 0)
	}
	if err == nil {
		err = f.handle.Sync()
	}
	f.synced = err == nil
	return err
}

func (f *File) refusal(err error) error {
	if fault, ok := errors.AsType[*fs.PathError](err); ok {
		err = fault.Err
	}
	return fmt.Errorf("cannot write %s (%w): what was stored before is safe", f.path, err)
}
