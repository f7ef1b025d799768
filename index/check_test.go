package index_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/index/internal/table"
)

// These files have right checksums and wrong content, as a fault of ours would leave them.
func TestCheckComparesWithAScan(t *testing.T) {
	drop := func(c *table.Changes, key, _ []byte) { c.Delete(key) }
	replace := func(old, with string) func(*table.Changes, []byte, []byte) {
		return func(c *table.Changes, key, value []byte) {
			c.Put(key, bytes.Replace(value, []byte(old), []byte(with), 1))
		}
	}
	stray := func(c *table.Changes, key, value []byte) { c.Put(append(bytes.Clone(key), 1), value) }
	for n, c := range []struct {
		definition api.IndexDefinition
		table      string
		spoil      func(c *table.Changes, key, value []byte)
		want       string
	}{
		{totals, "keys", drop, "list of keys"},
		{totals, "keys", stray, "list of keys"},
		{totals, "rows", drop, "is damaged"},
		{totals, "rows", replace(":1", ":7"), "is damaged"},
		{totals, "documents", drop, "list of documents"},
		{totals, "documents", stray, "that the database does not"},
		{named, "loaders", drop, "loaded documents"},
		{byCompany, "mapped", replace(`"Total":1`, `"Total":7`), "orders/1 are not what the document gives"},
		{byCompany, "nodes", replace(`"Count":2`, `"Count":7`), "what its entries reduce to"},
		{byCompany, "groups", drop, "list of groups"},
	} {
		t.Run(fmt.Sprint(n, c.table), func(t *testing.T) {
			f := onDisk(t)
			f.putOrders(4, 2)
			f.define(c.definition)
			f.settle()
			f.equal(must(f.checkAll()).Indexes[0].Documents, 4)
			f.tamper(func(tx *bolt.Tx) {
				var changes table.Changes
				for key, value := range table.Open(tx, c.table).Range(nil, nil) {
					c.spoil(&changes, key, value)
					break
				}
				table.Open(tx, c.table).Apply(&changes)
			})
			if _, err := f.checkAll(); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func (f *fixture) tamper(change func(*bolt.Tx)) {
	f.shut()
	file := must(bolt.Open(f.files()[0], 0, nil))
	f.check(file.Update(func(tx *bolt.Tx) error { change(tx); return nil }))
	f.check(file.Close())
	f.open(true)
}

func TestCheckMissesNoWord(t *testing.T) {
	f := onDisk(t)
	f.put("orders/1", `{"Notes":"red fox"}`)
	f.define(notes)
	f.settle()
	f.tamper(func(tx *bolt.Tx) {
		segments := tx.Bucket([]byte("segments"))
		key, _ := segments.Cursor().First()
		f.check(segments.Delete(key))
	})
	if _, err := f.checkAll(); err == nil || !strings.Contains(err.Error(), "list of words") {
		t.Errorf("got %v", err)
	}
}

func TestCheckFindsNoFaultWithWhatItCannotCompare(t *testing.T) {
	f := onDisk(t)
	f.putOrders(40, 1)
	averaged := byCompany
	averaged.Reduce = strings.Replace(averaged.Reduce, "g.Sum(x => x.Total)", "g.Average(x => x.Total)", 1)
	for _, definition := range []api.IndexDefinition{averaged, mapIndex("Dice", `map("Orders", o => ({ N: Math.random() }))`), named} {
		f.define(definition)
	}
	f.settle()
	f.control(named.Name, api.PauseIndex)
	f.put("orders/41", `{"Company":"companies/0","Total":1000}`)
	f.put("companies/0", `{"Name":"new"}`)
	f.settle()
	for i, want := range []string{"in steps", "random", "stale"} {
		if found := must(f.checkAll()).Indexes[i]; !strings.Contains(found.Note, want) {
			t.Errorf("got %+v, want a note with %q", found, want)
		}
	}
}

func TestCompactLeavesNoRemovedEntryOrWord(t *testing.T) {
	f := onDisk(t)
	for n := range 20 {
		f.put(fmt.Sprint("orders/", n), `{"Notes":"red fox"}`)
	}
	f.put("orders/secret", `{"Notes":"xyzzy"}`)
	f.define(notes)
	f.settle()
	f.remove("orders/secret")
	f.check(f.CompactAndClose(f.ctx))
	f.equal(bytes.Contains(must(os.ReadFile(f.files()[0])), []byte("xyzzy")), false)
	f.restart()
	f.equal([]any{must(f.checkAll()).Indexes, len(f.search(false, 0, "red"))}, "[[{Notes 20 20 }] 20]")
	f.tamper(func(tx *bolt.Tx) { f.equal(tx.Bucket([]byte("segments")).Sequence(), 2) }) // it was made anew
}
