package index_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/index"
	"corvid/query"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fixture is a database with its indexes, in a folder or in memory.
type fixture struct {
	testing.TB
	*index.Manager
	db  *engine.DB
	ctx context.Context
	// dir is empty in memory.
	dir   string
	clock atomic.Int64
}

func newFixture(t testing.TB, dir string) *fixture {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	f := &fixture{TB: t, ctx: ctx, dir: dir}
	f.clock.Store(time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC).Unix())
	t.Cleanup(func() {
		cancel()
		f.shut()
	})
	return f
}

func inMemory(t testing.TB) *fixture {
	f := newFixture(t, "")
	f.db = must(engine.OpenMemory(engine.Options{}))
	f.Manager = must(index.Open(f.db, index.Options{Now: f.now}))
	return f
}

func onDisk(t testing.TB) *fixture {
	f := newFixture(t, t.TempDir())
	f.check(engine.Create(f.documentsPath()))
	f.open(false)
	return f
}

func (f *fixture) now() time.Time        { return time.Unix(f.clock.Load(), 0) }
func (f *fixture) documentsPath() string { return filepath.Join(f.dir, "documents.db") }
func (f *fixture) files() []string       { return must(filepath.Glob(filepath.Join(f.dir, "indexes", "*"))) }

func (f *fixture) open(readOnly bool) {
	f.db = must(engine.Open(f.documentsPath(), engine.Options{ReadOnly: readOnly}))
	f.Manager = must(index.Open(f.db, index.Options{Dir: filepath.Join(f.dir, "indexes"), ReadOnly: readOnly, Now: f.now}))
}

// checkAll fails with the first problem.
func (f *fixture) checkAll() (report api.CheckReport, err error) {
	if err = f.Check(f.ctx, &report, func() {}); err == nil && len(report.Problems) > 0 {
		err = errors.New(report.Problems[0])
	}
	return report, err
}

func (f *fixture) shut() { f.check(errors.Join(f.Close(), f.db.Close())) }

func (f *fixture) restart() {
	f.shut()
	f.open(false)
}

func (f *fixture) check(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) fails(err, kind error, words string) {
	f.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		f.Fatalf("got error %v, want %q with %q", err, kind, words)
	}
}

// equal compares the printed form.
func (f *fixture) equal(got, want any) {
	f.Helper()
	if g, w := fmt.Sprint(got), fmt.Sprint(want); g != w {
		f.Fatalf("\n got %.2000s\nwant %.2000s", g, w)
	}
}

func putOf(id, format string, args ...any) api.Command {
	return api.Put{ID: id, Collection: api.CollectionOfID(id), JSON: fmt.Appendf(nil, format, args...)}
}

func (f *fixture) write(commands ...api.Command) {
	must(f.db.Batch(f.ctx, api.Batch{Commands: commands}))
}
func (f *fixture) put(id, json string) { f.write(putOf(id, "%s", json)) }
func (f *fixture) remove(id string)    { f.write(api.Delete{ID: id}) }

// putOrders writes orders/1 to orders/n, of which the i-th is company i%companies's with a total of i.
func (f *fixture) putOrders(n, companies int) {
	var commands []api.Command
	for i := 1; i <= n; i++ {
		commands = append(commands, putOf(fmt.Sprint("orders/", i), `{"Company":"companies/%d","Total":%d}`, i%companies, i))
	}
	f.write(commands...)
}

func (f *fixture) define(definition api.IndexDefinition) {
	f.Helper()
	f.check(f.PutIndex(f.ctx, definition))
}

func (f *fixture) control(name string, action api.IndexAction) {
	f.Helper()
	f.check(f.ControlIndex(f.ctx, name, action))
}

func (f *fixture) settle() {
	f.Helper()
	f.check(f.WaitForIndex(f.ctx, ""))
}

func (f *fixture) stats(name string) api.IndexStats {
	f.Helper()
	list := must(f.Indexes(f.ctx))
	i := slices.IndexFunc(list, func(s api.IndexStats) bool { return s.Name == name })
	if i < 0 {
		f.Fatalf("no index %s in %v", name, list)
	}
	return list[i]
}

// until polls without asking the indexes to hurry.
func (f *fixture) until(condition func() bool) {
	f.Helper()
	for !condition() {
		f.check(f.ctx.Err())
		runtime.Gosched()
	}
}

func (f *fixture) names() (names []string) {
	for _, info := range f.Queryable() {
		names = append(names, info.Name)
	}
	return names
}

func (f *fixture) read(name string, use func(query.IndexReader)) {
	f.Helper()
	reader, release, err := f.Reader(name)
	f.check(err)
	defer release()
	use(reader)
}

func scan(reader query.IndexReader, each func(query.Doc)) error {
	parts, err := reader.Scan()
	for _, part := range parts {
		err = errors.Join(err, part(func(d query.Doc) bool {
			each(d)
			return true
		}))
	}
	return err
}

// entries lists an index's entries, sorted, and checks that its keys and its count agree with them.
func (f *fixture) entries(name string) (list []string) {
	f.Helper()
	f.read(name, func(reader query.IndexReader) {
		worker := must(reader.State().Program.NewWorker(f.ctx, index.NoDocuments{}))
		defer worker.Close()
		wanted := map[string][]string{}
		f.check(scan(reader, func(d query.Doc) {
			list = append(list, string(d.ID)+string(d.Body))
			worker.Keys(d.Body, func(field string, key []byte) {
				wanted[field] = append(wanted[field], fmt.Sprintf("%x %9d", key, d.Etag))
			})
		}))
		for _, field := range slices.Concat(reader.State().Program.Fields(), slices.Collect(maps.Keys(wanted))) {
			var keys []string
			f.check(reader.Keys(field, nil, nil, false, func(key []byte, ref query.Ref) bool {
				keys = append(keys, fmt.Sprintf("%x %9d", key, ref))
				return true
			}))
			f.equal(keys, slices.Compact(sorted(wanted[field])))
		}
		f.equal(reader.State().Entries, len(list))
	})
	return sorted(list)
}

// expect waits for an index and compares its entries, in any order.
func (f *fixture) expect(name string, want ...string) {
	f.Helper()
	f.check(f.WaitForIndex(f.ctx, name))
	f.equal(f.entries(name), sorted(want))
}

func (f *fixture) bodies(collection string) (list []string) {
	f.check(f.db.View(f.ctx, func(s *engine.Snapshot) error {
		return s.Changes([]string{collection}, 0, func(c engine.Change) bool {
			if !c.Deleted {
				list = append(list, string(c.Body))
			}
			return true
		})
	}))
	return sorted(list)
}

func sorted(list []string) []string { return slices.Sorted(slices.Values(list)) }

func mapIndex(name string, maps ...string) api.IndexDefinition {
	return api.IndexDefinition{Name: name, Maps: maps}
}

func searching(definition api.IndexDefinition, field string) api.IndexDefinition {
	definition.Fields = map[string]api.FieldOptions{field: {Indexing: api.IndexingSearch}}
	return definition
}

func writingTo(definition api.IndexDefinition, collection string) api.IndexDefinition {
	definition.OutputCollection = collection
	return definition
}

var (
	totals    = mapIndex("Totals", "from o in docs.Orders select new { o.Total }")
	named     = mapIndex("Named", "from o in docs.Orders select new { Name = LoadDocument(o.Company).Name }")
	notes     = searching(mapIndex("Notes", "from o in docs.Orders select new { o.Notes }"), "Notes")
	byCompany = api.IndexDefinition{
		Name:   "ByCompany",
		Maps:   []string{"from o in docs.Orders select new { o.Company, Count = 1, o.Total }"},
		Reduce: "from r in results group r by r.Company into g select new { Company = g.Key, Count = g.Sum(x => x.Count), Total = g.Sum(x => x.Total) }",
	}
)

func companyRow(company, count, total int) string {
	return fmt.Sprintf(`{"Company":"companies/%d","Count":%d,"Total":%d}`, company, count, total)
}
