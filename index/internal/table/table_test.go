package table_test

import (
	"bytes"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"corvid/index/internal/table"
	"corvid/internal/boltfile"
)

type model struct {
	*testing.T
	file   *boltfile.File
	random *rand.Rand
	items  map[string]string
}

func newModel(t *testing.T) *model {
	file, err := boltfile.Open("", nil, bolt.Options{NoSync: true}, boltfile.InMemory)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	m := &model{T: t, file: file, random: rand.New(rand.NewPCG(1, 2)), items: map[string]string{}}
	m.transact(file.Update, func(tx *bolt.Tx) { table.Create(tx, "t") })
	return m
}

func (m *model) transact(run func(func(*bolt.Tx) error) error, work func(*bolt.Tx)) {
	err := run(func(tx *bolt.Tx) error {
		work(tx)
		return nil
	})
	if err != nil {
		m.Fatal(err)
	}
}

// key makes keys that share long starts, are starts of each other, and end in zero bytes.
func (m *model) key() string {
	return fmt.Sprint("a shared start ", m.random.IntN(3000), strings.Repeat("\x00", m.random.IntN(3)))
}

func (m *model) changes(count, deletePercent, valueSize int) *table.Changes {
	var c table.Changes
	for range count {
		if key := m.key(); m.random.IntN(100) < deletePercent {
			delete(m.items, key)
			c.Delete([]byte(key))
		} else {
			m.items[key] = strings.Repeat(fmt.Sprint(m.random.IntN(10)), m.random.IntN(valueSize))
			c.Put([]byte(key), []byte(m.items[key]))
		}
	}
	return &c
}

func (m *model) compare() (runs int) {
	m.transact(m.file.View, func(tx *bolt.Tx) {
		stored, keys := table.Open(tx, "t"), slices.Sorted(maps.Keys(m.items))
		runs = stored.Runs()
		for _, bounds := range [][2][]byte{{nil, nil}, {[]byte(m.key()), nil}, {[]byte(m.key()), []byte(m.key())}, {nil, []byte("z")}} {
			from, to := bounds[0], bounds[1]
			want := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key < string(from) || to != nil && key >= string(to) })
			m.compareRange(stored.Range(from, to), want)
			slices.Reverse(want)
			m.compareRange(stored.Backward(from, to), want)
		}
		for range 100 {
			key := m.key()
			want, wanted := m.items[key]
			if value, found := stored.Get([]byte(key)); found != wanted || !bytes.Equal(value, []byte(want)) {
				m.Fatalf("%q is %q, %v; want %q, %v", key, value, found, want, wanted)
			}
		}
	})
	return runs
}

func (m *model) compareRange(items iter.Seq2[[]byte, []byte], want []string) {
	var got []string
	for key, value := range items {
		if got = append(got, string(key)); string(value) != m.items[string(key)] {
			m.Fatalf("%q has a wrong value", key)
		}
	}
	if !slices.Equal(got, want) {
		m.Fatalf("got %d keys, want %d, or another order", len(got), len(want))
	}
}

func (m *model) update(change func(*table.Table)) {
	m.transact(m.file.Update, func(tx *bolt.Tx) { change(table.Open(tx, "t")) })
}

func TestATableAgreesWithAMap(t *testing.T) {
	m := newModel(t)
	for range 60 {
		batch := func() *table.Changes {
			return m.changes(m.random.IntN(8000>>m.random.IntN(10)), 50*m.random.IntN(3), 40)
		}
		switch m.random.IntN(3) {
		case 0:
			m.update(func(t *table.Table) { t.Apply(batch(), batch()) })
		case 1:
			m.update(func(t *table.Table) { t.Defer(batch(), batch()) })
		default:
			m.update((*table.Table).Settle)
		}
		m.compare()
	}
}

func TestLargeRunsSettleInSteps(t *testing.T) {
	m := newModel(t)
	for range 3 {
		m.update(func(t *table.Table) { t.Defer(m.changes(5000, 10, 6000)) })
	}
	steps := 0
	for ; m.compare() > 0; steps++ {
		m.update((*table.Table).Settle)
	}
	if steps < 2 {
		t.Errorf("settled in %d steps, so memory was not bounded", steps)
	}
}
