package faulttest

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/boltfile"
	"corvid/node"
)

var (
	seed   = flag.Uint64("seed", 1, "chooses the moments and the damage")
	orders = flag.Int("orders", 300, "how many documents the work is done on")
)

const pageSize = boltfile.PageSize

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// site is a folder with a data folder in it.
type site struct {
	*testing.T
	root, data string
}

func newSite(t *testing.T) *site {
	root := must(filepath.EvalSymlinks(t.TempDir()))
	return &site{T: t, root: root, data: filepath.Join(root, "data")}
}

func (s *site) copyFor(t *testing.T) *site {
	copied := newSite(t)
	copied.ok(os.CopyFS(copied.root, os.DirFS(s.root)))
	return copied
}

func (s *site) path(name string) string { return filepath.Join(s.root, name) }
func (s *site) documentsFile() string   { return filepath.Join(s.data, "databases/main/documents.db") }

func (s *site) ok(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// equal compares the printed form.
func (s *site) equal(what string, got, want any) {
	s.Helper()
	if g, w := fmt.Sprint(got), fmt.Sprint(want); g != w {
		s.Fatalf("%s:\n got %.500s\nwant %.500s", what, g, w)
	}
}

// open has the data folder for as long as work takes.
func (s *site) open(work func(api.Backend, api.Database)) {
	s.Helper()
	backend, err := node.Open(s.data, node.Options{Connect: client.ConnectPeer})
	s.ok(err)
	defer func() { s.ok(backend.Close()) }()
	db, err := backend.Database(s.Context(), api.DefaultDatabase)
	s.ok(err)
	work(backend, db)
}

func order(n int) string {
	return fmt.Sprintf(`{"Company":"companies/%d","Price":%d.10,"Notes":"word%d and word%d","Patched":0}`, n%7, n, n%13, n%101)
}

func orderLines(count int) (lines []byte) {
	for n := range count {
		lines = fmt.Appendf(lines, `%s,"@metadata":{"@id":"orders/%d","@collection":"Orders"}}`+"\n", strings.TrimSuffix(order(n), "}"), n)
	}
	return lines
}

var indexes = []api.IndexDefinition{
	{
		Name: "Orders", Maps: []string{"from o in docs.Orders select new { o.Price, o.Patched, o.Notes, LoadDocument(o.Company).Name }"},
		Fields: map[string]api.FieldOptions{"Notes": {Indexing: api.IndexingSearch}},
	},
	{
		Name: "Counts", Maps: []string{"from o in docs.Orders select new { o.Company, Count = 1 }"}, OutputCollection: "Counts",
		Reduce: "from r in results group r by r.Company into g select new { Company = g.Key, Count = g.Sum(x => x.Count) }",
	},
}

func (s *site) defineIndexes(db api.Database) {
	for _, definition := range indexes {
		s.ok(db.PutIndex(s.Context(), definition))
	}
}

// stock stores the orders, and a company with history and an attachment.
func (s *site) stock(db api.Database) {
	must(db.Import(s.Context(), bytes.NewReader(orderLines(*orders)), api.ImportRequest{}))
	must(db.Put(s.Context(), api.Put{ID: "companies/1", Collection: "Companies", JSON: []byte(`{"Name":"Corbeau"}`)}))
	must(db.PutAttachment(s.Context(), api.AttachmentPut{ID: "companies/1", Name: "logo"}, strings.NewReader(strings.Repeat("crow", 5000))))
}

func (s *site) stockAndIndex(db api.Database) {
	s.stock(db)
	s.defineIndexes(db)
	s.ok(db.WaitForIndex(s.Context(), ""))
}

func (s *site) rows(db api.Database, text string) (rows []string) {
	s.Helper()
	_, err := db.Query(s.Context(), api.QueryRequest{Text: text}, func(row api.Row) error {
		rows = append(rows, string(row.JSON))
		return nil
	})
	s.ok(err)
	slices.Sort(rows)
	return rows
}

// contents lists the documents with their attachments, but for what an index wrote.
func (s *site) contents(db api.Database) (list []string, err error) {
	err = db.ListLatest(s.Context(), api.LatestRequest{}, func(doc api.Document) error {
		text := bytes.NewBufferString(doc.ID + string(doc.Body))
		for _, attachment := range doc.Attachments {
			_, content, err := db.OpenAttachment(s.Context(), doc.ID, attachment.Name)
			if err != nil {
				return err
			}
			defer content.Close()
			if _, err := io.Copy(text, content); err != nil {
				return err
			}
		}
		if doc.Collection != "Counts" {
			list = append(list, text.String())
		}
		return nil
	})
	slices.Sort(list)
	return list, err
}

// expectIndexesToEqualScans asks as a user would, and then has the check compare every entry.
func (s *site) expectIndexesToEqualScans(db api.Database) {
	s.Helper()
	s.ok(db.WaitForIndex(s.Context(), ""))
	if len(must(db.Indexes(s.Context()))) > 0 {
		counts := s.rows(db, "Orders.GroupBy(o => o.Company).Select(g => new { Company = g.Key, Count = g.Count() })")
		s.equal("groups", s.rows(db, "from index 'Counts' select Company, Count"), counts)
		s.equal("output", s.rows(db, "Counts.Select(c => new { c.Company, c.Count })"), counts)
		s.equal("words", s.rows(db, "from index 'Orders' where search(Notes, 'word100') select Price"),
			s.rows(db, `from Orders where endsWith(Notes, 'word100') select Price`))
	}
	report, err := db.Check(s.Context(), api.CheckRequest{})
	s.ok(err)
	for _, index := range report.Indexes {
		s.equal("what "+index.Name+" was compared with", []any{index.Note, index.Documents}, []any{"", must(db.Stats(s.Context())).Collections["Orders"]})
	}
}
