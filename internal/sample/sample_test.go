package sample_test

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/sample"
	"corvid/node"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func loaded(t *testing.T) (api.Database, []api.Document) {
	t.Helper()
	backend := must(node.OpenMemory())
	t.Cleanup(func() { must(0, backend.Close()) })
	db := must(backend.Database(t.Context(), api.DefaultDatabase))
	count := must(sample.Load(t.Context(), db))
	docs := must(db.ListSince(t.Context(), api.SinceRequest{}))
	if count != len(docs) || count < 1000 {
		t.Fatalf("counted %d documents, stored %d", count, len(docs))
	}
	return db, docs
}

func TestEveryLoadIsTheSame(t *testing.T) {
	_, first := loaded(t)
	_, second := loaded(t)
	if !slices.EqualFunc(first, second, func(a, b api.Document) bool { return a.ID == b.ID && string(a.Body) == string(b.Body) }) {
		t.Error("two loads differ")
	}
}

func TestReferencesLeadToDocuments(t *testing.T) {
	db, docs := loaded(t)
	reference, references, unshipped := regexp.MustCompile(`[a-z]+/\d+-A`), 0, 0
	for _, doc := range docs {
		for _, id := range reference.FindAllString(string(doc.Body), -1) {
			references++
			if _, err := db.Get(t.Context(), id); err != nil {
				t.Errorf("%s: %v", doc.ID, err)
			}
		}
		if jsondoc.KindOf(jsondoc.Get(doc.Body, "ShippedAt")) == jsondoc.Null {
			unshipped++
		}
	}
	if references < len(docs) || unshipped == 0 {
		t.Errorf("%d references, %d unshipped orders", references, unshipped)
	}
}

func TestHiLoStartsAfterTheSample(t *testing.T) {
	db, _ := loaded(t)
	for _, collection := range must(db.Collections(t.Context())) {
		if collection.Name == api.HiLoCollection {
			continue
		}
		tag := api.IDPrefix(collection.Name)
		low := must(db.NextHiLo(t.Context(), api.HiLoRequest{Tag: tag})).Low
		if low != int64(collection.Count)+1 {
			t.Errorf("the next id is %s", tag+"/"+strconv.FormatInt(low, 10))
		}
	}
}

func TestDefinitionsWork(t *testing.T) {
	db, _ := loaded(t)
	must(0, db.WaitForIndex(t.Context(), ""))
	indexes := must(db.Indexes(t.Context()))
	if len(indexes) != 4 || slices.ContainsFunc(indexes, func(x api.IndexStats) bool { return x.Stale || x.Entries == 0 || x.Errors > 0 }) {
		t.Errorf("got %+v", indexes)
	}
	var company string
	req := api.TransformRequest{Transformer: "Orders/Summary", IDs: []string{"orders/1-A"}}
	must(0, db.Transform(t.Context(), req, func(row api.Row) error {
		company = jsondoc.Text(jsondoc.Get(row.JSON, "Company"))
		return nil
	}))
	customer := must(db.Get(t.Context(), jsondoc.Text(jsondoc.Get(must(db.Get(t.Context(), "orders/1-A")).Body, "Company"))))
	if want := jsondoc.Text(jsondoc.Get(customer.Body, "Name")); company != want {
		t.Errorf("the transformer gave %q, not %q", company, want)
	}
}

func TestLoadKeepsDefinitionsOfTheSameName(t *testing.T) {
	db, _ := loaded(t)
	must(db.Undo(t.Context(), api.UndoRequest{}))
	own := api.IndexDefinition{Name: "Orders/Totals", Maps: []string{"from o in docs.Orders select new { o.Freight }"}}
	must(0, db.PutIndex(t.Context(), own))
	must(sample.Load(t.Context(), db))
	if got := must(db.Index(t.Context(), own.Name)); !slices.Equal(got.Maps, own.Maps) {
		t.Errorf("got %q", got.Maps)
	}
}

func TestLoadNeedsAnEmptyDatabaseAndIsOneOperation(t *testing.T) {
	db, _ := loaded(t)
	if _, err := sample.Load(t.Context(), db); !errors.Is(err, api.ErrInvalid) {
		t.Errorf("a second load gave %v", err)
	}
	must(db.Undo(t.Context(), api.UndoRequest{}))
	if left := must(db.Stats(t.Context())).Documents; left != 0 {
		t.Errorf("%d documents are left after one undo", left)
	}
	if _, err := sample.Load(t.Context(), db); err != nil {
		t.Errorf("loading after the undo: %v", err)
	}
}
