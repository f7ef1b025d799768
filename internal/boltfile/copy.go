package boltfile

import (
	"context"
	"errors"
	"os"

	bolt "go.etcd.io/bbolt"
)

// copyStep bounds the memory that one transaction of a copy holds.
const copyStep = 8 << 20

// CopyTo writes what the file holds, and none of its free pages, to a new file with the same owner
// and mode. finish, if set, may change the copy. That is on disk when CopyTo returns, or is removed.
// Damage is a panic for [Guard].
func (f *File) CopyTo(ctx context.Context, path string, damaged Blame, finish func(*bolt.Tx) error) (err error) {
	original, err := f.handle.Stat()
	if err = errors.Join(err, os.RemoveAll(path)); err != nil {
		return err
	}
	whole := false
	defer func() {
		if !whole || err != nil {
			_ = os.Remove(path) // the first error is the one to report
		}
	}()
	target, err := Open(path, damaged, bolt.Options{NoSync: true, NoGrowSync: true}, Creating)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, target.Close()) }()
	if err := adopt(target.handle, original); err != nil {
		return err
	}
	c := copier{ctx: ctx, target: target}
	if err := f.View(func(tx *bolt.Tx) error { return c.all(tx, finish) }); err != nil {
		return err
	}
	whole = true
	return target.handle.Sync()
}

// copier is bbolt's Compact, but can be stopped, and keeps an empty value apart from a bucket.
type copier struct {
	ctx    context.Context
	target *File
	tx     *bolt.Tx
	size   int
}

func (c *copier) all(source *bolt.Tx, finish func(*bolt.Tx) error) (err error) {
	if c.tx, err = c.target.BeginWrite(); err != nil {
		return err
	}
	defer func() { _ = c.tx.Rollback() }() // fails only after a commit
	err = source.ForEach(func(name []byte, bucket *bolt.Bucket) error { return c.bucket(bucket, [][]byte{name}) })
	if err == nil && finish != nil {
		err = finish(c.tx)
	}
	if err != nil {
		return err
	}
	return c.target.Commit(c.tx)
}

func (c *copier) find(path [][]byte) *bolt.Bucket {
	bucket := c.tx.Cursor().Bucket()
	for _, name := range path {
		bucket = bucket.Bucket(name)
		bucket.FillPercent = 1
	}
	return bucket
}

func (c *copier) bucket(source *bolt.Bucket, path [][]byte) error {
	if source == nil {
		panic(missingPart)
	}
	last := len(path) - 1
	Must(created(c.find(path[:last]).CreateBucket(path[last])).raw.SetSequence(source.Sequence()))
	return source.ForEach(func(key, value []byte) error {
		if value == nil && source.Bucket(key) != nil {
			return c.bucket(source.Bucket(key), append(path[:last+1:last+1], key))
		}
		Must(c.find(path).Put(key, value))
		const perKey = 128 // what bbolt holds for one until the commit
		if c.size += len(key) + len(value) + perKey; c.size < copyStep {
			return nil
		}
		return c.nextTransaction()
	})
}

func (c *copier) nextTransaction() error {
	if err := c.ctx.Err(); err != nil {
		return err
	}
	if err := c.target.Commit(c.tx); err != nil {
		return err
	}
	next, err := c.target.BeginWrite()
	if err == nil {
		c.tx, c.size = next, 0
	}
	return err
}
