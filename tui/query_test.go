package tui

import (
	"context"
	"strings"
	"testing"

	"corvid/api"
)

func TestAQueryShowsRowsAndLeadsToTheirDocuments(t *testing.T) {
	s := open(t, numbered(30)...).press("2", "from i in Items where i.N > 27 select new { Twice = i.N * 2 }", "ctrl+r")
	s.sees("3 rows", "30 read", "Twice", "56")
	s.press("tab", "j", "enter").sees("╭ items/29", `"Rest": 1`).press("esc").sees("Results", "2 of 3")
	s.press("v").sees(`"Twice": 60`).press("G", "k", "enter").sees("╭ items/30").press("esc")
	s.put("items/31", "{}").sees("the data has changed since")
}

func TestTheExampleRunsOnTheUsersData(t *testing.T) {
	open(t, numbered(30)...).press("2", "ctrl+r").sees("Items.OrderByDescending(i => i.N).Take(25)", "25 rows", "▸ items/30")
}

func TestQueryFaultsAndDoubtsAreShownInPlace(t *testing.T) {
	s := open(t, numbered(3)...).press("2", "Items.Wher(i => true)", "f5").sees("line 1, column 7", "Where")
	s.press("ctrl+a", "Itmes.Count()", "ctrl+r").sees(`"Items"?`)
	s.press("ctrl+a", "Items.Count()", "ctrl+r").sees("1 row", `!"Items"?`, " 3")
	s.press(".x ", "esc", "q").sees("a query that you have not run")
}

// stallingDatabase ends its queries for "slow" only when they are cancelled, and those for "late" then succeed.
type stallingDatabase struct{ database }

func (d stallingDatabase) Query(ctx context.Context, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	switch req.Text {
	case "slow":
		<-ctx.Done()
		return api.QueryResult{}, ctx.Err()
	case "late":
		<-ctx.Done()
		return api.QueryResult{Rows: 777}, nil
	}
	return d.database.Query(ctx, req, each)
}

func TestASlowQueryIsCancelledAndALateAnswerDropped(t *testing.T) {
	s := openWrapped(t, func(db api.Database) api.Database { return stallingDatabase{db} }).put("a/1", "{}").press("2", "slow", "ctrl+r")
	s.until("progress", false, func(screen string) bool { return strings.Contains(screen, "Running the query") })
	s.press("ctrl+c").sees("Cancelled", "slow")
	s.press("ctrl+a", "late", "ctrl+r", "ctrl+a", "A", "ctrl+r").sees("1 row", "!777")
}

func TestRQLAndItsParameters(t *testing.T) {
	s := open(t, numbered(30)...).press("2", "from Items where N > $least and Rest != '$not'").sees("Query · RQL", "Parameters", "$least")
	s.press("ctrl+r").sees("✕", "least").press("27", "enter").sees("3 rows", "a number", "scan")
	s.press("ctrl+u", "[1,", "enter").sees("the value of $least is not JSON")
	s.press("shift+tab", "ctrl+a", "from Items where id() = $id", "ctrl+r").sees("$id", "!$least")
	s.press("items/7", "enter").sees("1 row", "▸ items/7")
}

func TestExplainGivesThePlanAndTheQueryInRQL(t *testing.T) {
	const query = "Items.Where(i => i.N > 27)"
	s := open(t, numbered(30)...).press("2", query, "alt+x").sees("Explain", "Scan", "30 documents", "3 rows", "from Items")
	plan := must(s.db.Query(t.Context(), api.QueryRequest{Text: query, Explain: true}, func(api.Row) error { return nil })).Plan
	s.press("tab", "y").copied(plan.RQL).press("x").sees("Results", "items/28", "!Explain")
}

func TestAStaleIndexIsSaidAndWaitedFor(t *testing.T) {
	s := open(t, numbered(3)...).define(byN).press("3", "p").sees("‖ paused").put("items/4", `{"N":4}`)
	s.press("enter").sees("from index 'Items/ByN'", "◐ stale", "3 rows", "index Items/ByN", "w wait")
	s.press("w").sees("paused", "3 rows")
	s.press("3", "p", "2", "alt+w").sees("4 rows", "!stale", "!w wait")
}

func TestLuceneAgainstAChosenIndex(t *testing.T) {
	s := open(t, numbered(30)...).define(byN).press("2", "alt+l", "byn", "enter").sees("Lucene on Items/ByN")
	s.press("re", "tab", "0", "ctrl+r").sees("Rest:0", "4 rows")
	s.press("alt+l", "up", "enter").sees("!Lucene on")
}

func TestIncludedDocumentsAreReachable(t *testing.T) {
	s := open(t, "orders/1", `{"Company":"companies/1"}`, "companies/1", `{"Name":"Acme"}`)
	s.press("2", "from Orders include Company", "ctrl+r", "tab").sees("1 included", "!Acme")
	s.press("r").sees("Included", "Acme").press("enter").sees("Collections", "╭ companies/1")
	s.press("esc", "r").sees("Results", "!Acme")
}

func TestATransformerShapesTheRowsAndAsksForItsParameters(t *testing.T) {
	s := open(t, numbered(3)...)
	source := `from i in results select new { Label = Parameter("Prefix") + i.N }`
	if err := s.db.PutTransformer(t.Context(), api.Transformer{Name: "Labels", Source: source}); err != nil {
		t.Fatal(err)
	}
	s.press("2", "Items.Take(2)", "alt+t", "lab", "enter").sees("through Labels", "$Prefix")
	s.press("tab", "no-", "enter").sees("2 rows", "no-2")
}

func TestAnIndexIsMadeFromAQuery(t *testing.T) {
	s := open(t, numbered(30)...).press("2", "Items.Where(i => i.Rest == 3)", "alt+i").sees("New index", "docs.Items", "Rest")
	s.press("ctrl+s").sees("up to date", "30 entries")
	s.press("n", " // mine", "alt+2", "alt+i").sees("the Indexes pane is editing a new index")
}
