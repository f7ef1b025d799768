package index_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/query"
)

func TestAMapFollowsWritesByItself(t *testing.T) {
	f := inMemory(t)
	f.putOrders(2, 1)
	f.define(totals)
	f.expect("totals", `orders/1{"Total":1}`, `orders/2{"Total":2}`)

	f.write(putOf("ORDERS/1", `{"Total":7}`), api.Delete{ID: "orders/2"}, putOf("orders/3", `{"Total":3}`))
	f.until(func() bool { return !f.stats("Totals").Stale })
	f.equal(f.entries("Totals"), []string{`orders/1{"Total":7}`, `orders/3{"Total":3}`})
}

func TestADocumentMovesBetweenTheCollectionsOfAMultiMap(t *testing.T) {
	f := inMemory(t)
	f.define(mapIndex("Pets", `from c in docs.Cats select new { Kind = "cat" }`, `from d in docs.Dogs select new { Kind = "dog" }`))
	pet := func(collection string) api.Command {
		return api.Put{ID: "pet", Collection: collection, JSON: []byte("{}")}
	}
	f.write(pet("Cats"))
	f.expect("Pets", `pet{"Kind":"cat"}`)
	f.write(api.Delete{ID: "pet"}, pet("Dogs"))
	f.expect("Pets", `pet{"Kind":"dog"}`)
	f.write(api.Delete{ID: "pet"}, pet("Fish"))
	f.expect("Pets")
}

func TestOnlyWritesThatConcernAnIndexMakeItStale(t *testing.T) {
	f := onDisk(t)
	f.putOrders(3, 1)
	f.define(totals)
	f.define(named)
	f.settle()
	f.control("Totals", api.PauseIndex)
	f.control("Named", api.PauseIndex)
	stale := func() []bool { return []bool{f.stats("Totals").Stale, f.stats("Named").Stale} }

	f.put("companies/9", `{}`)
	f.equal(stale(), []bool{false, false})
	f.put("companies/0", `{"Name":"Acme"}`)
	f.equal(stale(), []bool{false, true})
	f.putOrders(2, 1)
	f.restart()
	stats := f.stats("Totals")
	f.equal([]any{stats.State, stats.Stale, stats.Lag, stats.Entries, stats.Reason}, "[Paused true 2 3 paused, 2 writes behind]")
	f.read("Totals", func(r query.IndexReader) { f.equal([]any{r.State().Etag, r.State().Stale}, "[3 true]") })
	f.fails(f.WaitForIndex(f.ctx, "Totals"), api.ErrStale, "paused")
	f.settle()

	f.control("Totals", api.ResumeIndex)
	f.check(f.WaitForQuery(f.ctx, "Totals"))
	stats = f.stats("Totals")
	f.equal([]any{stats.State, stats.Stale, stats.Lag, stats.Progress, stats.Reason}, "[Normal false 0 1 ]")
}

func TestBadDefinitionsAreRefused(t *testing.T) {
	f := inMemory(t)
	f.put("taken/1", `{}`)
	for _, c := range []struct {
		definition api.IndexDefinition
		part       api.DefinitionPart
	}{
		{mapIndex(" ", totals.Maps...), api.PartName},
		{mapIndex("a\x00b", totals.Maps...), api.PartName},
		{mapIndex("auto/Mine", totals.Maps...), api.PartName},
		{mapIndex(strings.Repeat("n", 513), totals.Maps...), api.PartName},
		{mapIndex("Broken", "from o in"), api.PartMap},
		{writingTo(totals, "Sums"), api.PartOutput},
		{writingTo(byCompany, "orders"), api.PartOutput},
		{writingTo(byCompany, "Taken"), api.PartOutput},
		{writingTo(byCompany, "@hilo"), api.PartOutput},
		{writingTo(byCompany, strings.Repeat("c", 500)), api.PartOutput},
	} {
		err := f.PutIndex(f.ctx, c.definition)
		if fault, ok := errors.AsType[*api.DefinitionError](err); !ok || fault.Part != c.part {
			t.Errorf("%.60v: got %v, want a fault in the %s", c.definition, err, c.part)
		}
	}
	f.equal(f.names(), "[]")
}

func TestAnUnknownNameSuggestsTheNearest(t *testing.T) {
	f := inMemory(t)
	f.define(totals)
	_, _, err := f.Reader("Totls")
	f.fails(err, api.ErrNotFound, `did you mean "Totals"`)
	f.fails(f.WaitForIndex(f.ctx, "Totls"), api.ErrNotFound, "Totls")
	f.fails(f.ControlIndex(f.ctx, "Totals", "polish"), api.ErrInvalid, "polish")
}

func TestAnImportKeepsAFaultyDefinition(t *testing.T) {
	f := onDisk(t)
	reason := must(f.Import(f.ctx, mapIndex("Totals", "from o in")))
	f.restart()
	stats := f.stats("Totals")
	f.equal([]any{stats.State, stats.Reason, f.names()}, []any{api.IndexFaulty, reason, "[]"})
	_, _, err := f.Reader("Totals")
	f.fails(err, api.ErrInvalid, "map 1")
	f.fails(f.WaitForIndex(f.ctx, "Totals"), api.ErrStale, "faulty")
	f.settle()

	f.putOrders(1, 1)
	f.define(totals)
	f.expect("Totals", `orders/1{"Total":1}`)
}

func TestAChangedDefinitionBuildsBesideTheOld(t *testing.T) {
	f := onDisk(t)
	f.putOrders(1, 1)
	f.define(totals)
	f.settle()
	f.control("Totals", api.PauseIndex)
	doubled := mapIndex("Totals", "from o in docs.Orders select new { Total = o.Total * 2 }")
	f.define(doubled)
	f.define(totals)
	f.equal(f.stats("Totals").Replacing, false)
	f.define(doubled)
	f.restart()
	f.equal(f.stats("Totals").Replacing, true)
	f.equal(must(f.Index(f.ctx, "Totals")), doubled)

	f.read("Totals", func(old query.IndexReader) {
		f.control("Totals", api.ResumeIndex)
		f.until(func() bool { return !f.stats("Totals").Replacing })
		f.expect("Totals", `orders/1{"Total":2}`)
		var seen []string
		f.check(scan(old, func(d query.Doc) { seen = append(seen, string(d.Body)) }))
		f.equal(seen, `[{"Total":1}]`)
	})
	f.restart()
	f.equal(len(f.files()), 1)
}

func TestResetAndDelete(t *testing.T) {
	f := onDisk(t)
	f.putOrders(1, 1)
	f.define(mapIndex("../../ünsafe: name?", totals.Maps...))
	f.settle()
	name := f.names()[0]
	f.control(name, api.PauseIndex)
	f.control(name, api.ResetIndex)
	f.equal([]any{f.entries(name), f.stats(name).Stale}, "[[] true]")
	f.control(name, api.ResumeIndex)
	f.expect(name, `orders/1{"Total":1}`)
	f.equal(len(f.files()), 1)

	f.control(name, api.DeleteIndex)
	f.equal(f.files(), "[]")
	f.restart()
	f.equal(f.names(), "[]")
}

func TestFailingDocumentsAreSkippedAndListed(t *testing.T) {
	f := inMemory(t)
	f.write(putOf("orders/1", `{"N":"1"}`), putOf("orders/2", `{"N":"two"}`), putOf("orders/3", `{"N":"three"}`))
	f.define(mapIndex("Parsed", "from o in docs.Orders select new { N = int.Parse(o.N) }"))
	f.expect("Parsed", `orders/1{"N":1}`)
	list := must(f.IndexErrors(f.ctx, "Parsed"))
	f.equal([]any{f.stats("Parsed").Errors, list[0].ID, list[1].ID, list[0].Time.Equal(f.now())}, "[2 orders/2 orders/3 true]")
	f.equal(strings.Contains(list[0].Message, "two"), true)

	f.write(putOf("orders/2", `{"N":"2"}`), api.Delete{ID: "orders/3"})
	f.expect("Parsed", `orders/1{"N":1}`, `orders/2{"N":2}`)
	f.equal([]any{f.stats("Parsed").Errors, must(f.IndexErrors(f.ctx, "Parsed"))}, "[0 []]")
}

func TestProgressOnlyRisesAndSurvivesARestart(t *testing.T) {
	const orders = 30_000
	f := onDisk(t)
	f.putOrders(orders, 100)
	f.define(totals)
	f.until(func() bool { return f.stats("Totals").Entries > 0 })
	f.control("Totals", api.PauseIndex)
	f.restart()
	before := f.stats("Totals")
	f.equal([]any{before.Lag, before.Progress}, []any{orders - before.Entries, float64(before.Entries) / orders})

	f.control("Totals", api.ResumeIndex)
	f.until(func() bool {
		now := f.stats("Totals")
		if now.Progress < before.Progress-0.001 || now.Entries < before.Entries {
			t.Fatalf("from %+v to %+v", before, now)
		}
		before = now
		return !now.Stale
	})
	f.equal(len(f.entries("Totals")), orders)
}

func TestAWaitEndsWithItsDeadlineOrTheManager(t *testing.T) {
	f := inMemory(t)
	f.putOrders(5000, 10)
	f.define(totals)
	past, cancel := context.WithDeadline(f.ctx, time.Unix(0, 0))
	defer cancel()
	f.fails(f.WaitForIndex(past, "Totals"), api.ErrStale, "in time")
	f.check(f.Close())
	f.fails(f.WaitForIndex(f.ctx, "Totals"), api.ErrClosed, "closed")
	f.fails(f.PutIndex(f.ctx, named), api.ErrClosed, "closed")
}

func TestATrialSavesNothing(t *testing.T) {
	f := inMemory(t)
	f.put("orders/0", `{"Company":"companies/0","Total":"none"}`)
	f.putOrders(9, 2)
	definition := byCompany
	definition.Maps = []string{"from o in docs.Orders select new { o.Company, Count = 1, Total = int.Parse(o.Total.ToString()) }"}
	trial := must(f.TestIndex(f.ctx, api.IndexTestRequest{Definition: definition, Documents: 4}))
	f.equal([]any{trial.Documents, len(trial.Entries), trial.Entries[0].ID, len(trial.Errors), trial.Errors[0].ID}, "[4 3 orders/1 1 orders/0]")
	f.equal([]string{string(trial.Reduced[0].JSON), string(trial.Reduced[1].JSON)}, []string{companyRow(1, 2, 4), companyRow(0, 1, 2)})
	f.equal(f.names(), "[]")
}

func TestAutoIndexesAreEarnedWidenedAndDropped(t *testing.T) {
	f := onDisk(t)
	f.putOrders(2, 2)
	wish := func(times int, paths ...string) []string {
		for range times {
			f.Wish(query.Wish{Collection: "Orders", Paths: paths})
		}
		f.settle()
		return f.names()
	}
	after := func(hours int64) []string {
		f.clock.Add(hours * 3600)
		f.restart()
		return wish(0)
	}
	const wide = "Auto/Orders/ByCompanyAndTotal"
	f.equal(wish(2, "Total"), "[]")
	f.equal(wish(1, "Total"), "[Auto/Orders/ByTotal]")
	f.equal(wish(3, "Company"), []string{wide})
	f.equal(wish(3, "Total"), []string{wide})
	f.equal(wish(3, strings.Split("ABCDEFGHIJK", "")...), []string{wide})

	f.equal(after(50), []string{wide})
	f.equal(len(f.entries(wide)), 2)
	f.settle()
	f.equal(after(50), []string{wide})
	f.equal(after(50), "[]")
}
