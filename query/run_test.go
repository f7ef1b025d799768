package query_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/query"
)

func TestRowsNameTheirDocument(t *testing.T) {
	for text, want := range map[string]string{
		`Orders.Take(1)`: "list orders/1:true",
		`Orders.OrderBy(o => o.Freight).Select(o => o.Company).Take(2)`: "list orders/3:false orders/1:false",
		`Orders.SelectMany(o => o.Lines).Skip(1)`:                       "list orders/1:false orders/2:false",
		`Orders.GroupBy(o => 1).Select(g => g.Count())`:                 "list :false",
		`Orders.Count()`: "scalar :false",
		`Orders.Last()`:  "scalar orders/10:true",
		`Orders.Select(o => o.Lines).ElementAt(1)`: "scalar orders/2:false",
		`1 + 1`: "scalar :false",
	} {
		rows, result, err := rowsOf(t, shop(), api.QueryRequest{Text: text})
		got := map[bool]string{false: "list", true: "scalar"}[result.Scalar]
		for _, row := range rows {
			got += fmt.Sprintf(" %s:%t", row.ID, row.Whole)
		}
		if err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestWholeDocumentsEndInMetadata(t *testing.T) {
	rows, _, err := rowsOf(t, shop(), api.QueryRequest{Text: `Collection("@hilo")`})
	const want = `{"Max":32,"@metadata":{"@collection":"@hilo","@change-vector":"A:8-test",` +
		`"@id":"Raven/Hilo/orders","@last-modified":"2024-06-01T00:00:00.0000000Z"}}`
	if err != nil || len(rows) != 1 || string(rows[0].JSON) != want {
		t.Errorf("got %+v, %v", rows, err)
	}
}

func TestSelect(t *testing.T) {
	const refused = "refused"
	for text, want := range map[string]string{
		`from o in Orders let f = o.Freight where f > 100 orderby f select o`: "orders/10 orders/2",
		`Orders.Take(1).Concat(Orders.Take(2))`:                               "orders/1 orders/2",
		`Orders.First()`:                                                      "orders/1",
		`Orders.FirstOrDefault(o => false)`:                                   "",
		`Orders.Select(o => o.ShipTo)`:                                        refused,
		`Orders.Where(o => false).Select(o => o.Id)`:                          refused,
		`Orders.GroupBy(o => o.Company)`:                                      refused,
		`Orders.Count()`:                                                      refused,
		`1`:                                                                   refused,
	} {
		var ids []string
		_, err := query.Select(t.Context(), shop(), api.QueryRequest{Text: text}, func(id []byte, _ api.Etag) { ids = append(ids, string(id)) })
		if errors.Is(err, api.ErrInvalid) && strings.Contains(err.Error(), "whole documents") {
			ids, err = append(ids, refused), nil
		}
		if got := strings.Join(ids, " "); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestScanStopsOnceAnswered(t *testing.T) {
	source := orders(20_000)
	source.partSize = 10
	mostRead := int64(10 * 4 * runtime.GOMAXPROCS(0))
	for text, scanned := range map[string]int{
		`Orders.Take(5)`:                                5,
		`Orders.Any(o => o.Freight >= 0)`:               1,
		`Orders.Select(o => o.Company).ElementAt(12)`:   13,
		`Orders.Where(o => false && o.Notes).Take(0)`:   0,
		`Orders.Single(o => Id(o) == "orders/19999-A")`: 1,
	} {
		source.read.Store(0)
		_, result, err := rowsOf(t, source, api.QueryRequest{Text: text})
		if read := source.read.Load(); err != nil || read > mostRead || result.Scanned != scanned {
			t.Errorf("%s: read %d and reported %d, %v", text, read, result.Scanned, err)
		}
	}
}

func TestFaultPastTheWantedRowsIsNotReported(t *testing.T) {
	checkAnswers(t, shop(), []example{{`Orders.Select(o => 2 / o.Lines.Count()).Take(2)`, `1 2`}})
}

func TestAllocationsDoNotGrowWithDocuments(t *testing.T) {
	const documents = 8000
	source := orders(documents)
	for _, text := range []string{
		`Orders.Where(o => o.ShipTo.Country.ToLower() == "peru" || o.Lines.Any(l => l.Quantity * l.PricePerUnit < 0))`,
		`from o in Orders from l in o.Lines let n = new { l.Quantity } where n.Quantity < 0 || o.OrderedAt > DateTime.UtcNow select o`,
		`Orders.Where(o => o.Lines.OrderBy(l => l.Quantity).Select(l => l.Product).First() == "")`,
		`Orders.GroupBy(o => o.ShipTo.Country).Select(g => new { g.Key, N = g.Count(), Mean = g.Average(o => o.Freight) })`,
		`Orders.OrderBy(o => o.Freight).Take(5)`,
	} {
		allocations := testing.AllocsPerRun(1, func() {
			if _, _, err := rowsOf(t, source, api.QueryRequest{Text: text}); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > documents/8 {
			t.Errorf("%s: %v allocations for %d documents", text, allocations, documents)
		}
	}
}

// scripted is a Source whose one collection has the given parts.
type scripted struct {
	*memory
	parts []query.Part
}

func (s scripted) Scan(string) ([]query.Part, error) { return s.parts, nil }

func TestFailuresEndTheQuery(t *testing.T) {
	broken := errors.New("broken")
	run := func(each func(api.Row) error, parts ...query.Part) error {
		_, err := query.Run(t.Context(), scripted{shop(), parts}, api.QueryRequest{Text: `Orders`}, each)
		return err
	}
	accept := func(api.Row) error { return nil }
	endless := func(yield func(query.Doc) bool) error {
		for d := shop().docs[0]; ; {
			if !yield(d) {
				return nil
			}
		}
	}
	if err := run(func(api.Row) error { return broken }, endless, endless); !errors.Is(err, broken) {
		t.Errorf("the callback's error became %v", err)
	}
	if err := run(accept, func(func(query.Doc) bool) error { return broken }, endless); !errors.Is(err, broken) {
		t.Errorf("a part's error became %v", err)
	}
	if err := run(accept, func(func(query.Doc) bool) error { panic("boom") }); err == nil || !strings.Contains(err.Error(), "boom") {
		t.Errorf("a panic became %v", err)
	}
}

func TestCancelStopsWorkWithinOneDocument(t *testing.T) {
	const endless = `Orders.Count(o => 
		o.Notes.Any(a => o.Notes.Any(b => o.Notes.Any(c => o.Notes.Any(d => o.Notes.Any(e => o.Notes.Any(f => o.Notes.Any(g => false))))))))`
	ctx, cancel := context.WithCancel(t.Context())
	source := orders(1)
	part := func(yield func(query.Doc) bool) error {
		go cancel()
		yield(source.docs[0])
		return nil
	}
	_, err := query.Run(ctx, scripted{source, []query.Part{part}}, api.QueryRequest{Text: endless}, func(api.Row) error { return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzRun(f *testing.F) {
	for _, e := range slices.Concat(sequenceExamples, csharpExamples, numberExamples, stringExamples, dateExamples, nullExamples, errorExamples) {
		f.Add(e.query)
	}
	source := shop()
	f.Fuzz(func(t *testing.T, text string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := query.Run(ctx, source, api.QueryRequest{Text: text, Parameters: parameters}, func(row api.Row) error {
			if !json.Valid(row.JSON) {
				t.Errorf("the row %s is not JSON", row.JSON)
			}
			return nil
		})
		_, listErr := query.List(ctx, source, api.ListRequest{Filter: api.Filter{Where: text}})
		for _, err := range []error{err, listErr} {
			if err != nil && !errors.Is(err, api.ErrInvalid) && ctx.Err() == nil {
				t.Error(err)
			}
		}
	})
}
