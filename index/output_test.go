package index_test

import (
	"strings"
	"testing"

	"corvid/api"
)

var grandTotal = api.IndexDefinition{
	Name:   "GrandTotal",
	Maps:   []string{"from s in docs.Sums select new { Company = \"all\", s.Total }"},
	Reduce: "from r in results group r by r.Company into g select new { Company = g.Key, Total = g.Sum(x => x.Total) }",
}

func TestOutputIsKeptInStepWithoutHistory(t *testing.T) {
	f := inMemory(t)
	f.putOrders(3, 2)
	f.define(writingTo(byCompany, "Sums"))
	f.check(f.WaitForIndex(f.ctx, "ByCompany"))
	f.equal(f.bodies("Sums"), []string{companyRow(0, 1, 2), companyRow(1, 2, 4)})

	f.write(api.Delete{ID: "orders/2"}, api.Delete{ID: "orders/3"})
	f.check(f.WaitForIndex(f.ctx, "ByCompany"))
	f.equal(f.bodies("Sums"), []string{companyRow(1, 1, 1)})
	f.equal([]int{len(must(f.db.Operations(f.ctx, 0))), must(f.db.Stats(f.ctx)).Revisions}, "[2 2]")

	f.put("Sums/1", `{"Mine":true}`)
	f.control("ByCompany", api.DeleteIndex)
	f.equal(f.bodies("Sums"), `[{"Mine":true}]`)
}

func TestAReplacementTakesOverTheOutput(t *testing.T) {
	f := inMemory(t)
	f.putOrders(3, 2)
	f.define(writingTo(byCompany, "Sums"))
	f.settle()
	odd := byCompany
	odd.Maps = []string{strings.Replace(odd.Maps[0], "select", "where o.Total != 2 select", 1)}
	f.define(writingTo(odd, "Sums"))
	f.settle()
	f.equal(f.bodies("Sums"), []string{companyRow(1, 2, 4)})

	f.define(writingTo(odd, "Others"))
	f.settle()
	f.equal([]any{f.bodies("Sums"), f.bodies("Others")}, []any{"[]", []string{companyRow(1, 2, 4)}})
}

func TestWaitingCoversAChainAndCyclesAreRefused(t *testing.T) {
	f := inMemory(t)
	f.define(writingTo(byCompany, "Sums"))
	f.define(writingTo(grandTotal, "Grand"))
	f.putOrders(100, 7)
	f.expect("GrandTotal", `{"Company":"all","Total":5050}`)

	looped := writingTo(byCompany, "Sums")
	looped.Maps = []string{strings.Replace(looped.Maps[0], "Orders", "Grand", 1)}
	f.fails(f.PutIndex(f.ctx, looped), api.ErrInvalid, "cycle")
	rival := writingTo(byCompany, "sums")
	rival.Name = "Rival"
	f.fails(f.PutIndex(f.ctx, rival), api.ErrInvalid, "already")
}

func TestAnImportReplacesEarlierOutputButNothingElse(t *testing.T) {
	f := onDisk(t)
	f.putOrders(1, 2)
	for range 2 {
		f.put("Sums/14913258765019283746", `{"Old":true}`)
		f.equal(must(f.Import(f.ctx, writingTo(byCompany, "Sums"))), "")
		f.settle()
		f.equal(f.bodies("Sums"), []string{companyRow(1, 1, 1)})
	}

	f.put("users/1", `{"Name":"Ada"}`)
	reason := must(f.Import(f.ctx, writingTo(grandTotal, "Users")))
	f.restart()
	f.equal([]any{f.stats("GrandTotal").State, f.stats("GrandTotal").Reason}, []any{api.IndexFaulty, reason})
	f.control("GrandTotal", api.DeleteIndex)
	f.equal(f.bodies("Users"), `[{"Name":"Ada"}]`)
}

func TestAFailingReduceIsListedUntilItsGroupIsFixed(t *testing.T) {
	f := inMemory(t)
	f.putOrders(300, 1)
	f.put("orders/7", `{"Company":"companies/0","Total":{}}`)
	f.define(byCompany)
	f.expect("ByCompany")
	list := must(f.IndexErrors(f.ctx, "ByCompany"))
	f.equal([]any{len(list), list[0].ID, f.stats("ByCompany").Errors}, []any{1, "", 1})
	f.remove("orders/7")
	f.expect("ByCompany", companyRow(0, 299, 300*301/2-7))
	f.equal(f.stats("ByCompany").Errors, 0)
}
