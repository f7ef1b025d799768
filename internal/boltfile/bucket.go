package boltfile

import bolt "go.etcd.io/bbolt"

// Bucket is bbolt's, but damage in it is always a panic for [Guard]: see [scout]. Reads are safe for
// concurrent use.
type Bucket struct {
	raw *bolt.Bucket
	// committed is empty for a bucket that is new or lies within its parent's page.
	committed Tree
	writes    *scout
}

// Find returns a top-level bucket, or nil.
func Find(tx *bolt.Tx, name []byte) *Bucket { return wrap(tx.Bucket(name)) }

// Needed finds a top-level bucket that must be there.
func Needed(tx *bolt.Tx, name []byte) *Bucket { return needed(Find(tx, name)) }

// Create makes a top-level bucket that must not be there yet.
func Create(tx *bolt.Tx, name []byte) *Bucket { return created(tx.CreateBucket(name)) }

func wrap(raw *bolt.Bucket) *Bucket {
	if raw == nil {
		return nil
	}
	b := &Bucket{raw: raw}
	if root := uint64(raw.Root()); root != 0 {
		b.committed = treeAt(raw.Tx(), root)
	}
	return b
}

func needed(b *Bucket) *Bucket {
	if b == nil {
		panic(missingPart)
	}
	return b
}

func created(raw *bolt.Bucket, err error) *Bucket {
	Must(err)
	return wrap(raw)
}

func (b *Bucket) writing() *scout {
	if b.writes == nil {
		b.writes = &scout{tree: b.committed}
	}
	return b.writes
}

// Needed finds a bucket that must be in this one.
func (b *Bucket) Needed(name []byte) *Bucket {
	b.committed.find(name)
	return needed(wrap(b.raw.Bucket(name)))
}

// Create makes a bucket that must not be in this one yet.
func (b *Bucket) Create(name []byte) *Bucket {
	b.writing().prepareWrite(name)
	return created(b.raw.CreateBucket(name))
}

// DeleteBucket removes a bucket that holds no others.
func (b *Bucket) DeleteBucket(name []byte) error {
	doomed := b.Needed(name)
	cursor := doomed.Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		doomed.writing().prepareWrite(key)
	}
	b.writing().prepareDelete(name)
	return b.raw.DeleteBucket(name)
}

func (b *Bucket) Get(key []byte) []byte {
	// A search of the committed tree also shows that bbolt's will end.
	if e, _ := b.committed.find(key); b.committed.root != nil && !b.raw.Writable() && !e.isBucket {
		return e.value
	}
	return b.raw.Get(key)
}

func (b *Bucket) Put(key, value []byte) error {
	b.writing().prepareWrite(key)
	return b.raw.Put(key, value)
}

func (b *Bucket) Delete(key []byte) error {
	b.writing().prepareDelete(key)
	return b.raw.Delete(key)
}

// Fill sets how full the pages are made that this transaction splits, from 0 to 1.
func (b *Bucket) Fill(share float64) { b.raw.FillPercent = share }

func (b *Bucket) NextSequence() (uint64, error) { return b.raw.NextSequence() }

func (b *Bucket) Cursor() *Cursor {
	return &Cursor{raw: b.raw.Cursor(), scout: scout{tree: b.committed}}
}

func (b *Bucket) ForEach(visit func(key, value []byte) error) (err error) {
	cursor := b.Cursor()
	for key, value := cursor.First(); key != nil && err == nil; key, value = cursor.Next() {
		err = visit(key, value)
	}
	return err
}

// Count walks all keys.
func (b *Bucket) Count() (count int) {
	cursor := b.Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		count++
	}
	return count
}
