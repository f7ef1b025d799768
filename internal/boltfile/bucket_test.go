package boltfile

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"testing"

	bolt "go.etcd.io/bbolt"
)

func TestSeekNeverGoesBackward(t *testing.T) {
	file, path := filled(t, rand.New(rand.NewPCG(5, 6)), 100)
	var second, wanted []byte
	_ = file.View(func(tx *bolt.Tx) error {
		tree := Committed(tx).Bucket([]byte("100"))
		first := tree.child(tree.root, 0, 0)
		second, wanted = bytes.Clone(tree.child(tree.root, 1, 0)), append(bytes.Clone(first.key(first.count()-1)), 0)
		return nil
	})
	// A search past the first leaf's end goes on to the second's first key.
	clear(page(second).key(0))
	raw, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_, err = raw.WriteAt(second, int64(page(second).number())*PageSize)
		err = errors.Join(err, raw.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	err = Guard(path, blame, func() error {
		return file.View(func(tx *bolt.Tx) error {
			Needed(tx, []byte("100")).Cursor().Seek(wanted)
			return nil
		})
	})
	if !errors.Is(err, errDamaged) {
		t.Errorf("got %v", err)
	}
}
