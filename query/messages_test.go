package query_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"corvid/api"
)

var errorExamples = []example{
	{``, `line 1, column 1: expected an expression, found the end of the query`},
	{"Orders\n  .Where(o => o.Freight > )", `line 2, column 27: expected an expression, found ")"`},
	{`Orders.Where(o => o.Freight > 1`, `column 32: expected "," or ")", found the end of the query`},
	{`Orders.Where(o => o.Freight = 1)`, `column 29: expected "," or ")", found "="; compare with "=="`},
	{`from o in Orders where o.Rare and true select o`, `found "and"; join conditions with "&&" or "||"`},
	{`from o in Orders where o.Rare`, `column 30: expected "select", "where"`},
	{`from o in Orders where select o`, `column 24: expected an expression, found "select"`},
	{`from o in Orders let o = 1 select o`, `the variable "o" is already defined`},
	{`"é" + "open`, `column 7: expected " to close this string`},
	{`"\d"`, `column 2: expected an escape`},
	{`$"{1 +}"`, `column 7: expected an expression, found "}"`},
	{`1 # 2`, `column 3: unexpected character '#'`},
	{`Orders.Select(o => new { o.Freight * 2 })`, `column 26: expected a name for this field`},
	{`Orders.Select(o => new { o.Id, o.ShipTo.Id })`, `the field "Id" is given twice`},
	{`Orders.Wher(o => true)`, `column 8: unknown method "Wher"; did you mean "Where"?`},
	{`Orders.Select(o => o.Company.tolower())`, `did you mean "ToLower"?`},
	{`Orders.Select(o => o.Company.Length())`, `Length is a property`},
	{`Math.Rond(1)`, `Math has no method "Rond"; did you mean "Round"?`},
	{`Mth.Round(1)`, `unknown name "Mth"; did you mean "Math"?`},
	{`DateTime.UtcNov`, `did you mean "UtcNow"?`},
	{`Orders.Where(o => x.Rare)`, `column 19: unknown name "x"; did you mean "o"?`},
	{`Orders.Where(o => Freight > 1)`, `for a field, write o.Freight`},
	{`Orders.Where(true)`, `column 14: expected a lambda`},
	{`Orders.Take()`, `Take takes 1 argument, not 0`},
	{`Orders.ThenBy(o => 1)`, `ThenBy must follow OrderBy`},
	{`Orders.Freight`, `try Select(x => x.Freight)`},
	{`docs[""]`, `the name of the collection is empty`},
	{`Orders.Take($lest)`, `column 13: the parameter $lest has no value; did you mean "least"?`},
	{`Orders.Take($broken)`, `the parameter $broken is not JSON`},

	{`Orders.Select(o => 1 / o.Lines.Count())`, `column 22: division by zero, in document "orders/3"`},
	{`Orders.OrderBy(o => o.Freight).Select(o => int.Parse(o.Company))`, `column 48: expected the text of a number, found the string "companies/1", in document "orders/3"`},
	{`Orders.Where(o => o.Freight)`, `expected true or false, found a number, in document "orders/1"`},
	{`Orders.Sum(o => o.Company)`, `column 8: expected a number, found the string "companies/1", in document "orders/1"`},
	{`Orders.Select(o => o.Freight.Any())`, `expected a sequence, found a number`},
	{`Orders.Select(o => o.Lines.First())`, `there is no such element; the method that ends in OrDefault gives null instead, in document "orders/3"`},
	{`Orders.Single()`, `expected a single element, found more`},
	{`new DateTime(2023, 2, 29)`, `there is no such date`},
	{`DateTime.MaxValue.AddDays(1)`, `outside the years 1 to 9999`},
	{`"abc".Substring(2, 5)`, `past the end of the string`},
	{`Numbers.Select(n => n.Huge + 1)`, `more digits than the limit`},
}

func checkErrors(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		_, _, err := rowsOf(t, shop(), api.QueryRequest{Text: e.query, Parameters: parameters})
		var positioned *api.SyntaxError
		if !errors.As(err, &positioned) || !strings.Contains(err.Error(), e.want) {
			t.Errorf("%.200s\n got %v\nwant %s", e.query, err, e.want)
		}
	}
}

func TestErrorsSayWhereAndWhat(t *testing.T) { checkErrors(t, errorExamples) }

func TestRunawayQueriesStop(t *testing.T) {
	const memory, depth = "more memory than the limit", "deeper than the limit"
	checkErrors(t, []example{
		{`Enumerable.Range(0, 2000000000).Count()`, memory},
		{`"".PadLeft(2000000000)`, memory},
		{`Enumerable.Range(0, 40).Aggregate("ab", (s, i) => s + s)`, memory},
		{`Enumerable.Range(0, 99).Aggregate(0, (x, i) => new[] { x, x })`, memory},
		{`Enumerable.Range(0, 999).Aggregate(0, (x, i) => new[] { x })`, depth},
		{`Enumerable.Range(0, 99).Aggregate(3, (x, i) => x * x)`, "more digits than the limit"},
		{`Enumerable.Range(0, 9999).SelectMany(a => Enumerable.Range(a, 9999).Take(1))`, memory},
		{strings.Repeat("(", 100_000), depth},
		{strings.Repeat("!", 100_000), depth},
		{strings.Repeat(`$"{`, 100_000), depth},
		{"Orders" + strings.Repeat(".Skip(0)", api.MaxQueryDepth), depth},
		{"1" + strings.Repeat("+1", 100_000), "operators in a row"},
	})
	checkAnswers(t, shop(), []example{{"0" + strings.Repeat("+1", 5000), "5000"}})

	_, _, err := rowsOf(t, shop(), api.QueryRequest{Text: "Orders" + strings.Repeat(" ", api.MaxQueryBytes)})
	if limit := (*api.LimitError)(nil); !errors.As(err, &limit) {
		t.Errorf("a text past the limit gave %v", err)
	}
}

func TestWarnings(t *testing.T) {
	for _, e := range []example{
		{`Ordrs.Count()`, `[line 1, column 1: there is no collection "Ordrs"; did you mean "Orders"?]`},
		{`Orders.Where(o => o.Frieght > 1)`, `[line 1, column 21: no document in Orders has the field "Frieght"; did you mean "Freight"?]`},
		{`docs.Select(o => o.freight)`, `[line 1, column 20: no document has the field "freight"; did you mean "Freight"?]`},
		{`Orders.Where(o => o.ShipTo.Contry.Length > 1)`, `[line 1, column 28: no document in Orders has the field "ShipTo.Contry"; did you mean "Country"?]`},
		{`Orders.Where(o => o.Lines.Any(l => l.Quantiy > 1))`, `[line 1, column 38: no document in Orders has the field "Lines[].Quantiy"; did you mean "Quantity"?]`},
		{`Orders.Select(o => o.Lines.Product)`, `[line 1, column 28: no document in Orders has the field "Lines.Product"; Lines is an array, so try Any or Select, or in RQL Lines[].Product]`},
		{`Orders.Select(o => o.OrderedAt.Yeer)`, `[line 1, column 32: no document in Orders has the field "OrderedAt.Yeer"; did you mean "Year"?]`},
		{`from o in Orders let s = o.ShipTo group s by 1 into g select g.Max(x => x.Cty)`,
			`[line 1, column 75: no document in Orders has the field "ShipTo.Cty"; did you mean "City"?]`},
		{`Orders.Select(o => new { o.Company }).Where(x => x.Compny == "")`, `[line 1, column 52: the rows have no field "Compny"; did you mean "Company"?]`},
		{`Orders.GroupBy(o => 1).Select(g => g.key)`, `[line 1, column 38: a sequence has no field "key"; did you mean "Key"?]`},
		{`Orders.Where(o => false && o.Zebra)`, `[line 1, column 30: no document in Orders has the field "Zebra"]`},
		{`Orders.Select(o => LoadDocument(o.Company).Nane)`, `[line 1, column 44: nothing that was read has the field "Nane"; did you mean "Name"?]`},
		{`from Orders include Compny`, `[line 1, column 21: nothing that was read has the field "Compny"; did you mean "Company"?]`},
		{`Orders.Select(o => LoadDocument(o.Company, "Compnies"))`, `[line 1, column 44: there is no collection "Compnies"; did you mean "Companies"?]`},
		{`from index 'Raven/DocumentsByEntityName' where Tag = 'Ordrs'`, `[line 1, column 54: there is no collection "Ordrs"; did you mean "Orders"?]`},
		{`Orders.Take(1).Select(o => o.Rare)`, `[]`},
		{`Orders.Where(o => false && o.Lines.Any(l => l.Product == ""))`, `[]`},
	} {
		_, result, err := rowsOf(t, shop(), api.QueryRequest{Text: e.query})
		if got := fmt.Sprint(result.Warnings); err != nil || got != e.want {
			t.Errorf("%s\n got %s, %v\nwant %s", e.query, got, err, e.want)
		}
	}
}
