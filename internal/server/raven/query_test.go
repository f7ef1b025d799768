package raven_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/rows"
	"corvid/internal/server"
)

const (
	ordersByProduct = `{"Name":"Orders/ByProduct","Maps":["from o in docs.Orders from l in o.Lines select new { l.Product, o.Note, Twice = o.Freight * 2 }"],` +
		`"Fields":{"Note":{"Indexing":"Search"},"Twice":{"Storage":"Yes"}}}`
	ordersByCompany = `{"Name":"Orders/ByCompany","Maps":["map('Orders', o => ({ Company: o.Company, Count: 1 }))"],` +
		`"Reduce":"groupBy(r => r.Company).aggregate(g => ({ Company: g.key, Count: g.values.reduce((n, r) => n + r.Count, 0) }))"}`
)

func newShop(t *testing.T, indexes ...string) plainClient {
	c := newPlainClient(t, server.Options{})
	c.store("companies/1", `{"Name":"Roux"}`)
	c.store("orders/1", `{"Company":"companies/1","Freight":10.10,"Big":9007199254740993,"Note":"a quick brown fox","Lines":[{"Product":"Tea"},{"Product":"Jam"}]}`)
	c.store("orders/2", `{"Company":"companies/2","Freight":200,"Note":"the fox is quick <b>","Lines":[{"Product":"Tea"}]}`)
	c.store("orders/3", `{"Company":"companies/1","Freight":3,"Lines":[{"Product":"Ham"}]}`)
	for _, index := range indexes {
		c.putIndex(index)
	}
	return c
}

func (c plainClient) putIndex(definition string) {
	c.Helper()
	c.call(201, "PUT /admin/indexes", `{"Indexes":[`+definition+`]}`)
	c.check(c.db.WaitForIndex(c.Context(), ""))
}

// queryBody takes further members as JSON text.
func queryBody(text string, members ...string) string {
	quoted, _ := json.Marshal(text)
	return `{` + strings.Join(append(members, `"Query":`+string(quoted)), ",") + `}`
}

func (c plainClient) query(text string, members ...string) plainReply {
	c.Helper()
	return c.call(200, "POST /queries", queryBody(text, members...))
}

func TestQueriesCountTheirMatchesBeforePaging(t *testing.T) {
	c := newShop(t, ordersByProduct, ordersByCompany)
	for _, example := range []struct {
		text        string
		rows, total int
	}{
		{"from Orders", 3, 3},
		{"from Orders limit 0, 0", 0, 3},
		{"from Orders limit 9, 2", 0, 3},
		{"from Orders limit 2, 5", 1, 3},
		{"from Nothing limit 0, 0", 0, 0},
		{"from Orders where Freight > 5 order by Freight desc select Company include Company limit 1", 1, 2},
		{"from Orders select distinct Company limit 0, 0", 0, 2},
		{"from Orders group by Company select key(), count() limit 1", 1, 2},
		{"from Orders filter Freight > 5 filter_limit 1 limit 0, 0", 0, 1},
		{"from index Orders/ByProduct limit 1", 1, 3},
		{"from index Orders/ByProduct select Product limit 1", 1, 4},
		{"from index Orders/ByProduct where search(Note, 'fox') limit 1", 1, 2},
		{"from index Orders/ByCompany order by Count limit 1", 1, 2},
		{"Orders.Where(o => o.Freight > 5).Take(1)", 1, 2},
		{"Orders.Count()", 1, 1},
	} {
		t.Run(example.text, func(t *testing.T) {
			c.T = t
			total := strconv.Itoa(example.total)
			c.query(example.text).has("Results.#", strconv.Itoa(example.rows)).has("TotalResults", total).has("LongTotalResults", total)
		})
	}
}

func TestStartAndPageSizeYieldToTheQuerysOwnLimit(t *testing.T) {
	c := newShop(t, ordersByProduct)
	c.query("from Orders", `"Start":1`, `"PageSize":1`).has("TotalResults", "3").lists(`["orders/2"]`)
	c.query("from Orders limit $skip, $take", `"Start":1`, `"PageSize":1`, `"QueryParameters":{"skip":1,"take":null}`).lists(`["orders/2","orders/3"]`)
	c.query("from Orders include Company", `"PageSize":0`).has("Results", "[]").has("Includes", "{}")
	c.query("from index Orders/ByProduct", `"SkipDuplicateChecking":true`).lists(`["orders/1","orders/1","orders/2","orders/3"]`)
	c.call(200, "GET /queries?start=2&parameters="+url.QueryEscape(`{"f":1}`)+"&query="+url.QueryEscape("from Orders where Freight > $f"), "").lists(`["orders/3"]`)
}

func TestQueryRowsCarryMetadata(t *testing.T) {
	c := newShop(t, ordersByProduct, ordersByCompany)
	c.query("from Orders select Big, Freight limit 1").has("IndexName", `"collection/Orders"`).
		has("Results.0", `{"Big":9007199254740993,"Freight":10.10,"@metadata":{"@projection":true,"@id":"orders/1"}}`)
	c.query("from index Orders/ByCompany where Count = 2").has("Results", `[{"Company":"companies/1","Count":2,"@metadata":{}}]`)
	c.query("declare function f(o) { return o.Big ? o.Lines : o.Note } from Orders as o select f(o)").
		has("Results.#.[Product,Value]", `[["Tea"],["Jam"],["the fox is quick <b>"],[null]]`).has(`Results.#.\@metadata.\@projection`, "[true,true,true,true]")
	c.query("Orders.Select(o => o.Freight)").has("Results", "[10.10,200,3]")
	c.query("from Orders as o include o.Company, $path", `"QueryParameters":{"path":"Lines[].Product"}`).
		has("IncludedPaths", `["Company","Lines[].Product"]`).has("Includes.@keys", `["companies/1"]`)
	c.call(200, "POST /queries?metadataOnly=true", queryBody("from Companies")).has("Results.0.@keys", `["@metadata"]`).lists(`["companies/1"]`)
	c.call(200, "POST /queries?debug=entries", queryBody("from index Orders/ByProduct where Product = 'ham'")).
		has("Results", `[{"Product":"Ham","Twice":6,"@metadata":{"@id":"orders/3"}}]`)
	c.call(200, "POST /queries?debug=explain", queryBody("from index Orders/ByProduct where Product = 'ham'")).
		has("Results", `[{"Index":"Orders/ByProduct","Reason":"Index Orders/ByProduct found 1 by Product."}]`)
}

func TestBoostsRankAndExplain(t *testing.T) {
	c := newShop(t, ordersByProduct)
	c.query("from Orders where Freight > 5 or boost(Company = 'companies/1' and Freight < 5, 10) or boost(Freight = 200, 0.5) include explanations(), timings()").
		has(`Results.#.\@metadata.\@index-score`, "[20,1.5,1]").has("Timings.Timings.@keys", `["Count","Optimizer","Query"]`).
		has("Explanations.orders/3", `["20 = the sum of the boosts of the conditions that it meets"]`).lists(`["orders/3","orders/2","orders/1"]`)
	c.query("from index Orders/ByProduct where Product = 'jam' or boost(Product = 'ham', 3) limit 1").has("TotalResults", "2").lists(`["orders/3"]`)
	c.query("from Orders where boost(Freight > 5, 2) order by Freight desc").lists(`["orders/2","orders/1"]`)
	c.query("from index Orders/ByProduct where proximity(search(Note, 'quick fox'), 1)").lists(`["orders/1"]`)
	c.query("from index Orders/ByProduct where proximity(search(Note, 'quick fox'), 2)").lists(`["orders/1","orders/2"]`)
	c.query("from Orders where proximity(search(Note, 'fox fox'), 9)").lists(`[]`)
	c.query("from index Orders/ByProduct where fuzzy(Note = 'Brawn', 0.7)").lists(`["orders/1"]`)
	c.query("from Orders where fuzzy(Lines[].Product = 'ram', 0.5)").lists(`["orders/1","orders/3"]`)
	c.query("from Orders where fuzzy(Lines[].Product = 'ram', 0.7)").lists(`[]`)
}

func TestProjectionBehavior(t *testing.T) {
	c := newShop(t, ordersByProduct)
	const text = "from index Orders/ByProduct where Product = 'ham' select Twice, Freight"
	for behavior, want := range map[string]string{"Default": "[6,3]", "FromIndex": "[6,null]", "FromDocument": "[null,3]"} {
		c.query(text, `"ProjectionBehavior":"`+behavior+`"`).has("Results.0.[Twice,Freight]", want)
	}
	c.call(400, "POST /queries", queryBody(text, `"ProjectionBehavior":"FromIndexOrThrow"`)).says(`does not store the field "Freight"`)
	c.call(400, "POST /queries", queryBody(text, `"ProjectionBehavior":"FromDocumentOrThrow"`)).says(`no field "Twice"`)
	c.call(400, "POST /queries", queryBody("from Orders select Big", `"ProjectionBehavior":"FromDocumentOrThrow"`)).says("orders/2")
}

func TestAQuerysETagChangesWithItsReply(t *testing.T) {
	c := newShop(t)
	body := queryBody("from Orders as o load o.Company as c select c.Name include o.Next limit 1")
	tag := c.call(200, "POST /queries", body).header.Get("ETag")
	c.store("others/1", `{}`)
	c.call(304, "POST /queries", body, "If-None-Match", tag)
	for _, write := range [][2]string{
		{"companies/1", `{"Name":"Loaded"}`}, {"orders/4", `{}`}, {"orders/1", `{"Next":"others/1"}`},
		{"orders/2", `{"Next":"others/1"}`}, {"orders/3", `{"Next":"others/1"}`}, {"orders/4", `{"Next":"others/1"}`}, {"others/1", `{"Included":1}`},
	} {
		c.store(write[0], write[1])
		reply, err := c.send("POST", "/queries", strings.NewReader(body), "If-None-Match", tag)
		c.check(err)
		fresh := c.call(200, "POST /queries", body)
		if tag = fresh.header.Get("ETag"); reply.status != 304 && reply.text("Results") != fresh.text("Results") {
			t.Fatalf("after %s: %d %s", write[0], reply.status, reply.body)
		}
		if changesReply := !strings.Contains(write[1], "Next"); changesReply && reply.status != 200 {
			t.Errorf("writing %s gave %d", write[0], reply.status)
		}
	}
}

func TestADynamicQueryNamesItsAutoIndex(t *testing.T) {
	c := newShop(t)
	c.call(200, "POST /queries?disableAutoIndexCreation=true", queryBody("from orders where Company = 'x'")).has("IndexName", `"collection/orders"`)
	for range 2 {
		c.query("from orders where Freight > 100").has("IndexName", `"Auto/orders/ByFreight"`).has("IsStale", "false").lists(`["orders/2"]`)
	}
	c.call(200, "GET /indexes?namesOnly=true", "").has("Results", `["Auto/orders/ByFreight"]`)
}

func TestBadQueries(t *testing.T) {
	c := newShop(t)
	for text, words := range map[string]string{
		"from Orders\nwhere Freight >":                           "line 2, column 16",
		" ":                                                      "there is no query",
		"from Orders select facet(Company)":                      "facets are not supported",
		"from Orders update { this.A = 1 }":                      "as a patch",
		"from Orders where Freight = $missing":                   "$missing",
		"from Orders where fuzzy(Note = 'a', 2)":                 "from 0 to 1",
		"from Orders where proximity(search(Note, 'a* fox'), 1)": "wildcard",
		"from Orders include revisions(1)":                       "expected a time",
	} {
		c.call(400, "POST /queries", queryBody(text)).has("Type", `"Raven.Client.Exceptions.InvalidQueryException"`).says(words)
	}
	c.call(400, "POST /queries", queryBody("from Orders", `"Start":-1`)).says("negative")
	c.call(400, "POST /queries", queryBody("from Orders", `"WaitForNonStaleResults":true`, `"WaitForNonStaleResultsTimeout":"soon"`)).says("soon")
	c.call(400, "POST /queries?debug=entries", queryBody("from Orders")).says("names an index")
	c.call(404, "GET /queries?query=from+index+Nope", "").says("Nope")
	if reply := c.call(404, "POST /queries", queryBody("from index Nope")); reply.body != "" {
		t.Errorf("a client would take %s for a result", reply.body)
	}
}

func TestQueryStreams(t *testing.T) {
	c := newShop(t)
	body := queryBody("from Orders select Freight, Note limit 1, 2")
	c.call(200, "POST /streams/queries", body).has("@keys", `["ResultEtag","IsStale","IndexName","TotalResults","IndexTimestamp","Results"]`).
		has("TotalResults", "3").lists(`["orders/2","orders/3"]`)
	lines := c.call(200, "POST /streams/queries?format=jsonl", body)
	if got := lines.text("..0.Stats.TotalResults") + lines.text("..#.Item.Freight"); got != "3[200,3]" {
		t.Errorf("jsonl: %s", lines.body)
	}
	if got := c.call(200, "POST /streams/queries?format=csv&field=@id&field=Note", body).body; got != "Id,Note\norders/2,the fox is quick <b>\norders/3,\n" {
		t.Errorf("csv: %q", got)
	}
	if got := c.call(200, "GET /streams/queries?format=csv&query=from+Companies", "").body; !strings.Contains(got, "companies/1,Roux") {
		t.Errorf("csv: %q", got)
	}
	c.call(400, "POST /streams/queries?format=xml", body).says("xml")
}

func TestAStreamLargerThanMemoryHoldsArrivesWhole(t *testing.T) {
	c := newPlainClient(t, server.Options{})
	const count = 5
	for i := range count {
		_, err := c.db.Put(t.Context(), api.Put{ID: fmt.Sprint("big/", i), JSON: fmt.Appendf(nil, `{"N":%d,"Pad":"%0*d"}`, i, rows.SpillBytes/3, 0)})
		c.check(err)
	}
	c.call(200, "POST /streams/queries", queryBody("from @all_docs")).has("Results.#.N", "[0,1,2,3,4]")
}
