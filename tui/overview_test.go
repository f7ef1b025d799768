package tui

import (
	"context"
	"strings"
	"testing"

	"corvid/api"
)

func TestTheOverviewFollowsWritesAndTheLog(t *testing.T) {
	s := open(t, "orders/1", `{"N":1}`, "orders/2", `{"N":2}`, "pets/1", `{}`)
	s.resize(80, 24)
	s.sees("1 Documents", "5 Conflicts", "7 Overview", "main").press("7").sees("3 docs", "Orders 2 ▇", "node started", "Nothing is running")
	must(s.db.Import(t.Context(), strings.NewReader(`[{"Id":"pets/2","Name":"Rex"}]`), api.ImportRequest{Name: "pets.json", IDField: "Id"}))
	s.sees("4 docs", "put      pets/2", "import finished")
	s.press("tab", "tab", "enter").sees(`"Rex"`).press("esc").sees("import finished")
	s.remove("pets/2").sees("delete   pets/2", "3 docs").press("enter").sees("History", "pets/2")
}

func TestDatabasesAreCreatedOpenedAndDeletedByName(t *testing.T) {
	s := open(t, "orders/1", `{}`)
	s.press("7").sees("1 doc").press("n", "a b", "enter").sees("cannot name a database")
	s.press("esc", "n", "shop", "enter").sees("Created shop", "0 docs").press("enter").sees("Opened shop")
	s.press("7").sees("0 docs").press("shift+tab", "d").sees("Delete shop", "its 0 documents")
	s.press("sho", "enter").sees("nothing was deleted").press("p", "enter").sees("Opened main")
	s.press("7").sees("database deleted", "1 doc", "!0 docs")
	s.press("shift+tab", "d").sees("its 1 document").press("main", "enter").sees("0 docs", "No documents yet", "!✕")
}

func TestAReadOnlyOverviewChangesNoDatabase(t *testing.T) {
	s := openOn(t, api.ReadOnly(memoryBackend(t)))
	s.press("7").sees("node started", "!new database").press("shift+tab", "d").sees("cannot delete: the database is open read-only")
}

// endlessQueries answers no query until it is cancelled.
type endlessQueries struct{ database }

func (endlessQueries) Query(ctx context.Context, _ api.QueryRequest, _ func(api.Row) error) (api.QueryResult, error) {
	<-ctx.Done()
	return api.QueryResult{}, ctx.Err()
}

func TestTheOverviewCancelsRunningWork(t *testing.T) {
	s := openWrapped(t, func(db api.Database) api.Database { return endlessQueries{db} })
	s.press("2", "Orders", "ctrl+r", "alt+7").seesWhileBusy("● Running the query").press("tab", "x").sees("Nothing is running")
}

func TestTheShapeLeadsToTheDocumentsThatAMigrationMissed(t *testing.T) {
	s := open(t, "orders/1", `{"Sum":1}`, "orders/2", `{"Sum":2,"Currency":"EUR"}`, "orders/3", `{"Sum":3,"Currency":"EUR"}`)
	s.sees("orders/1").press("F").sees("Shape of Orders · 3 documents", "│ ! Currency", "67%", "odd ones in 1 field")
	s.press("esc").sees("Collections", "orders/3").press("F").sees("Shape").press("n", "enter").sees("1 row", "orders/1", "!orders/2")
	s.put("orders/1", `{"Sum":1,"Currency":"USD"}`).press("7").sees("all alike", `"USD"`)
}
