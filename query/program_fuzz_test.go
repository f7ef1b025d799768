package query_test

import (
	"errors"
	"testing"

	"corvid/api"
	"corvid/query"
)

// FuzzDefinition compiles any text as an index and as a transformer.
func FuzzDefinition(f *testing.F) {
	f.Add("from o in docs.Orders from l in o.Lines select new { l.Product, N = 1 }",
		"from r in results group r by r.Product into g select new { Product = g.Key, N = g.Sum(x => x.N) }", "by/{Product}/{N:yyyy}")
	f.Add(`docs.Orders.Select(o => new { Name = LoadDocument(o.Company, "Companies").Name, _ = o.Tags.Select(t => CreateField(t, 1)) })`, "", "")
	f.Add("map('Orders', o => ({ Company: o.Company, N: 1 }))",
		"groupBy(x => x.Company).aggregate(g => ({ Company: g.key, N: g.values.reduce((n, v) => n + v.N, 0) }))", "")
	f.Fuzz(func(t *testing.T, mapText, reduce, pattern string) {
		definition := api.IndexDefinition{Name: "i", Maps: []string{mapText}, Reduce: reduce, ReferencePattern: pattern}
		if pattern != "" {
			definition.OutputCollection = "Results"
		}
		_, err := query.CompileIndex(definition)
		for _, err := range []error{err, query.CheckTransformer(reduce)} {
			if err != nil && !errors.Is(err, api.ErrInvalid) {
				t.Errorf("an error of no known kind: %v", err)
			}
		}
	})
}
