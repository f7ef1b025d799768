package tui

import (
	"context"
	"strings"
	"testing"

	"corvid/api"
)

func openOrders(t *testing.T) *studio {
	return open(t, "orders/1", `{"Freight":3,"Fragile":true,"ShipTo":{"City":"Lyon"}}`).press("2")
}

func TestCompletionOpensWhileTypingAndTabAccepts(t *testing.T) {
	s := openOrders(t).press("Ord").sees("▸Orders", "tab complete")
	s.press("tab", ".Where(o => o.").sees("Freight", "Fragile", "ShipTo")
	s.press("Sh", "tab", ".", "tab", ` == "Lyon")`).sees(`Orders.Where(o => o.ShipTo.City == "Lyon")`, "!tab complete")
	s.press("ctrl+r").sees("1 row")
}

func TestArrowsChooseACompletion(t *testing.T) {
	s := openOrders(t).press("Orders.Select(o => o.Fr").sees("Freight", "Fragile")
	second := "Freight"
	s.until("the popup", true, func(screen string) bool {
		if strings.Contains(screen, "▸Freight") {
			second = "Fragile"
		}
		return true
	})
	s.press("down").sees("▸"+second).press("tab").sees("o => o."+second, "!▸")
}

func TestCompletionTakesNeitherEnterNorText(t *testing.T) {
	s := openOrders(t).press("Ord").sees("▸Orders").press("enter").sees("line 2, column 1", "1  Ord", "!▸Orders")
	s.press("backspace", "e").sees("▸Orders").press("x").sees("Ordex", "!▸Orders")
	s.press("backspace", "r").sees("▸Orders").press("esc").sees("!▸Orders", "ctrl+r run", "esc results")
}

func TestTabMovesOnWhereThereIsNothingToComplete(t *testing.T) {
	s := openOrders(t).press("Orders.Take(1)", "tab").sees("e edit query")
	s.press("e", "ctrl+a", "zzz", "tab").sees("e edit query")
	s.press("e", "ctrl+a", "Ord").sees("▸Orders").press("esc", "tab").sees("e edit query", "!▸Orders")
}

// lateCompleter answers for "a" only once nobody wants that any more.
type lateCompleter struct{ database }

func (lateCompleter) Complete(ctx context.Context, text string, offset int) (api.Completions, error) {
	if text == "a" {
		<-ctx.Done()
	}
	return api.Completions{To: offset, Items: []api.Completion{{Text: "for-" + text + "!"}}}, nil
}

func TestLateCompletionsAreDropped(t *testing.T) {
	s := openWrapped(t, func(db api.Database) api.Database { return lateCompleter{db} })
	s.press("2", "a", "b").sees("for-ab!", "!for-a!")
	s.press("ctrl+a", "a", " ").sees("!for-a")
}
