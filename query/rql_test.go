package query_test

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/query"
	"corvid/query/internal/rql"
)

var rqlConditions = []example{
	{`from Orders`, `orders/1 orders/2 orders/3 orders/10`},
	{`/* all */ FROM 'orders' o // of them` + "\n" + `WHERE o.Freight >= $least;`, `orders/2 orders/10`},
	{`from @all_docs where exists(Name)`, `companies/1 companies/2`},
	{`from @hilo`, `Raven/Hilo/orders`},
	{`from Orders where ShipTo.Country = $country`, `orders/1 orders/3`},
	{`from Orders where exact(ShipTo.Country == "FRANCE")`, `orders/3`},
	{`from Orders where 'ShipTo'."City" = 'K\u00f6ln'`, `orders/2`},
	{`from Orders where ShipTo.Country != 'France'`, `orders/2`},
	{`from Orders where not ShipTo.Country = 'France'`, `orders/2 orders/10`},
	{`from Orders where ShippedAt = null`, `orders/2`},
	{`from Orders where ShippedAt <> NULL`, `orders/1`},
	{`from Orders where true and not exists(ShippedAt)`, `orders/3 orders/10`},
	{`from Orders where Freight > -1 and Freight < 10.1 or Rare = true`, `orders/3 orders/10`},
	{`from Orders where (Freight < 1 or Freight > 200) and not (Company = 'companies/2' or false)`, `orders/3`},
	{`from Orders where Freight between 10.1 and 150`, `orders/1 orders/10`},
	{`from Orders where OrderedAt between '2024' and '2024-02'`, `orders/1`},
	{`from Orders where OrderedAt.Year = 2023`, `orders/3`},
	{`from Orders where Lines.Count = 2 or ShipTo.City.Length = 5`, `orders/1 orders/3`},
	{`from Orders where Tags = 'gift'`, `orders/1`},
	{`from Orders where Tags[] in ('gift', 5)`, `orders/1`},
	{`from Orders where Lines[].Product = 'Jam' and Lines[].Quantity > 20`, `orders/1`},
	{`from Orders where Lines[].Quantity between 3 and 20`, `orders/2`},
	{`from Orders where Lines[1].Product = 'Jam'`, `orders/1`},
	{`from Orders where exists(Lines[].Product)`, `orders/1 orders/2`},
	{`from Orders where Lines[].Product all in ('tea', 'jam')`, `orders/1`},
	{`from Orders where ShipTo.Country all in ($country)`, `orders/1 orders/3`},
	{`from Orders where Company not in ('companies/1', 'companies/2')`, `orders/10`},
	{`from Orders where Company in ()`, ``},
	{`from Orders where id() = 'ORDERS/2'`, `orders/2`},
	{`from Orders as o where id(o) in ($ids)`, `orders/2 orders/3`},
	{`from Orders where startsWith(id(), 'orders/1') and id() != 'orders/1'`, `orders/10`},
	{`from Orders where STARTSWITH(ShipTo.City, 'ly') or endsWith(ShipTo.City, 'IS')`, `orders/1 orders/3`},
	{`from Orders where startsWith(Freight, '1') or regex(Lines, '.') or Company > 5`, ``},
	{`from Orders where regex(ShipTo.City, '^[lp]\w+$')`, `orders/1 orders/3`},
	{`from Orders where exact(regex(ShipTo.City, '^[lP]'))`, `orders/3`},
	{`from Companies where search(Name, 'roux kauf*')`, `companies/1 companies/2`},
	{`from Companies where search(Name, 'roux épicerie', AND) or search(Name, 'roux kaufhaus', and)`, `companies/1`},
	{`from Orders where intersect(boost(Freight > 1, 2.5), Company = 'companies/1')`, `orders/1`},
	{`from Orders where lucene(ShipTo.City, 'L?on OR P*s')`, `orders/1 orders/3`},
	{`from Orders where lucene(ShipTo.Country, $country)`, `orders/1 orders/3`},
	{`from Companies where '@metadata'.'@last-modified' > '2024-05-01' and @metadata.@id = 'companies/2'`, `companies/2`},
	{`from Numbers where Big = 9007199254740993 and Text = 'a\tb!' and Text != 'it''s'`, `numbers/1`},
}

var rqlClauses = []example{
	{`from Orders order by Freight`, `orders/3 orders/1 orders/10 orders/2`},
	{`from Orders order by Company desc, Freight as double ascending`, `orders/10 orders/2 orders/3 orders/1`},
	{`from Orders order by Freight as long desc limit 1`, `orders/2`},
	{`from Orders order by Freight as string`, `orders/3 orders/1 orders/10 orders/2`},
	{`from Orders order by id() as string`, `orders/1 orders/10 orders/2 orders/3`},
	{`from Orders order by id() as alphaNumeric desc`, `orders/10 orders/3 orders/2 orders/1`},
	{`from Orders limit 1, 2`, `orders/2 orders/3`},
	{`from Orders limit 2 offset 1`, `orders/2 orders/3`},
	{`from Orders offset 3`, `orders/10`},
	{`from Orders limit 0, $least`, `orders/1 orders/2 orders/3 orders/10`},
	{`from Companies select *`, `companies/1 companies/2`},
	{`from Companies c select c`, `companies/1 companies/2`},
	{`from Orders o select o.ShipTo.City, Freight as 'the cost', id(), 1 as One limit 1`,
		`{"ShipTo.City":"Lyon","the cost":10.10,"id()":"orders/1","One":1}`},
	{`from Orders select Lines[].Product as Products, Tags[] as Tags limit 1`, `{"Products":["Tea","Jam"],"Tags":["rush","Gift"]}`},
	{`from Orders select Freight as Company order by Company desc limit 1`, `{"Company":200.2}`},
	{`from Orders as o order by o.Company desc select Freight as Company limit 1`, `{"Company":150}`},
	{`from Orders order by Freight select distinct Company limit 1, 5`, `{"Company":"companies/3"} {"Company":"companies/2"}`},
	{`from Orders as o where Freight > 100 load o.Company as c select c.Name`, `{"Name":"Kaufhaus"} {"Name":null}`},
	{`from Orders load Company as c select c limit 2`, `companies/1 companies/2`},
	{`from Orders o load Company as c filter c.Name = 'Kaufhaus'`, `orders/2`},
	{`from Orders filter Lines[].Quantity > Freight`, `orders/1`},
	{`from Orders order by Freight filter Company = 'companies/1' filter_limit 1`, `orders/3`},
	{`from Orders as o load Company as c select { To: c.Name + "}", Big: /}'/.test(o.Company) || o.Freight / 2 > $least } limit 1, 1`,
		`{"To":"Kaufhaus}","Big":true}`},
	{"from Orders as o select { // }\n Text: `${ {a: o.ShipTo.City}.a }}` } limit 1", `{"Text":"Lyon}"}`},
	{"declare function lines(o) {\n var n = o.Lines.length\n return { n: n }\n}\nfrom Orders as o select lines(o) limit 2", `{"n":2} {"n":1}`},
	{`declare function rare(o) { return o.Rare } from Orders as o filter rare(o) select rare(o) as Is`, `{"Is":true}`},
}

var rqlGroups = []example{
	{`from 'Orders' group by Company where count() > 1 select key(), count() as count`, `{"Company":"companies/1","count":2}`},
	{`from Orders group by Company limit 1`, `{"Company":"companies/1","Count":2}`},
	{`from Orders group by Company where Total < 200 order by Total as double desc select Company, sum(Freight) as Total`,
		`{"Company":"companies/3","Total":150} {"Company":"companies/1","Total":10.4}`},
	{`from Orders group by Company where Count = 2 and Company != 'x' select sum(Lines[].Quantity) as Items, sum(Company), count(*)`,
		`{"Items":27,"Company":0,"Count":2}`},
	{`from Orders where Freight > 1 group by Company where Company = 'companies/1' select count()`, `{"Count":1}`},
	{`from Orders group by Company, ShipTo.City as City order by City desc select key(), City limit 1`,
		`{"Key":{"Company":"companies/1","City":"Paris"},"City":"Paris"}`},
	{`from Orders group by Lines[].Product order by count() select Lines[].Product as Name, sum(Lines[].Quantity) as Sold`,
		`{"Name":"Jam","Sold":2} {"Name":"Tea","Sold":30}`},
	{`from Orders group by Lines[].Product, Lines[].Quantity, Company where Lines[].Quantity = 2 select Lines[].Product as Name`, `{"Name":"Jam"}`},
	{`from Orders group by Tags[] select key() as Tag`, `{"Tag":"rush"} {"Tag":"Gift"}`},
	{`from Orders group by array(Lines[].Product) select key() as Products, count()`,
		`{"Products":["Tea","Jam"],"Count":1} {"Products":["Tea"],"Count":1} {"Products":[],"Count":2}`},
	{`from Orders group by OrderedAt.Year filter count() = 3 select key() as Year`, `{"Year":2024}`},
}

var rqlErrors = []example{
	{`from`, `line 1, column 5: expected a collection`},
	{"from Orders\nwher Freight > 1", `line 2, column 1: expected a clause such as "where", "order by" or "select", found "wher"; did you mean "where"?`},
	{`from Orders where Freight betwn 1 and 2`, `did you mean "between"?`},
	{`from Orders where Freight > 1 && Freight < 2`, `join conditions with "and" or "or"`},
	{`from Orders where Company = Roux`, `column 29: expected a value or a parameter, found "Roux"`},
	{`from Orders where Company = 'Roux`, `expected ' to close this string`},
	{`from Orders where startWith(Company, 'c')`, `unknown function "startWith"; did you mean "startsWith"?`},
	{`from Orders where startsWith(Company)`, `startsWith takes 2 arguments, not 1`},
	{`from Orders where lucene(Company, 'a AND (b')`, `column 44: expected ")"`},
	{`from Orders where Freight = $missing`, `missing`},
	{`from Orders order by Freight as dubble`, `did you mean "double"?`},
	{`from Orders select Freight * 2`, `RQL computes only in JavaScript`},
	{`from Orders select Freight, Company as Freight`, `the field "Freight" is given twice`},
	{`from Orders select count()`, `count() needs a "group by"`},
	{`from Orders select { A: 1 }`, `JavaScript needs a name for the document`},
	{`from Orders o select { A: (1 }`, `column 30: expected ")" in the JavaScript`},
	{`from Orders limit 1 limit 2`, `the clause "limit" is given twice`},
	{`from Orders limit -1`, `expected a whole number`},
	{`from Orders group by Company select Freight`, `"Freight" is neither a key`},
	{`from Orders group by Company where Cont > 1`, `did you mean "Count"?`},
	{`from Orders group by Company select avg(Freight)`, `unknown function "avg"`},
	{`from Orders group by Company include Company`, `cannot have both "group" and "include"`},
	{`from Orders where spatial.within(spatial.point(A, B), spatial.circle(1, 2, 3))`, `spatial queries are not supported`},
	{`from Orders select facet(Company)`, `facets are not supported`},
	{`from Orders include counters('Likes')`, `counters are not supported`},
	{`from Orders select timeseries(from Rates)`, `time series are not supported`},
	{`from Orders where fuzzy(Company > 'a', 0.5)`, `expected an equality`},
	{`from Orders where ` + strings.Repeat("not (", 1000), `deeper than the limit`},
	{`from Orders where ` + strings.Repeat("exact(", 1000), `deeper than the limit`},
	{`from Orders where a` + strings.Repeat(".a", 1000), `deeper than the limit`},
}

func TestRQL(t *testing.T) {
	checkAnswers(t, shop(), slices.Concat(rqlConditions, rqlClauses, rqlGroups))
	checkErrors(t, rqlErrors)
}

func TestRQLTakesLongConditions(t *testing.T) {
	checkAnswers(t, shop(), []example{{"from Orders where " + strings.Repeat("Freight = 1 or ", 20_000) + "Freight = 150", "orders/10"}})
}

func TestRQLLimitOfNullIsNone(t *testing.T) {
	given := map[string]json.RawMessage{"p0": []byte(`1`), "p1": []byte(`null`)}
	rows, _, err := rowsOf(t, shop(), api.QueryRequest{Text: `from 'Companies' limit $p0, $p1`, Parameters: given})
	if err != nil || summary(rows) != "companies/2" {
		t.Errorf("got %s, %v", summary(rows), err)
	}
}

func TestRQLRandomOrderFollowsItsSeed(t *testing.T) {
	source := orders(50)
	shuffle := func(text string) string {
		rows, _, err := rowsOf(t, source, api.QueryRequest{Text: text})
		if err != nil || len(rows) != 50 {
			t.Fatalf("%s: %d rows, %v", text, len(rows), err)
		}
		return summary(rows)
	}
	first, again := shuffle(`from Orders order by random('a')`), shuffle(`from Orders order by random('a')`)
	if first != again || first == shuffle(`from Orders order by random('b')`) || first == shuffle(`from Orders order by random()`) {
		t.Errorf("the order %s does not depend on just the seed", first)
	}
}

func TestRQLIncludes(t *testing.T) {
	for _, text := range []string{`from Orders include Company limit 2`, `from Orders o select Freight include 'Company', o.Tags[] limit 2`} {
		_, result, err := rowsOf(t, shop(), api.QueryRequest{Text: text})
		var ids []string
		for _, included := range result.Includes {
			ids = append(ids, included.ID)
		}
		if err != nil || !slices.Equal(ids, []string{"companies/1", "companies/2"}) {
			t.Errorf("%s: included %v, %v", text, ids, err)
		}
	}
}

func TestRQLIsToldFromLINQ(t *testing.T) {
	for text, want := range map[string]bool{
		`from Orders`: true, "// note\nFROM 'Orders'": true, `from Orders where Name in ('a')`: true, `from Orders o where a in (1)`: true,
		`from index 'X'`: true, `declare function f() {}`: true, `from 'Ord`: true,
		`from o in Orders select o`: false, `from Shop.Order o in Orders select o`: false, `from List<int>[] o in X select o`: false,
		`Orders.Count()`: false, ``: false,
	} {
		if rql.Is(text) != want {
			t.Errorf("%s: want RQL to be %v", text, want)
		}
	}
}

func TestRQLUpdate(t *testing.T) {
	const text = `declare function f() { return '}' } from Orders as o where Freight > 1 load o.Company as c update { o.A = f() }`
	parsed, err := rql.Parse(text, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	selection, err := rql.Print(parsed.Tree, nil)
	u := parsed.Update
	got := []string{selection, u.Alias, u.Loads[0].Name, u.Functions[0].Source, u.Body.Source, text[u.Body.Pos():]}
	want := []string{`from Orders where Freight > 1`, "o", "c", `function f() { return '}' }`, ` o.A = f() `, ` o.A = f() }`}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// checkRoundTrip runs a query and then its RQL, which it returns, and wants the same rows.
func checkRoundTrip(t *testing.T, source query.Source, req api.QueryRequest) api.Plan {
	t.Helper()
	req.Explain, req.Parameters = true, parameters
	want, result, err := rowsOf(t, source, req)
	if err != nil {
		t.Errorf("%s: %v", req.Text, err)
		return api.Plan{}
	}
	if printed := result.Plan.RQL; printed != "" {
		got, _, err := rowsOf(t, source, api.QueryRequest{Text: printed, Parameters: parameters})
		if err != nil || summary(got) != summary(want) && !strings.Contains(printed, " // ") {
			t.Errorf("%s\n  as %s\n got %s, %v\nwant %s", req.Text, printed, summary(got), err, summary(want))
		}
	}
	return *result.Plan
}

func TestRQLPrintsAsItself(t *testing.T) {
	for _, e := range slices.Concat(rqlConditions, rqlClauses, rqlGroups) {
		if plan := checkRoundTrip(t, shop(), api.QueryRequest{Text: e.query}); plan.RQL == "" {
			t.Errorf("%s: %s", e.query, plan.NoRQL)
		}
	}
}

func TestLINQPrintsAsRQL(t *testing.T) {
	for _, e := range []example{
		{`docs.Orders.Where(o => 100 < o.Freight && (o.Rare || o.ShipTo.City.StartsWith("K"))).Skip(1).Take(2)`,
			`from Orders where Freight > 100 and (Rare = true or startsWith(ShipTo.City, 'K')) limit 1, 2`},
		{`Orders.Where(o => o.ShippedAt == null)`, `from Orders where ShippedAt = null or not exists(ShippedAt)`},
		{`Orders.Where(o => o.ShipTo.City != "Lyon")`, `from Orders where true and not ShipTo.City = 'Lyon'`},
		{`Orders.Where(o => o.Lines.Any(l => l.Quantity > 20 || l.Product == "x"))`, `from Orders where Lines[].Quantity > 20 or Lines[].Product = 'x'`},
		{`Orders.Where(o => o.Lines.Any(l => l.Quantity > 2 && l.Quantity < 25))`, `from Orders where lucene(Lines[].Quantity, '{Dx2 TO Dx25}')`},
		{`Orders.Where(o => o.OrderedAt >= new DateTime(2024, 2, 1) && $ids.Contains(Id(o)))`,
			`from Orders where OrderedAt >= '2024-02-01T00:00:00.0000000' and id() in ($ids)`},
		{`Orders.OrderBy(o => o.Freight).OrderByDescending(o => o.Company).Include(o => o.Company)`, `from Orders order by Company desc, Freight include Company`},
		{`from o in Orders let to = o.ShipTo where to.City != null select new { to.City, o.Freight }`,
			`from Orders where ShipTo.City != null select ShipTo.City as City, Freight`},
		{`Orders.Select(o => new { LoadDocument(o.Company).Name })`, `from Orders as d load d.Company as l1 select l1.Name`},
		{`from o in Orders from l in o.Lines group l by l.Product into g where g.Count() > 1 select new { g.Key, Sold = g.Sum(l => l.Quantity) }`,
			`from Orders group by Lines[].Product where count() > 1 select Lines[].Product as Key, sum(Lines[].Quantity) as Sold`},
		{`Orders.Count(o => o.ShippedAt.HasValue)`, `from Orders where ShippedAt != null // the answer is the number of rows`},
		{`Orders.OrderBy(o => o.Freight).First(o => o.Lines.Count() > 1)`, `from Orders where Lines.Count > 1 order by Freight limit 1`},
		{`Orders.Any(o => o.Company.ToLower() == "a")`, `from Orders where Company = 'a' limit 1 // the answer is whether there is a row`},
		{`Orders.Where(o => Regex.IsMatch(o.Company, "^COMP", RegexOptions.IgnoreCase))`, `from Orders where regex(Company, '^COMP')`},
		{`Orders.Where(o => Regex.IsMatch(o.Company, "^COMP", RegexOptions.None))`, `from Orders where exact(regex(Company, '^COMP'))`},
		{`Orders.Sum(o => o.Freight)`, `from Orders select Freight // the answer is the sum of the values`},
		{`Orders.Select(o => o.Company).Distinct()`, `from Orders select distinct Company // each value comes in an object`},
		{`Orders.Where(o => string.IsNullOrEmpty(o.ShippedAt))`, `from Orders where ShippedAt = '' or ShippedAt = null or not exists(ShippedAt)`},
		{`Orders.Where(o => o.OrderedAt > DateTime.Parse("2024-02-06").AddDays(-5))`, `from Orders where OrderedAt > '2024-02-01T00:00:00.0000000'`},

		{`Orders.Where(o => Regex.IsMatch(o.Company, "^COMP", true ? RegexOptions.IgnoreCase : RegexOptions.None))`,
			`RQL cannot match with any option but RegexOptions.IgnoreCase or RegexOptions.None`},
		{`Orders.Take(2).Where(o => o.Rare)`, `RQL cannot apply a condition after Skip or Take`},
		{`Orders.Where(o => o.Lines.Any(l => l.Quantity > 20 && l.Product == "Jam"))`, `RQL cannot hold several conditions for the same element of an array`},
	} {
		if plan := checkRoundTrip(t, shop(), api.QueryRequest{Text: e.query}); plan.RQL+plan.NoRQL != e.want {
			t.Errorf("%s\n got %s\nwant %s", e.query, plan.RQL+plan.NoRQL, e.want)
		}
	}
	for _, e := range slices.Concat(sequenceExamples, stringExamples, dateExamples, nullExamples, csharpExamples) {
		checkRoundTrip(t, shop(), api.QueryRequest{Text: e.query})
	}
}

// checkAnyText wants valid rows and RQL that parses, or else an error that blames the text.
func checkAnyText(t *testing.T, source query.Source, req api.QueryRequest) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	req.Explain, req.Parameters = true, parameters
	result, err := query.Run(ctx, source, req, func(row api.Row) error {
		if !json.Valid(row.JSON) {
			t.Errorf("the row %s is not JSON", row.JSON)
		}
		return nil
	})
	if err == nil && result.Plan.RQL != "" {
		if _, err := rql.Parse(result.Plan.RQL, nil, nil); err != nil && !strings.Contains(err.Error(), "limit of") {
			t.Errorf("printed as %s: %v", result.Plan.RQL, err)
		}
	}
	if err != nil && !errors.Is(err, api.ErrInvalid) && !errors.Is(err, api.ErrNotFound) && ctx.Err() == nil {
		t.Error(err)
	}
}

func FuzzRQL(f *testing.F) {
	for _, e := range slices.Concat(rqlConditions, rqlClauses, rqlGroups, rqlErrors) {
		f.Add(e.query)
	}
	source := shop()
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, source, api.QueryRequest{Text: text}) })
}
