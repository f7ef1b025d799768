package raven_test

import (
	"runtime"
	"testing"
	"time"
)

// changeAndWait starts an operation, and returns its last state.
func (c plainClient) changeAndWait(request, body string) plainReply {
	c.Helper()
	poll := "GET /databases/main/operations/state?id=" + c.call(200, request, body).text("OperationId")
	for {
		if state := c.call(200, poll, ""); state.text("Status") != "InProgress" {
			return state
		}
		runtime.Gosched()
	}
}

func patchBody(text string, members ...string) string {
	return `{"Query":` + queryBody(text, members...) + `}`
}

func TestPatchAndDeleteByQuery(t *testing.T) {
	c := newShop(t)
	state := c.changeAndWait("PATCH /queries?details=true", patchBody("from Orders where Freight > 5 update { this.Freight = $to }", `"QueryParameters":{"to":200}`))
	state.has("Status", `"Completed"`).has("Result.Total", "2").has("Result.Details.#.Status", `["Patched","NotModified"]`)
	c.call(200, "GET /docs?id=orders/1", "").has("Results.0.Big", "9007199254740993").
		has(`Results.0.\@metadata.\@change-vector`, `"`+state.text("Result.Details.0.ChangeVector")+`"`)

	c.changeAndWait("DELETE /queries?allowStale=&details=true", queryBody("from Orders where Freight = 200", `"PageSize":1`)).
		has("Result.Details", `[{"Id":"orders/2","Status":"Deleted"}]`)
	c.query("from Orders").lists(`["orders/3","orders/1"]`)

	c.changeAndWait("PATCH /queries", patchBody("from Orders update { throw 'no' }")).has("Status", `"Faulted"`).
		has("Result.Type", `"Raven.Client.Exceptions.Documents.Patching.JavaScriptException"`)
	c.changeAndWait("DELETE /queries", queryBody("from index Nope")).has("Result.Type", `"Raven.Client.Exceptions.Documents.Indexes.IndexDoesNotExistException"`)
	c.call(400, "DELETE /queries", `{}`).says("there is no query")
	c.call(400, "DELETE /queries?staleTimeout=x", queryBody("from Orders")).says("staleTimeout")
}

func TestAStaleIndexDeletesOnlyIfAllowed(t *testing.T) {
	c := newShop(t, ordersByProduct)
	c.call(204, "POST /admin/indexes/stop", "")
	c.store("orders/4", `{"Lines":[{"Product":"Tea"}]}`)
	body := queryBody("from index Orders/ByProduct where Product = 'Tea'")
	c.call(200, "POST /queries", body).has("IsStale", "true")
	c.changeAndWait("DELETE /queries", body).has("Status", `"Faulted"`)
	c.changeAndWait("DELETE /queries?allowStale=true", body).has("Result.Total", "2")
	c.call(204, "POST /admin/indexes/start", "")
	c.changeAndWait("DELETE /queries?staleTimeout=00:01:00", body).has("Result.Total", "1")
}

func TestMaxOpsPerSecPacesAPatch(t *testing.T) {
	c, start := newShop(t), time.Now()
	c.changeAndWait("PATCH /queries?maxOpsPerSec=19", patchBody("from Orders update { this.Seen = true }")).has("Result.Total", "3")
	if took := time.Since(start); took < 2*time.Second/19 {
		t.Errorf("three documents at 19 a second took %s", took)
	}
}

func TestTryingAPatchWritesNothing(t *testing.T) {
	c := newShop(t)
	body := patchBody("from Orders as o where Freight < 0 load o.Company as c update { o.Buyer = c.Name; output('hi'); put('notes/1', {}); del('orders/2') }")
	c.call(200, "PATCH /queries/test?id=orders/1", body).has("Status", `"Patched"`).has("ModifiedDocument.Buyer", `"Roux"`).has("OriginalDocument.Buyer", "").
		has("Debug.Output", `["hi"]`).has("Debug.Actions.PutDocument.#.Id", `["notes/1"]`).has("Debug.Actions.DeleteDocument", `["orders/2"]`)
	c.query("from Orders where not exists(Buyer)").has("TotalResults", "3")
	c.call(200, "PATCH /queries/test?id=orders/1", patchBody("from Orders update { }")).has("Status", `"NotModified"`)
	c.call(400, "PATCH /queries/test?id=orders/1", patchBody("from Orders update { throw 'no' }")).says("no")
	c.call(404, "PATCH /queries/test?id=orders/9", body)
}
