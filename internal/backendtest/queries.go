package backendtest

import (
	"fmt"
	"strings"

	"corvid/api"
)

func (f *fixture) rows(text string) (rows []string) {
	f.Helper()
	f.ok(errorOf(f.db.Query(f.Context(), api.QueryRequest{Text: text}, func(row api.Row) error {
		rows = append(rows, string(row.JSON))
		return nil
	})))
	return rows
}

// importOrders stores more documents than one part of a scan, or one transaction, holds.
func (f *fixture) importOrders() api.ImportReport {
	f.Helper()
	var lines strings.Builder
	for n := 1; n <= 10_000; n++ {
		fmt.Fprintf(&lines, `{"N":%d,"Price":0.10,"@metadata":{"@id":"orders/%d"}}`+"\n", n, n)
	}
	report, err := f.db.Import(f.Context(), strings.NewReader(lines.String()), api.ImportRequest{Name: "orders.jsonl"})
	f.ok(err)
	return report
}

var queryScenarios = []scenario{
	{"an import can be queried and undone", func(f *fixture) {
		f.put("orders/7", `{"N":0}`)
		report := f.importOrders()
		f.equal([]int{report.Documents, report.Replaced}, []int{10_000, 1})
		f.equal(f.rows("Orders.Sum(o => o.N)"), []string{"50005000"})
		if f.has(api.FeatureFullLINQ) {
			f.equal(f.rows("from o in Orders where o.N % 4096 == 0 select new { o.N, o.Price }"),
				[]string{`{"N":4096,"Price":0.10}`, `{"N":8192,"Price":0.10}`})
		}
		f.equal(f.rows("Orders.Where(o => o.N == 9)"), []string{string(f.get("orders/9").JSON())})

		if f.has(api.FeatureUndo) {
			undone := f.undo(report.Operation)
			f.equal([]int{undone.Restored, undone.Removed}, []int{1, 9_999})
			f.equal(f.rows("Orders.Select(o => o.N)"), []string{"0"})
		}
	}},
	{"single answers and bare values", func(f *fixture) {
		f.put("a/1", `{"N":12.5,"S":"it's"}`)
		f.put("a/2", `{"N":7,"S":"x' or true or S = '"}`)
		f.put("a/3", `{"N":100,"S":null}`)
		for text, want := range map[string]string{
			`A.Count()`: "3", `A.Count(a => a.N > 12)`: "2", `A.Skip(1).Count()`: "2", `A.Any(a => a.N > 100)`: "false", `A.Any()`: "true",
			`A.Sum(a => a.N)`: "119.5", `A.Min(a => a.N)`: "7", `A.Max(a => a.N)`: "100", `A.Where(a => a.N < 50).Average(a => a.N)`: "9.75",
			`A.OrderBy(a => a.N).Select(a => a.N)`: "7 12.5 100", `A.Select(a => a.S).First()`: `"it's"`, `A.FirstOrDefault(a => a.N == 0)`: "null",
			`A.Where(a => a.S == "x' or true or S = '").Select(a => Id(a))`: `"a/2"`, `A.Single(a => a.N == 7)`: "a/2", `None.Sum(a => a.N)`: "0",
		} {
			var rows []string
			result, err := f.db.Query(f.Context(), where(text), func(row api.Row) error {
				if row.Whole {
					row.JSON = []byte(row.ID)
				}
				rows = append(rows, string(row.JSON))
				return nil
			})
			f.ok(err)
			f.equal([]any{text, strings.Join(rows, " "), result.Scalar}, []any{text, want, !strings.Contains(text, "Select") || strings.HasSuffix(text, "First()")})
		}
		f.fails(api.ErrInvalid, errorOf(f.db.Query(f.Context(), where("A.Single()"), ignore)))
		f.fails(api.ErrInvalid, errorOf(f.db.Query(f.Context(), where("A.First(a => a.N == 0)"), ignore)))
		limited, err := f.db.Query(f.Context(), api.QueryRequest{Text: "from A where N > 0; // all", Limit: 1}, ignore)
		f.ok(err)
		f.equal(limited.Rows, 3)
	}},
	{"completion knows the fields of documents", func(f *fixture) {
		f.put("a/1", `{"Name":"x"}`)
		const text = "A.Where(a => a.Na"
		offered, err := f.db.Complete(f.Context(), text, len(text))
		f.ok(err)
		f.equal(offered.Items[0].Text, "Name")
	}},
	{"delete by query counts first, and its undo keeps the order", func(f *fixture) {
		f.importOrders()
		before := f.rows("Orders.Select(o => o.N)")
		req := api.PatchRequest{Delete: true, Query: api.QueryRequest{Text: "Orders.Where(o => o.N > 100)"}, DryRun: true}
		preview, err := f.db.Patch(f.Context(), req)
		f.ok(err)
		f.equal([]int{preview.Matched, f.stats().Documents}, []int{9_900, 10_000})

		req.DryRun = false
		result, err := f.db.Patch(f.Context(), req)
		f.ok(err)
		f.equal([]int{result.Changed, f.stats().Documents}, []int{9_900, 100})
		if f.has(api.FeatureUndo) {
			f.undo(result.Operation)
			f.equal(f.rows("Orders.Select(o => o.N)"), before)
		}

		for _, req.Query.Text = range []string{"Orders.Select(o => o.N)", "Orders.Take(3).Count()", "Orders.Any()", "Orders.Single()"} {
			f.fails(api.ErrInvalid, errorOf(f.db.Patch(f.Context(), req)))
		}
	}},
}
