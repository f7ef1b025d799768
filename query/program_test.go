package query_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"corvid/api"
	"corvid/query"
)

func workerOf(t *testing.T, source query.Source, definition api.IndexDefinition) *query.Worker {
	t.Helper()
	program, err := query.CompileIndex(definition)
	if err != nil {
		t.Fatalf("%v: %v", definition.Maps, err)
	}
	worker, err := program.NewWorker(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(worker.Close)
	return worker
}

func TestMapsAsPeopleHaveWrittenThem(t *testing.T) {
	source := shop()
	source.put("Posts", "posts/1", `{Title:"A",Next:"posts/2",Size:"12",Comments:[{By:"x",Comments:[{By:"y"}]}],Extra:{Colour:"red",Weight:2}}`)
	source.put("Posts", "posts/2", `{Title:"B",Next:"posts/1"}`)
	for _, c := range []struct{ id, source, want string }{
		{"orders/1", `from o in docs.Orders select new { o.ShipTo.City, o.Missing, o.ShippedAt.Year };`, `{"City":"Lyon","Year":2024}`},
		{"orders/1", `docs.Orders.SelectMany(o => o.Lines, (o, l) => new { o = o, l = l }).Where(this0 => this0.l.Quantity > 5)
			.Select(this0 => new { Id = Id(this0.o), P = this0.l.Product })`, `{"Id":"orders/1","P":"Tea"}`},
		{"orders/1", `docs.Orders.Select(o => new { T = Enumerable.Sum(o.Lines, l => ((decimal) l.Quantity)), K = o.__document_id })`, `{"T":27.0,"K":"orders/1"}`},
		{"orders/1", `docs.Orders.Select(o => new { N = DynamicEnumerable.Count(o.Lines.Select((Func<dynamic, dynamic>)(l => l.Product))) })`, `{"N":2}`},
		{"orders/1", `docs.Orders.Select(o => new { Q = new object[] { o.Company, o.ShipTo.City.Boost(2) } }.Boost(3))`, `{"Q":["companies/1","Lyon"]}`},
		{"orders/1", `from d in docs let m = d["@metadata"] where m["Raven-Entity-Name"] == "Orders"
			select new { Y = ((DateTime)m["Last-Modified"]).Year, C = this.MetadataFor(d).Value<string>("@collection") }`, `{"Y":2024,"C":"Orders"}`},
		{"orders/3", `from o in docs.WhereEntityIs("Invoices", "Orders") select new { Exact = o.ShipTo.Country == "France" }`, `{"Exact":false}`},
		{"orders/1", `from o in docs.Orders select new { this.LoadDocument(o.Company, "Companies").Name, No = LoadDocument(o.Company, "Orders").Name }`, `{"Name":"Épicerie Roux"}`},
		{"posts/1", `from p in docs.Posts from c in Recurse(p, x => x.Comments) where c.By != null select new { c.By }`, `{"By":"x"} {"By":"y"}`},
		{"posts/1", `from p in docs.Posts select new { Ring = Recurse(p, x => LoadDocument(x.Next)).Select(x => x.Title) }`, `{"Ring":["A","B"]}`},
		{"posts/1", `from p in docs.Posts select new { p.Title, _ = p.Extra.Select(x => CreateField("x_" + x.Key, x.Value, false, true)) }`, `{"Title":"A","x_Colour":"red","x_Weight":2}`},
		{"posts/1", `from p in docs.Posts select new { N = TryConvert<int>(p.Size), M = TryConvert<int>(p.Title) ?? -1 }`, `{"N":12,"M":-1}`},
		{"orders/1", `from o in docs.Orders select new { Sums = new[] { o.Freight * 10, o.Freight * 1.00 } }`, `{"Sums":[101.0,10.1]}`},
		{"posts/1", `from p in docs.Posts select new { N = AttachmentsFor(p).Count(), _ = CreateField("T", p.Title, stored: true) }`, `{"N":0,"T":"A"}`},
		{"posts/1", `map('Posts', p => ({ T: p.Title.toLowerCase(), N: load(p.Next, 'Posts').Title }))`, `{"T":"a","N":"B"}`},
	} {
		doc, _, _ := source.Load(c.id)
		var entries []string
		err := workerOf(t, source, api.IndexDefinition{Maps: []string{c.source}}).Map(string(doc.Stored), doc, func(entry []byte) { entries = append(entries, string(entry)) })
		if got := strings.Join(entries, " "); err != nil || got != c.want {
			t.Errorf("%s\n got %s, %v\nwant %s", c.source, got, err, c.want)
		}
	}
}

func TestFaultyDefinitionsSayWhy(t *testing.T) {
	const plain = "from o in docs.Orders select new { o.Company, Count = 1 }"
	for want, definition := range map[string]api.IndexDefinition{
		"needs a map":                {},
		"map 1: line 1, column 11":   {Maps: []string{"from o in 5 select new { o.A }"}},
		"choosing fields":            {Maps: []string{"docs.Orders.Where(o => o.A)"}},
		"cannot read the clock":      {Maps: []string{"from o in docs.Orders select new { Age = DateTime.UtcNow - o.At }"}},
		"use LoadDocument":           {Maps: []string{"from o in docs.Orders select new { N = docs.Companies.Count() }"}},
		"spatial":                    {Maps: []string{"from o in docs.Orders select new { P = CreateSpatialField(o.Lat, o.Lng) }"}},
		"a reduce must group":        {Maps: []string{plain}, Reduce: "from r in results select r"},
		"the fields that the maps":   {Maps: []string{plain}, Reduce: "from r in results group r by r.Company into g select new { Company = g.Key }"},
		`no analyzer "Klingon"`:      {Maps: []string{plain}, Fields: map[string]api.FieldOptions{"Company": {Analyzer: "Klingon"}}},
		`"Compny": the index has no`: {Maps: []string{plain}, Fields: map[string]api.FieldOptions{"Compny": {Indexing: api.IndexingSearch}}},
	} {
		if _, err := query.CompileIndex(definition); !errors.Is(err, api.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARunawayMapFailsItsDocumentOnly(t *testing.T) {
	source := shop()
	worker := workerOf(t, source, api.IndexDefinition{Maps: []string{
		"from o in docs.Orders from n in Enumerable.Range(0, o.Rare == true ? 100000 : 1) select new { n }",
	}})
	for _, id := range []string{"orders/10", "orders/1"} {
		doc, _, _ := source.Load(id)
		if err := worker.Map("Orders", doc, func([]byte) {}); errors.Is(err, api.ErrInvalid) != (id == "orders/10") {
			t.Errorf("%s: %v", id, err)
		}
	}
}

func TestKeysSortAsValuesDoAndReadBack(t *testing.T) {
	ascending := strings.Fields(`null false true -1e+300 -123.5 -12 -1.25 -1.2 -1e-300 0 1e-300 0.05 1 1.01 9 10 9007199254740992 9007199254740993 1e+300
		"2020-01-02T00:00:00.0000000" "2021-01-01T12:00:00.0000000" "" "a" "a\u0000" "ab" "é" "東"`)
	worker := workerOf(t, shop(), api.IndexDefinition{Maps: []string{"from d in docs select new { d.V }"}})
	var previous []byte
	for _, text := range ascending {
		worker.Keys(fmt.Appendf(nil, `{"V":%s}`, text), func(_ string, key []byte) {
			term, ok := query.TermOfKey(key)
			if bytes.Compare(previous, key) >= 0 || !ok || cmp.Compare(query.CompareTerms(term, []byte(text)), 0) != 0 {
				t.Errorf("%s has key %x after %x, which reads as %s", text, key, previous, term)
			}
			previous = bytes.Clone(key)
		})
	}
}

func TestAnalyzers(t *testing.T) {
	for analyzer, want := range map[string]string{
		"":        "bob running 3.5 köln e mail",
		"Simple":  "the bob s running köln e mail",
		"English": "bob run 3.5 köln e mail",
		"Lucene.Net.Analysis.WhitespaceAnalyzer, Lucene.Net": "The Bob's running 3.5 KÖLN e-mail",
	} {
		worker := workerOf(t, shop(), api.IndexDefinition{
			Maps:   []string{"from d in docs select new { d.V }"},
			Fields: map[string]api.FieldOptions{"V": {Indexing: api.IndexingSearch, Analyzer: analyzer}},
		})
		var words []string
		worker.Words([]byte(`{"V":["The Bob's running",3.5,{"In":"KÖLN e-mail"}]}`), func(_, word string) { words = append(words, word) })
		if got := strings.Join(words, " "); got != want {
			t.Errorf("%q: got %s, want %s", analyzer, got, want)
		}
	}
}
