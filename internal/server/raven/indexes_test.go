package raven_test

import (
	"strings"
	"testing"
)

func TestADefinitionComesBackAsItWasSent(t *testing.T) {
	const fields = `{"Note":{"Analyzer":"SimpleAnalyzer","Indexing":"Search","Storage":"No","Spatial":null,"TermVector":"Yes","Suggestions":true},` +
		`"__all_fields":{"Analyzer":null,"Indexing":"Default","Storage":"Yes","Spatial":null}}`
	const sent = `{"Name":"Notes","Maps":["from o in docs.Orders select new { o.Note };"],"Priority":"High","DeploymentMode":"Parallel",` +
		`"Configuration":{"Indexing.IndexMissingFieldsAsNull":"true"},"Fields":` + fields + `}`
	c := newShop(t, sent, ordersByCompany)
	got := c.call(200, "GET /indexes?name=notes", "").has("Results.0.Fields", fields).
		has("Results.0.[Name,Type,Priority,LockMode,DeploymentMode,Configuration]", `["Notes","Map","High","Unlock","Parallel",{"Indexing.IndexMissingFieldsAsNull":"true"}]`)
	c.call(200, "POST /indexes/has-changed", got.text("Results.0")).has("Changed", "false")
	c.call(200, "POST /indexes/has-changed", strings.Replace(sent, "o.Note", "o.Other", 1)).has("Changed", "true")
	c.query("from index Notes where Note = null").lists(`["orders/3"]`)
	c.call(200, "GET /indexes?start=1&pageSize=5", "").has("Results.#.Type", `["JavaScriptMapReduce"]`)

	c.call(204, "RESET /indexes?name=Notes", "")
	c.query("from index Notes", `"WaitForNonStaleResults":true`).has("TotalResults", "3")
	c.call(204, "DELETE /indexes?name=Notes", "")
	c.call(404, "DELETE /indexes?name=Notes", "")
	c.call(404, "GET /indexes?name=Notes", "")
}

func TestBadDefinitions(t *testing.T) {
	c := newShop(t)
	put := func(status int, members string) plainReply {
		t.Helper()
		return c.call(status, "PUT /admin/indexes", `{"Indexes":[{"Name":"X","Maps":["docs.Orders.Select(o => new { o.Note })"],`+members+`}]}`)
	}
	put(400, `"Reduce":"results."`).has("[Type,IndexDefinitionProperty,ProblematicText]",
		`["Raven.Client.Exceptions.Documents.Compilation.IndexCompilationException","Reduce","results."]`)
	put(400, `"LockMode":"Tight"`).says("Tight")
	put(400, `"Fields":{"Note":{"Indexing":"Maybe"}}`).says("Note")
	put(501, `"AdditionalAssemblies":[{}]`).says("assemblies")
	put(400, `"Maps":["map('Orders', o => ({ At: createSpatialField(1, 2) }))"]`).says("spatial")
	c.call(200, "GET /indexes", "").has("Results", "[]")
	c.call(500, "GET /indexes/staleness?name=X", "").has("Type", `"Raven.Client.Exceptions.Documents.Indexes.IndexDoesNotExistException"`)
}

func TestALockKeepsTheDefinition(t *testing.T) {
	c := newShop(t, ordersByProduct)
	changed := `{"Indexes":[` + strings.Replace(ordersByProduct, "* 2", "* 3", 1) + `]}`
	for _, mode := range []string{"LockedIgnore", "LockedError"} {
		status := map[string]int{"LockedIgnore": 201, "LockedError": 400}[mode]
		c.call(204, "POST /indexes/set-lock", `{"IndexNames":["Orders/ByProduct"],"Mode":"`+mode+`"}`)
		c.call(status, "PUT /admin/indexes", changed)
		c.putIndex(ordersByProduct)
		c.call(200, "POST /indexes/has-changed", ordersByProduct).has("Changed", "false")
		c.call(200, "GET /stats", "").has("Indexes.0.LockMode", `"`+mode+`"`)
	}
	c.call(500, "POST /indexes/set-lock", `{"IndexNames":["Orders/ByProduct","Nope"],"Mode":"Unlock"}`).says("Nope")
	c.call(400, "PUT /admin/indexes", changed).says("locked")
	c.call(204, "POST /indexes/set-lock", `{"IndexNames":["Orders/ByProduct"],"Mode":"Unlock"}`)
	c.call(204, "POST /indexes/set-priority", `{"IndexNames":["Orders/ByProduct"],"Priority":"Low"}`)
	c.call(200, "GET /indexes/stats", "").has("Results.0.[IsStale,EntriesCount]", "[false,4]")
	c.call(201, "PUT /admin/indexes", changed)
	c.call(200, "POST /indexes/has-changed", ordersByProduct).has("Changed", "true")
	c.call(200, "GET /indexes/stats?name=Orders/ByProduct", "").has("Results.0.[LockMode,Priority]", `["Unlock","Low"]`)
}

func TestStoppingAndDisabling(t *testing.T) {
	c := newShop(t, ordersByCompany)
	status := func(want string) {
		t.Helper()
		c.call(200, "GET /indexes/status", "").has("[Status,Indexes.#.Status]", want)
	}
	c.call(200, "GET /indexes/progress", "").has("Results", "[]")
	c.call(204, "POST /admin/indexes/disable?name=Orders/ByCompany", "")
	c.call(204, "POST /admin/indexes/stop", "")
	c.putIndex(ordersByProduct)
	status(`["Paused",["Disabled","Paused"]]`)
	c.store("orders/4", `{}`)
	c.call(200, "GET /indexes/progress", "").has("Results.#.Collections.Orders.[NumberOfItemsToProcess,TotalNumberOfItems]", "[[1,4],[4,4]]")
	c.call(200, "GET /indexes/staleness?name=Orders/ByCompany", "").has("StalenessReasons", `["paused, 1 write behind"]`)
	c.call(204, "POST /admin/indexes/start", "")
	status(`["Running",["Disabled","Running"]]`)
	c.call(204, "POST /admin/indexes/enable?name=Orders/ByCompany", "")
	status(`["Running",["Running","Running"]]`)
	c.call(400, "POST /admin/indexes/enable", "").says("name")
}

func TestIndexErrorsCanBeCleared(t *testing.T) {
	c := newShop(t, `{"Name":"Shares","Maps":["from o in docs.Orders select new { Share = 5 / o.Big }"]}`)
	c.call(200, "GET /indexes/errors", "").has("Results.0.Errors.#.[Document,Action]", `[["orders/2","Map"],["orders/3","Map"]]`)
	c.call(204, "DELETE /indexes/errors?&name=Shares", "")
	c.call(200, "GET /indexes/errors?name=Shares", "").has("Results", `[{"Name":"Shares","Errors":[]}]`)
	c.call(200, "GET /indexes/stats", "").has("Results.0.ErrorsCount", "0")
}

func TestTermsArePaged(t *testing.T) {
	c := newShop(t, ordersByProduct, `{"Name":"Texts","Maps":["docs.Orders.Select(o => new { F = o.Freight.ToString(\"0\") })"]}`)
	for parameters, want := range map[string]string{
		"Orders/ByProduct&field=Product&fromValue=&pageSize=":     `["ham","jam","tea"]`,
		"Orders/ByProduct&field=Product&fromValue=ham&pageSize=1": `["jam"]`,
		"Orders/ByProduct&field=Twice&fromValue=6":                `["20.2","400"]`,
		"Orders/ByProduct&field=Note&fromValue=brown":             `["fox","quick"]`,
		"Orders/ByProduct&field=Nope":                             `[]`,
		"Texts&field=F&fromValue=10":                              `["200","3"]`,
	} {
		c.call(200, "GET /indexes/terms?name="+parameters, "").has("Terms", want)
	}
}

func TestAMapReadsAttachments(t *testing.T) {
	c := newShop(t, `{"Name":"Files","Maps":["map('Orders', o => attachmentsFor(o).map(a => ({ Name: a.Name, `+
		`Text: loadAttachment(o, a.Name).getContentAsString(), Buyer: noTracking.load(o.Company, 'Companies').Name })))"]}`)
	c.call(201, "PUT /attachments?id=orders/3&name=a.txt", "pizza")
	c.query("from index Files where Text = 'pizza' select Name, Buyer", `"WaitForNonStaleResults":true`).has("Results.#.[Name,Buyer]", `[["a.txt","Roux"]]`)
}

func TestReferenceDocumentsFollowTheOutput(t *testing.T) {
	c := newShop(t)
	c.store("sales/1", `{"Day":"2024-01-31T10:00:00Z","Product":"Tea"}`)
	c.store("sales/2", `{"Day":"2024-01-31T10:00:00Z","Product":"Jam"}`)
	c.store("sales/3", `{"Day":"2024-02-01T10:00:00Z","Product":"Jam"}`)
	c.store("days/2024-02", `{"Mine":true}`)
	const definition = `{"Name":"Daily","Maps":["docs.Sales.Select(s => new { s.Day, s.Product })"],` +
		`"Reduce":"results.GroupBy(r => new { r.Day, r.Product }).Select(g => new { g.Key.Day, g.Key.Product })",` +
		`"OutputReduceToCollection":"Dailies","PatternForOutputReduceToCollectionReferences":"days/{Day:yyyy-MM}"}`
	c.putIndex(definition)
	const references = "from 'Dailies/References' as r load r.ReduceOutputs as d[] select { Sold: d.map(x => x.Product).sort() }"
	c.query(references).has("Results.#.Sold", `[["Jam","Tea"]]`).lists(`["days/2024-01"]`)
	c.call(200, "GET /docs?id=days/2024-02", "").has("Results.0.Mine", "true")

	c.call(204, "DELETE /docs?id=sales/1", "")
	c.check(c.db.WaitForIndex(t.Context(), ""))
	c.query(references).has("Results.#.Sold", `[["Jam"]]`)
	c.putIndex(strings.Replace(definition, "days/", "months/", 1))
	c.query(references + " order by id()").lists(`["months/2024-01","months/2024-02"]`)
	c.call(204, "DELETE /indexes?name=Daily", "")
	c.query(references).lists(`[]`)
	c.call(400, "PUT /admin/indexes", `{"Indexes":[`+strings.Replace(definition, "{Day:", "{Night:", 1)+`]}`).says("Night")
}
