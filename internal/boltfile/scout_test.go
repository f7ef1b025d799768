package boltfile

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"testing"

	bolt "go.etcd.io/bbolt"
)

func TestBboltNeverMeetsALeafThatWouldEndTheProcess(t *testing.T) {
	file, path := filled(t, rand.New(rand.NewPCG(7, 8)), 100)
	name := []byte("100")
	var branch, leaf page
	var before, inside []byte
	_ = file.View(func(tx *bolt.Tx) error {
		tree := Committed(tx).Bucket(name)
		previous := tree.child(tree.root, 1, 0)
		branch, leaf = bytes.Clone(tree.root), bytes.Clone(tree.child(tree.root, 2, 0))
		before, inside = bytes.Clone(previous.key(previous.count()-1)), leaf.key(1)
		return nil
	})
	raw, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = raw.Close() }()
	expectDamage := func(damaged page, uses map[string]func(*Bucket)) {
		if _, err := raw.WriteAt(damaged, int64(leaf.number())*PageSize); err != nil {
			t.Fatal(err)
		}
		for what, use := range uses {
			err := Guard(path, blame, func() error {
				tx, err := file.BeginWrite()
				if err == nil {
					defer func() { _ = tx.Rollback() }()
					use(Needed(tx, name))
				}
				return err
			})
			if !errors.Is(err, errDamaged) {
				t.Errorf("%s gives %v", what, err)
			}
		}
	}
	uses := map[string]func(*Bucket){
		"a put":              func(b *Bucket) { _ = b.Put(inside, nil) },
		"a delete":           func(b *Bucket) { _ = b.Delete(inside) },
		"a delete beside it": func(b *Bucket) { _ = b.Delete(before) },
	}
	// The count of its pages, and the lengths of its last key and value.
	for _, at := range []int{12, 15, leaf.count()*elementSize + 11, leaf.count()*elementSize + 15} {
		long := bytes.Clone(leaf)
		long[at]++
		expectDamage(long, uses)
	}

	longKey := bytes.Clone(leaf)
	longKey[headerSize+11]++
	expectDamage(longKey, map[string]func(*Bucket){"a walk over a long key": func(b *Bucket) { b.Count() }})

	uses["a get"] = func(b *Bucket) { b.Get(inside) }
	uses["a seek"] = func(b *Bucket) { b.Cursor().Seek(inside) }
	uses["a seek past the leaf before"] = func(b *Bucket) { b.Cursor().Seek(append(before, 0)) }
	uses["a walk"] = func(b *Bucket) { b.Count() }
	uses["a walk backward"] = func(b *Bucket) {
		cursor := b.Cursor()
		for key, _ := cursor.Last(); key != nil; {
			key, _ = cursor.Prev()
		}
	}
	native.PutUint64(branch, leaf.number()) // so that it is its own child
	expectDamage(branch, uses)
}
