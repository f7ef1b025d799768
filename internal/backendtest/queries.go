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
		f.equal(f.rows("from o in Orders where o.N % 4096 == 0 select new { o.N, o.Price }"),
			[]string{`{"N":4096,"Price":0.10}`, `{"N":8192,"Price":0.10}`})
		f.equal(f.rows("Orders.Where(o => o.N == 9)"), []string{string(f.get("orders/9").JSON())})

		undone := f.undo(report.Operation)
		f.equal([]int{undone.Restored, undone.Removed}, []int{1, 9_999})
		f.equal(f.rows("Orders.Select(o => o.N)"), []string{"0"})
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
		f.undo(result.Operation)
		f.equal(f.rows("Orders.Select(o => o.N)"), before)

		req.Query.Text = "Orders.Select(o => o.N)"
		f.fails(api.ErrInvalid, errorOf(f.db.Patch(f.Context(), req)))
	}},
}
