package tui

import (
	"context"
	"testing"

	"corvid/api"
)

// writePatch replaces both texts of the Patch pane, coming from any other pane or panel.
func (s *studio) writePatch(query, script string) *studio {
	s.sees().program.Send(probe(func(a *app) { a.patches.Draft(api.QueryRequest{}) }))
	return s.press("alt+4", "ctrl+a", "backspace").paste(script).press("shift+tab").paste(query)
}

func TestDefaultKeepsAValueThatWasSetByHand(t *testing.T) {
	const archived = `{"Type":"Default","Name":"IsArchived","Value":false}`
	s := open(t, "orders/1", `{"N":1.10}`, "orders/2", `{"N":2}`)
	s.writePatch("Orders", "["+archived+"]").press("alt+a").sees("JSON commands", "Patch the 2 documents").stores("orders/1", `{"N":1.10}`)
	s.press("y").sees("Patched 2 documents").stores("orders/1", `{"N":1.10,"IsArchived":false}`)
	s.put("orders/2", `{"N":2,"IsArchived":true}`).press("a").sees("Nothing would change", "2 the same")
	s.writePatch("Orders", "["+archived+`,{"Type":"Default","Name":"Rank","Value":0}]`).press("alt+a").sees("Patch 2 documents").press("y")
	s.stores("orders/1", `{"N":1.10,"IsArchived":false,"Rank":0}`).stores("orders/2", `{"N":2,"IsArchived":true,"Rank":0}`)
}

func TestALuceneQueryBecomesAPatchOfACopiedName(t *testing.T) {
	s := open(t, "users/1", `{"Name":"Ada"}`,
		"assessments/1", `{"User":{"Id":"users/1","Name":"Ada"}}`, "assessments/2", `{"User":{"Id":"users/2","Name":"Bo"}}`)
	s.define(api.IndexDefinition{Name: "ByUser", Maps: []string{"from a in docs.Assessments select new { User_Id = a.User.Id }"}})
	s.press("o", "users/1", "enter").sees("╭ users/1").press("P").sees("from Users where id() = 'users/1'")
	s.paste(`this.Name = "Ada L."`).press("alt+a").sees("Patch 1 document").press("y").stores("users/1", `{"Name":"Ada L."}`)
	if err := s.db.WaitForIndex(t.Context(), "ByUser"); err != nil {
		t.Fatal(err)
	}

	s.press("2", "alt+l", "ByUser", "enter").paste("User_Id:users/1").press("alt+p").sees("Script", "Lucene on ByUser", "!this.Name")
	s.press(`[{"Type":"Mod`, "tab", `","Name":"Us`, "tab", `","Nested":[{"Type":"Set","Name":"Na`, "tab", `","Value":"Ada L."}]}]`)
	s.press("alt+a").sees("User_Id:users/1 on ByUser").press("y")
	s.stores("assessments/1", `{"User":{"Id":"users/1","Name":"Ada L."}}`).stores("assessments/2", `{"User":{"Id":"users/2","Name":"Bo"}}`)
}

func TestThePreviewShowsASlipBeforeAnythingIsWritten(t *testing.T) {
	const body = `{"Products":[{"CustomId":"7-42"},{"CustomId":"7-43","Order":1}]}`
	script := func(index string) string {
		return "this.Products.Map(function (p) {\n  if (p.Order === undefined) p.Order = parseInt(p.CustomId.split('-')" + index + ");\n  output('saw ' + p.CustomId); return p })"
	}
	s := open(t, "carts/1", body).writePatch("Carts", script("")).press("ctrl+r")
	s.sees("1 would change", `"Order": 7`, "saw 7-43", "nothing is written yet").stores("carts/1", body)
	s.press(" ").sees("out of date: the text").press("backspace").sees("!out of date")
	s.put("other/1", "{}").sees("out of date: the data")
	s.writePatch("Carts", script("[1]")).press("alt+a").sees("Patch 1 document").press("y")
	s.stores("carts/1", `{"Products":[{"CustomId":"7-42","Order":42},{"CustomId":"7-43","Order":1}]}`)
}

func TestAFailedPatchIsResumedAndThenUndoneFromTheList(t *testing.T) {
	s := open(t, numbered(15)...).writePatch("Items", "var n = this.N\nif (!this.Rest) throw 'no rest'\nthis.N = -n").press("ctrl+r")
	s.sees("13 would change", "2 would fail", "✕ items/7", "line 2", "no rest")
	s.press("esc", "j", "enter").sees("Collections", "╭ items/14").press("esc", "f").sees(`"N": -1`)
	s.press("a").sees("It fails on 2 documents").press("y").sees("Stopped after 6 documents", "r resume").stores("items/8", `{"N":8,"Rest":1}`)
	s.put("items/7", `{"N":7,"Rest":1}`).press("O", "j").sees("▸ ◐ unfinished", "6 docs")
	s.press("r", "y").sees("Stopped after 13 documents", "✕ items/14").stores("items/7", `{"N":-7,"Rest":1}`)
	s.press("r", "s").sees("Patched 14 documents", "1 failed").stores("items/15", `{"N":-15,"Rest":1}`)
	s.press("O", "j").sees("!unfinished").press("u").sees("restores 14 documents").press("y").sees("▸ ○ undone")
	s.stores("items/1", `{"N":1,"Rest":1}`).stores("items/7", `{"N":7,"Rest":1}`)
}

func TestFaultsPutTheCursorInTheirEditor(t *testing.T) {
	s := open(t, numbered(2)...).writePatch("Items", "this.N = 1\nthis.M = = 2").press("ctrl+r").sees("✕ script line 2")
	s.press("ctrl+k", "ctrl+r").sees("1 would change", "1 the same")
	s.writePatch("Items.Where(i => i.N == $n)", "this.N = args.to").press("ctrl+r").sees("$n", "$to", "✕")
	s.press("2", "down", "9", "enter").sees("1 would change", `"N": 9`)
}

func TestWhatAScriptPutsAndDeletesIsPreviewed(t *testing.T) {
	s := open(t, numbered(2)...).writePatch("from Items where N = 1 update { put('logs/1', {Of: id(this)}); del('items/2') }", "")
	s.press("ctrl+r").sees("Script · in the query", "↳+ logs/1", "↳− items/2", `"Of": "items/1"`).stores("logs/1", "")
	s.press("alt+a").sees("also puts or deletes other").press("y").stores("logs/1", `{"Of":"items/1"}`).stores("items/2", "")
}

func TestDeleteByQueryAsksAndCanBeUndone(t *testing.T) {
	s := open(t, numbered(5)...).writePatch("Items.Where(i => i.N > 3)", "kept()").press("alt+x").sees("Every match is deleted", "!kept()")
	s.press("alt+a").sees("Delete 2 documents").press("n").sees("2 would be deleted").stores("items/4", `{"N":4,"Rest":4}`)
	s.press("a").sees("Delete 2 documents").press("y").sees("Deleted 2 documents").stores("items/4", "").stores("items/3", `{"N":3,"Rest":3}`)
	s.press("u", "y").sees("undone since").stores("items/4", `{"N":4,"Rest":4}`).press("D").sees("kept()")
}

func TestMarkedDocumentsBecomeAPatch(t *testing.T) {
	s := open(t, numbered(3)...).sees("items/3").press("space", "space", "P").sees("id() in ('items/1',", "'items/2')")
	s.press("delete this.Re", "tab", "alt+a").sees("Patch 2 documents").press("y").stores("items/2", `{"N":2}`).stores("items/3", `{"N":3,"Rest":3}`)
}

func TestAStaleIndexIsWaitedForOrAllowed(t *testing.T) {
	s := open(t, numbered(2)...).define(byN).press("3", "p").sees("paused").put("items/3", `{"N":3}`)
	s.writePatch("from index 'Items/ByN'", "this.N = 0").press("alt+a").sees("The index is stale", "y wait for it")
	s.press("s").sees("Patch 2 documents", "may be missed").press("y").stores("items/1", `{"N":0,"Rest":1}`).stores("items/3", `{"N":3}`)
	s.press("a").sees("The index is stale").press("esc", "3", "p").sees("up to date").press("4", "ctrl+r").sees("1 would change")
}

func TestPatchesAndTheDraftSurviveARestart(t *testing.T) {
	options := withStateFile(t)
	s := openWith(t, options).writePatch("Items", "this.N += 1").press("ctrl+s", "Bump", "enter").sees("Saved “Bump”")
	s.writePatch("Half", "a.thought(").press("esc").quits("q")

	s = openWith(t, options).sees("Half", "a.thought(").press("ctrl+o", "bump", "enter", "alt+a").sees("Patch 1 document")
	s.press("y").stores("items/1", `{"N":2}`).press("O").sees("● done        Bump").press("o").sees("Half → a.thought(")
}

func TestReadOnlyModePreviewsTheExampleButDoesNotApply(t *testing.T) {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf("items/1", "{}")))
	s := openOn(t, api.ReadOnly(backend)).press("4").sees("Change every match").press("ctrl+r").sees("1 would change", `"IsArchived": false`)
	s.press("alt+a").sees("cannot apply: the database is open read-only").stores("items/1", "{}")
}

func TestAScriptCompletesFieldsHelpersAndGlobals(t *testing.T) {
	s := openSample(t).writePatch(`Orders.Where(o => o.Freight > 1)`, "").press("tab")
	s.press("this.ShipT", "tab", ".Cit", "tab", " = this.Lin", "tab", ".RemoveW", "tab", "(l => l.Quan", "tab", "); outp", "tab")
	s.sees("this.ShipTo.City = this.Lines.RemoveWhere(l =>", "l.Quantity); output")
}

// slowPatches reports some progress of a real run, and then waits to be cancelled.
type slowPatches struct{ database }

func (db slowPatches) Patch(ctx context.Context, req api.PatchRequest) (api.PatchResult, error) {
	if req.DryRun {
		return db.database.Patch(ctx, req)
	}
	req.Progress.Report(400, 1000)
	<-ctx.Done()
	return api.PatchResult{Matched: 1000, Changed: 400}, ctx.Err()
}

func TestARunningPatchLeavesTheOtherPanesFree(t *testing.T) {
	s := openWrapped(t, func(inner api.Database) api.Database { return slowPatches{inner} }).put("items/1", "{}")
	s.writePatch("Items", "this.N = 1").press("alt+a").sees("Patch 1 document").press("y").seesWhileBusy("400 of 1,000 documents")
	s.press("1").seesWhileBusy("Collections", "Patch ◐", "Applying").press("ctrl+c").sees("Cancelled after 400 documents", "!Patch ◐")
}

func TestAPatchIsUndoneFromItsResult(t *testing.T) {
	s := open(t, "a/1", `{"N":1}`)
	s.resize(80, 24)
	s.writePatch("A", "this.N = 2").press("alt+a").sees("Patch 1 document").press("y").sees("✓ Patched 1 document", "u undo this")
	s.put("b/1", `{"N":3}`).press("u").sees("Undo “Patch").press("y").sees("undone since", "!undo this")
	s.stores("a/1", `{"N":1}`).stores("b/1", `{"N":3}`)
}
