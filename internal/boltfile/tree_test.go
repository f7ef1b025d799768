package boltfile

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"
)

var errDamaged = errors.New("damaged")

func blame(_, cause string) error { return fmt.Errorf("%w: %s", errDamaged, cause) }

// filled has buckets of each depth, with runs, gaps and values that overflow their pages.
func filled(t *testing.T, random *rand.Rand, sizes ...int) (*File, string) {
	path := filepath.Join(t.TempDir(), "file")
	file, err := Open(path, blame, bolt.Options{NoSync: true}, Creating)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	err = file.Update(func(tx *bolt.Tx) error {
		for _, size := range sizes {
			bucket, number := Create(tx, fmt.Append(nil, size)), uint64(5)
			for range size {
				length := 8 + random.IntN(700)
				if number++; random.IntN(50) == 0 {
					number += random.Uint64N(40)
				}
				if size > 100 && random.IntN(500) == 0 {
					length = 3 * PageSize
				}
				Must(bucket.Put(NumberKey(number), append(NumberKey(number), make([]byte, length)...)))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return file, path
}

func TestATreeFindsWhatBboltFinds(t *testing.T) {
	random, sizes := rand.New(rand.NewPCG(1, 2)), []int{0, 1, 3, 40, 1000, 20_000}
	file, _ := filled(t, random, sizes...)
	err := file.View(func(tx *bolt.Tx) error {
		if _, found := Committed(tx).FindBucket([]byte("2")); found {
			t.Error("found a bucket that is not there")
		}
		for _, size := range sizes {
			name := fmt.Append(nil, size)
			bucket, tree, numbers, hits := tx.Bucket(name), Committed(tx).Bucket(name), []uint64{1<<64 - 1}, 0
			for _, n := range random.Perm(2*size + 200) {
				numbers = append(numbers, uint64(n))
			}
			for chunk := range slices.Chunk(numbers, Together) {
				values := make([][]byte, len(chunk))
				GetNumbers(tree, chunk, values)
				for i, n := range chunk {
					want := bucket.Get(NumberKey(n))
					if !bytes.Equal(values[i], want) || !bytes.Equal(GetNumber(tree, n), want) || !bytes.Equal(tree.Get(NumberKey(n)), want) {
						t.Fatalf("%d among %d keys differs", n, size)
					} else if want != nil {
						hits++
					}
				}
			}
			if hits != size {
				t.Errorf("found %d of %d keys", hits, size)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestATreeCallsAnyBrokenPageDamage(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	file, path := filled(t, random, 1, 300)
	sound, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var root, size uint64
	_ = file.View(func(tx *bolt.Tx) error {
		root, size = Committed(tx).root.number(), uint64(tx.Size())
		return nil
	})
	noticed, broken := 0, sound[:size]
	for range 3000 {
		// Headers and elements are at the start of a page.
		at := random.Uint64N(size/PageSize)*PageSize + random.Uint64N(200)
		was := broken[at]
		broken[at] = byte(random.Uint32() >> random.IntN(32))
		err := Guard(path, blame, func() error {
			tree := Tree{file: broken, pageSize: PageSize}
			tree.root = tree.page(root)
			for _, name := range []string{"1", "300"} {
				bucket, numbers := tree.Bucket([]byte(name)), make([]uint64, Together)
				for i := range numbers {
					numbers[i] = random.Uint64N(450)
					bucket.Get(NumberKey(numbers[i]))
				}
				GetNumbers(bucket, numbers, make([][]byte, Together))
			}
			return nil
		})
		if broken[at] = was; errors.Is(err, errDamaged) {
			noticed++
		} else if err != nil {
			t.Fatalf("byte %d: %v", at, err)
		}
	}
	if noticed == 0 {
		t.Error("no damage was noticed")
	}
}
