package index_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	"corvid/api"
	"corvid/query"
)

func builtOnDisk(t *testing.T, orders int) *fixture {
	f := onDisk(t)
	f.putOrders(orders, 3)
	f.define(totals)
	f.settle()
	return f
}

func (f *fixture) overwrite(path string, content []byte) { f.check(os.WriteFile(path, content, 0o600)) }

func TestUnusableFilesAreBuiltAgain(t *testing.T) {
	foreign := builtOnDisk(t, 1)
	foreign.shut()
	for name, spoil := range map[string]func(content []byte) []byte{
		"empty":   func([]byte) []byte { return nil },
		"cut off": func(content []byte) []byte { return content[:24<<10] },
		"noise":   func(content []byte) []byte { return bytes.Repeat([]byte("noise"), len(content)/5) },
		"foreign": func([]byte) []byte { return must(os.ReadFile(foreign.files()[0])) },
	} {
		t.Run(name, func(t *testing.T) {
			f := builtOnDisk(t, 50)
			want, path := f.entries("Totals"), f.files()[0]
			f.shut()
			f.overwrite(path, spoil(must(os.ReadFile(path))))
			f.open(false)
			f.expect("Totals", want...)
		})
	}
}

func TestLostFilesAreBuiltAgain(t *testing.T) {
	f := builtOnDisk(t, 1)
	f.shut()
	f.check(os.RemoveAll(filepath.Join(f.dir, "indexes")))
	f.open(false)
	f.expect("Totals", `orders/1{"Total":1}`)
}

func TestAFileAheadOfARestoredDatabaseIsBuiltAgain(t *testing.T) {
	f := builtOnDisk(t, 1)
	backup := must(os.ReadFile(f.documentsPath()))
	f.putOrders(3, 1)
	f.settle()
	f.shut()
	f.overwrite(f.documentsPath(), backup)
	f.open(false)
	f.expect("Totals", `orders/1{"Total":1}`)
}

func TestDamageFoundByAReadHasTheIndexBuiltAgain(t *testing.T) {
	f := builtOnDisk(t, 500)
	want, path := f.entries("Totals"), f.files()[0]
	f.shut()
	f.overwrite(path, bytes.ReplaceAll(must(os.ReadFile(path)), []byte(`{"Total":250}`), []byte(`{"Total":999}`)))
	f.open(false)
	f.read("Totals", func(r query.IndexReader) { f.fails(scan(r, func(query.Doc) {}), api.ErrDamaged, "built again") })
	f.expect("Totals", want...)
}

func TestAWipedPageNeverGivesAWrongAnswer(t *testing.T) {
	const pageSize = 8 << 10
	f := builtOnDisk(t, 1000)
	f.shut()
	path := f.files()[0]
	documents, sound := must(os.ReadFile(f.documentsPath())), must(os.ReadFile(path))
	noise := rand.NewChaCha8([32]byte{1})
	for page := range 24 {
		spoiled := bytes.Clone(sound)
		must(noise.Read(spoiled[page*pageSize:][:pageSize]))
		f.overwrite(path, spoiled)
		f.overwrite(f.documentsPath(), documents)
		f.open(false)
		f.remove("orders/1000")
		sum := func() (count int, err error) {
			f.settle()
			f.read("Totals", func(r query.IndexReader) {
				err = errors.Join(scan(r, func(query.Doc) { count++ }), r.Keys("Total", nil, nil, true, func([]byte, query.Ref) bool {
					count++
					return true
				}))
			})
			return count, err
		}
		count, err := sum()
		if errors.Is(err, api.ErrDamaged) {
			count, err = sum()
		}
		f.equal([]any{page, count, err}, []any{page, 2 * 999, nil})
		f.shut()
	}
}

func TestANewerFormatIsLeftUntouched(t *testing.T) {
	f := builtOnDisk(t, 1)
	f.shut()
	path := f.files()[0]
	file := must(bolt.Open(path, 0, nil))
	f.check(file.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte("meta")).Put([]byte("format"), []byte("99")) }))
	f.check(file.Close())
	before := must(os.ReadFile(path))

	f.open(false)
	f.putOrders(2, 1)
	f.equal(f.stats("Totals").State, api.IndexFaulty)
	f.fails(f.ControlIndex(f.ctx, "Totals", api.ResetIndex), api.ErrInvalid, "upgrade Corvid")
	f.shut()
	f.equal(bytes.Equal(before, must(os.ReadFile(path))), true)
}

func TestAFolderThatCannotBeWrittenIsReportedAndTriedAgain(t *testing.T) {
	f := onDisk(t)
	obstacle := filepath.Join(f.dir, "indexes")
	f.overwrite(obstacle, nil)
	f.putOrders(1, 1)
	f.define(totals)
	f.fails(f.WaitForIndex(f.ctx, "Totals"), api.ErrStale, "cannot catch up")
	f.check(os.Remove(obstacle))
	f.until(func() bool { return f.WaitForIndex(f.ctx, "Totals") == nil })
	f.expect("Totals", `orders/1{"Total":1}`)
}

func TestReadOnlyManagersShareFilesAndBuildNothing(t *testing.T) {
	f := builtOnDisk(t, 1)
	f.define(byCompany)
	f.settle()
	f.shut()
	f.check(os.Remove(f.files()[0]))
	f.open(true)
	other := newFixture(t, f.dir)
	other.open(true)

	other.expect("Totals", `orders/1{"Total":1}`)
	f.expect("Totals", `orders/1{"Total":1}`)
	f.equal([]any{f.entries("ByCompany"), f.stats("ByCompany").Stale, len(f.files())}, "[[] true 1]")
	f.fails(f.WaitForIndex(f.ctx, "ByCompany"), api.ErrStale, "read-only")
	f.fails(f.PutIndex(f.ctx, named), api.ErrReadOnly, "read-only")
}
