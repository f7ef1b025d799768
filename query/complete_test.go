package query_test

import (
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/query"
)

// The cursor is at "‸", or else at the end. What is wanted is the first items, or none.
var completionExamples = []example{
	{`Ord`, `Orders`},
	{`docs.`, `Orders Companies Numbers Where`},
	{`Collection("@`, `@hilo`},
	{`Index("`, `Orders/Totals`},
	{`Orders.`, `Where OrderBy`},
	{`Orders.Where(o => `, `o Orders`},
	{`Orders.Where(o => o.`, `Company OrderedAt`},
	{`Orders.Where(o => o.ship‸X > 1)`, `ShippedAt ShipTo`},
	{`Orders.Where(o => o.frt`, `Freight`},
	{`Orders.Where(o => o.t`, `Tags OrderedAt`},
	{`Orders.Where(o => o.ShipTo?.City.St`, `StartsWith`},
	{`Orders.Where(o => o["ShipTo"]["`, `City Country`},
	{`Orders.Where(o => o.OrderedAt.`, `Year Month`},
	{`Orders.Where(o => o.Freight > 1 && o.Lines.Any(l => l.`, `Product Quantity PricePerUnit`},
	{`Orders.Where(o => o.Lines.Any(l => l.Quantity > 1) && o.Lines.First().P`, `Product PricePerUnit`},
	{`Orders.SelectMany(o => o.Lines, (o, l) => l.Q`, `Quantity`},
	{`Orders.Select(o => new { o.ShipTo.City, To = o.ShipTo }).Where(r => r.`, `City To`},
	{`Orders.GroupBy(o => o.ShipTo).Select(g => g.Key.`, `City Country`},
	{`Orders.GroupBy(o => o.ShipTo).Select(g => g.Sum(o => o.F`, `Freight`},
	{`Orders.Join(Companies, o => o.Company, c => c.`, `Name Phones`},
	{`Orders.Select(o => LoadDocument(o.Company).`, `Name Phones`},
	{`Orders.Where(o => Math.Ro`, `Round`},
	{`from o `, `in`},
	{`from o in docs.Orders `, `where select`},
	{`from o in docs.Orders from l in o.Lines let to = o.ShipTo select new { l.Product, to.`, `City Country`},
	{`from o in Orders group o.ShipTo by o.Company into g select g.First().`, `City Country`},
	{`from o in Orders orderby o.Freight d`, `descending`},
	{`Index("Orders/Totals").Where(e => e.`, `Total Notes`},
	{`Index("Orders/Totals").Where(e => e.Total > 1).Select(o => o.`, `Company`},
	{`from e in Index("Orders/Totals") where e.`, `Total Notes`},
	{`Orders.Where(o => o.Company == "o.`, ``},
	{`Orders // o.`, ``},

	{`from `, `Orders Companies Numbers '@hilo' index`},
	{`from 'Co`, `Companies`},
	{`from index `, `'Orders/Totals'`},
	{`from index 'tot‸' where`, `Orders/Totals`},
	{`from index 'Orders/Totals' where `, `Total Notes search`},
	{`from Orders w`, `where`},
	{`from Orders where `, `Company OrderedAt`},
	{`from Orders where city`, `ShipTo.City`},
	{`from Orders where quan`, `Lines[].Quantity`},
	{`from Orders as o where o.Lines[].`, `Product Quantity`},
	{`from Orders where Lines.P`, `[].Product [].PricePerUnit`},
	{`from Orders where startsWith(ShipTo.`, `City Country`},
	{`from Orders where Freight `, `in between`},
	{`from Orders where Freight = `, `true false null`},
	{`from Orders where Company = '`, ``},
	{`from Orders where Freight > 1 `, `and or group by`},
	{`from Orders order `, `by`},
	{`from Orders order by Freight as `, `long double`},
	{`from Orders group by Company select su`, `sum`},
	{`from Orders o select c.‸ load o.Company as c`, `Name Phones`},
	{`from Orders o select { To: o.ShipTo.`, `City Country`},
	{`from Orders update { this.Fr`, `Freight`},
}

func completing(t testing.TB) query.Source {
	return withUnkeyedIndex(t, shop(), "Orders/Totals", `docs.Orders.Select(o => new { Total = o.Freight, Notes = o.Tags })`)
}

func completionsAt(t *testing.T, source query.Source, marked string) (text string, found api.Completions) {
	t.Helper()
	before, after, _ := strings.Cut(marked, "‸")
	found, err := query.Complete(t.Context(), source, before+after, len(before))
	if err != nil {
		t.Fatal(err)
	}
	return before + after, found
}

func TestCompletion(t *testing.T) {
	source := completing(t)
	for _, e := range completionExamples {
		_, found := completionsAt(t, source, e.query)
		got := ""
		for _, item := range found.Items {
			got += item.Text + " "
		}
		if got != e.want && !strings.HasPrefix(got, e.want+" ") {
			t.Errorf("%s\n got %.100s\nwant %s", e.query, got, e.want)
		}
	}
}

func TestCompletionReplacesTheWord(t *testing.T) {
	for _, e := range []example{
		{`Orders.Where(o => o.Fr‸ieght > 1)`, `Orders.Where(o => o.Freight > 1) field number`},
		{`Orders.Where(o => o.Shipp`, `Orders.Where(o => o.ShippedAt field date or null`},
		{`Index("Orders/‸X").Take(1)`, `Index("Orders/Totals").Take(1) index Total, Notes`},
		{`from Orders where Lines.Q`, `from Orders where Lines[].Quantity field number`},
		{`from Orders where Ta`, `from Orders where Tags field string[]`},
		{`from Orders where fuzz`, `from Orders where fuzzy method function`},
		{`from Orders where proxi`, `from Orders where proximity method function`},
		{`from co`, `from Companies collection 2 documents`},
	} {
		text, found := completionsAt(t, completing(t), e.query)
		best := found.Items[0]
		if got := text[:found.From] + best.Text + text[found.To:] + " " + best.Kind + " " + best.Detail; got != e.want {
			t.Errorf("%s\n got %s\nwant %s", e.query, got, e.want)
		}
	}
}

func TestCompletionOffersOnlyWhatTheEvaluatorKnows(t *testing.T) {
	for _, start := range []string{`Orders.`, `Orders.First().Company.`, `Orders.First().OrderedAt.`, `Orders.First().ShipTo.`, ``} {
		_, found := completionsAt(t, shop(), start)
		for _, item := range found.Items {
			_, _, err := rowsOf(t, shop(), api.QueryRequest{Text: start + item.Text + "()"})
			if item.Kind == "method" && err != nil && strings.Contains(err.Error(), "unknown") {
				t.Errorf("%s%s: %v", start, item.Text, err)
			}
		}
	}
}

func TestCompletionSamplesAllOverACollection(t *testing.T) {
	source := &memory{partSize: 100}
	for range 20_000 {
		source.put("Logs", "logs/old", `{Old:1}`)
	}
	source.put("Logs", "logs/new", `{New:1}`)
	_, found := completionsAt(t, source, `Logs.Where(l => l.ne`)
	if read := source.read.Load(); read > 300 || found.Items[0].Text != "New" {
		t.Errorf("read %d documents and found %v", read, found.Items)
	}
}

func FuzzComplete(f *testing.F) {
	for _, e := range slices.Concat(completionExamples, rqlClauses, sequenceExamples) {
		f.Add(e.query)
	}
	source := completing(f)
	f.Fuzz(func(t *testing.T, text string) {
		for offset := range min(len(text), 300) + 1 {
			found, err := query.Complete(t.Context(), source, text, offset)
			if err != nil || found.From < 0 || found.From > offset || found.To < offset || found.To > len(text) {
				t.Fatalf("at %d: from %d to %d, %v", offset, found.From, found.To, err)
			}
		}
	})
}
