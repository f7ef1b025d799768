package tui

import (
	"context"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"corvid/api"
)

var (
	byN = api.IndexDefinition{Name: "Items/ByN", Maps: []string{"from i in docs.Items select new { i.N, i.Rest }"}}
	// failing divides by zero for every seventh item.
	failing = api.IndexDefinition{Name: "Items/Shares", Maps: []string{"from i in docs.Items select new { Share = i.N / i.Rest }"}}
)

func TestTheListShowsTheDefinitionAndFollowsWrites(t *testing.T) {
	s := open(t, numbered(10)...).define(byN).press("3").sees("Items/ByN", "● up to date", "10 entries", "select new { i.N, i.Rest }")
	s.put("items/11", `{"N":11}`).sees("11 entries")
	s.press("p").sees("‖ paused", "Indexes ‖1", "p resume").press("p").sees("● up to date", "!‖")
	s.press("R").sees("Drop the 11 entries of Items/ByN").press("y").sees("Reset Items/ByN", "● up to date", "11 entries")
	s.press("d").sees("Delete the index Items/ByN").press("n").sees("11 entries")
	s.press("d", "y").sees("Deleted Items/ByN", "There are no indexes yet")
}

func TestTheCursorStaysOnItsIndex(t *testing.T) {
	s := open(t, numbered(10)...).define(byN).define(failing).press("3", "j").sees("▸ Items/Shares")
	s.define(api.IndexDefinition{Name: "A/First", Maps: byN.Maps}).put("items/1", "{}").sees("A/First", "▸ Items/Shares")
	s.press("/", "byn", "enter").sees("▸ Items/ByN", "!A/First").press("esc", "d").sees("Delete the index Items/ByN")
}

func TestErrorsLeadToTheirDocumentsAndGoWhenMended(t *testing.T) {
	s := open(t, numbered(14)...).define(failing).press("3").sees("✕ 2 errors", "12 entries")
	s.press("x").sees("Skipped by Items/Shares", "items/7", "items/14", "zero")
	s.put("items/14", `{"N":14,"Rest":2}`).sees("!items/14")
	s.press("enter").sees("Collections", "╭ items/7").press("esc").sees("Skipped by").press("esc").sees("✕ 1 error")
}

func TestATermLeadsToItsQuery(t *testing.T) {
	s := open(t, "users/1", `{"Name":"O'Neil \"Jo\"","Bio":"likes crows"}`, "users/2", `{"Name":"Ada","Bio":"likes engines"}`)
	s.define(api.IndexDefinition{
		Name: "Users/Jo's", Maps: []string{"from u in docs.Users select new { u.Name, u.Bio }"},
		Fields: map[string]api.FieldOptions{"Bio": {Indexing: api.IndexingSearch}},
	})
	s.press("2", "unfinished(", "alt+3").sees("full text").press("t").sees("Terms of Name", "ada", `o'neil "jo"`)
	s.press("enter", "j", "enter").sees("Results", "1 row", "▸ users/1")
	s.press("3", "h", "j").sees("Terms of Bio", "crows", "likes").press("l", "G", "enter").sees(`search(Bio, "likes")`, "2 rows")
	s.press("o").sees("unfinished(")
}

func TestAnImportNamesItsFaultyIndexes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "old.ravendump")
	dump := `{"Indexes":[{"name":"Good","definition":{"Maps":["from i in docs.Items select new { i.N }"]}},
		{"name":"Bad","definition":{"Maps":["from i in docs.Items selct"]}}],
		"Docs":[{"N":1,"@metadata":{"@id":"items/1","Raven-Entity-Name":"Items"}}]}`
	if err := os.WriteFile(path, []byte(dump), 0o600); err != nil {
		t.Fatal(err)
	}
	s := open(t).press("I").paste(path).press("enter", "enter").sees("2 indexes", "Faulty", "Bad").press("esc")
	s.press("3").sees("✕ faulty", "line 1, column", "1 entry").press("enter").sees("cannot open: the index is faulty")
}

// scriptedIndexes reports what a test tells it to.
type scriptedIndexes struct {
	database
	stats atomic.Pointer[api.IndexStats]
}

func (d *scriptedIndexes) Indexes(context.Context) ([]api.IndexStats, error) {
	if stats := d.stats.Load(); stats != nil {
		return []api.IndexStats{*stats}, nil
	}
	return nil, nil
}

// restsPolling waits until the pane has no look in hand or on a timer.
func (s *studio) restsPolling() {
	s.Helper()
	s.until("polling to stop", true, func(string) bool {
		polling := make(chan bool)
		s.program.Send(probe(func(a *app) { polling <- a.indexes.Polling() }))
		return !<-polling
	})
}

func TestABuildIsFollowedFromEveryPaneAndThenLeftAlone(t *testing.T) {
	db := &scriptedIndexes{}
	s := openWrapped(t, func(inner api.Database) api.Database { db.database = inner; return db })
	s.put("items/1", "{}").sees("items/1").restsPolling()

	// An auto index comes without a write: only the query tells of it.
	building := api.IndexStats{Name: "Auto/Items", Kind: "map", Stale: true, Progress: 0.68, Lag: 380_000, Rate: 190_000, Reason: "it is new"}
	db.stats.Store(&building)
	s.press("2", "Items.Count()", "ctrl+r").sees("Indexes ◐1")
	s.press("alt+3").sees("◐ stale", "█░", "68%", "▇▇▇▇▇▇▇▇", "190k/s", "2 s left", "it is new")
	s.resize(80, 24)
	s.sees("68%", "190k/s", "2 s left", "it is new")

	db.stats.Store(&api.IndexStats{Name: "Auto/Items", Kind: "map", Entries: 5000})
	s.sees("● up to date", "5,000 entries", "!◐").restsPolling()
}
