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
	s.press(".x", "esc", "q").sees("a query that you have not run")
}

// stalling is a backend whose queries for "slow" end only when they are cancelled, and then succeed.
type stalling struct{ api.Backend }

type database = api.Database

type stallingDatabase struct{ database }

func (b stalling) Database(ctx context.Context, name string) (api.Database, error) {
	db, err := b.Backend.Database(ctx, name)
	return stallingDatabase{db}, err
}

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
	s := openOn(t, stalling{memoryBackend(t)}).put("a/1", "{}").press("2", "slow", "ctrl+r")
	s.until("progress", false, func(screen string) bool { return strings.Contains(screen, "Running the query") })
	s.press("ctrl+c").sees("Cancelled", "slow")
	s.press("ctrl+a", "late", "ctrl+r", "ctrl+a", "A", "ctrl+r").sees("1 row", "!777")
}
