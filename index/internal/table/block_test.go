package table

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	"corvid/internal/boltfile"
)

func TestBlocksOutOfOrderAreDamageAndNoEndlessLoop(t *testing.T) {
	path, damaged := filepath.Join(t.TempDir(), "file"), errors.New("damaged")
	blame := func(string, string) error { return damaged }
	update := func(work func(*bolt.Tx)) error {
		file, err := boltfile.Open(path, blame, bolt.Options{NoSync: true}, boltfile.Creating)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = file.Close() }()
		return boltfile.Guard(path, blame, func() error {
			return file.Update(func(tx *bolt.Tx) error { work(tx); return nil })
		})
	}
	block := func(key string) []byte {
		items := append(boltfile.AppendBytes([]byte{0}, key), 1)
		return append([]byte(key), boltfile.Seal([]byte(key), items)...)
	}
	err := update(func(tx *bolt.Tx) {
		Create(tx, "t")
		for _, key := range []string{"a", "m", "n"} {
			boltfile.Must(tx.Bucket([]byte("t")).Put([]byte(key), block(key)[1:]))
		}
	})
	content, readErr := os.ReadFile(path)
	// Each block is sound, but the last has a key before its neighbour's.
	if err = errors.Join(err, readErr, os.WriteFile(path, bytes.ReplaceAll(content, block("n"), block("b")), 0o600)); err != nil {
		t.Fatal(err)
	}
	err = update(func(tx *bolt.Tx) {
		var changes Changes
		changes.Put([]byte("z"), nil)
		Open(tx, "t").Apply(&changes)
	})
	if !errors.Is(err, damaged) {
		t.Errorf("got %v", err)
	}
}
