package tui

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
)

func numbered(count int) (documents []string) {
	for n := 1; n <= count; n++ {
		documents = append(documents, fmt.Sprint("items/", n), fmt.Sprintf(`{"N":%d,"Rest":%d}`, n, n%7))
	}
	return documents
}

func TestAnEmptyDatabaseOffersTheSampleData(t *testing.T) {
	s := open(t).sees("This database is empty", "Load the sample data", "Import a file")
	s.press("S").sees("Loaded 1,032 documents", "Orders · 900", "orders/1-A")
	s.press("u").sees("removes 1,032 documents").press("y").sees("This database is empty")
}

func TestTheGridPagesThroughALongCollection(t *testing.T) {
	s := open(t, numbered(2000)...).sees("1 of 2,000")
	s.press(strings.Repeat("j", 1234)).sees("▸ items/1235 ", "1,235 of 2,000")
	s.press("G").sees("▸ items/2000", "2,000 of 2,000")
	s.press(strings.Repeat("k", 1001)).sees("▸ items/999 ", "999 of 2,000")
	s.press("g").sees("▸ items/1 ", " 1 of 2,000")
}

func TestTheGridSortsAndFilters(t *testing.T) {
	s := open(t, numbered(500)...)
	s.press("l", "s", "s").sees("N↓", "▸ items/500")
	s.press("/", "Rest == 3", "enter").sees("72 matching", "▸ items/500").press("G").sees("▸ items/3 ")
	s.press("/", " &&").sees("expected an expression", "^", "72 matching")
	s.press(" Rset > 1").sees(`"Rset"`, `"Rest"?`, "No document matches")
	s.press("esc", "/", "ITEMS/49", "enter").sees("11 matching")
	s.press("esc", "s").sees("Items · 500 ", "▸ items/1 ", "!↓")
}

func TestTheGridScrollsSidewaysAndKeepsTheIDs(t *testing.T) {
	var fields []string
	for n := range 30 {
		fields = append(fields, fmt.Sprintf(`"Field%d":"value%d"`, n, n))
	}
	s := open(t, "wide/1", "{"+strings.Join(fields, ",")+"}")
	s.resize(80, 24)
	s.sees("value0", "›", "!value29").press(strings.Repeat("l", 40)).sees("wide/1", "value29", "‹", "!value0")
	s.resize(160, 24)
	s.sees("value23", "value29")
}

func TestCountsAndRowsFollowChangesWhileTheCursorKeepsItsDocument(t *testing.T) {
	s := open(t, numbered(5)...).press("j", "j", "space").sees("▸ items/4", "✓items/3")
	s.remove("items/1").put("items/4", `{"N":444}`).put("items/6", "{}").put("others/1", "{}")
	s.sees("▸ items/4", "444", "✓items/3", "3 of 5", "Others", "!items/1")
	s.press("d").sees("Delete items/3?").press("y").stores("items/3", "").stores("items/4", `{"N":444}`)
}

func TestTheCursorKeepsItsDocumentInASortedGrid(t *testing.T) {
	s := open(t, numbered(500)...).press("l", "s", "j").sees("▸ items/2 ")
	s.put("items/2", `{"N":9999}`).sees("▸ items/2 ", "9999")
}

func TestDeleteNamesItsTargetAndUndoPutsTheRowBack(t *testing.T) {
	s := open(t, numbered(3)...).press("j", "d").sees("Delete 1 document", "Delete items/2?")
	s.press("esc").stores("items/2", `{"N":2,"Rest":2}`)
	s.press("d", "y").sees("Deleted items/2", "▸ items/3").stores("items/2", "")
	s.press("u", "y", "k").sees("▸ items/2", "2 of 3")
	s.press("U").sees("Redo “Delete items/2”").press("y").stores("items/2", "")
	s.press("U").sees("nothing to redo")
}

func TestDeleteSparesADocumentThatChangedBehindTheQuestion(t *testing.T) {
	s := open(t, numbered(1)...).press("d").sees("Delete items/1?").put("items/1", `{"new":1}`)
	s.press("y").sees("changed meanwhile").stores("items/1", `{"new":1}`)
}

func TestMarkedDocumentsGoTogetherAndComeBackTogether(t *testing.T) {
	s := open(t, numbered(4)...).press("space", "j", "space", "d").sees("Delete 2 documents", "items/1, items/3?")
	s.press("y").sees("Items · 2", "!marked").press("u", "y").sees("Items · 4")
}

func TestAReferenceIsFollowedAndLeft(t *testing.T) {
	s := open(t, "orders/1", `{"Company":"companies/7","Note":"companies/8"}`, "orders/2", "{}", "companies/7", `{"Name":"Ana"}`)
	s.press("enter", "j", "enter").sees("companies/7 · from orders/1", `"Ana"`)
	s.press("esc").sees(`"companies/7", →`, `!"companies/8", →`, "follow")
}

func TestTheJSONViewFoldsAndSearches(t *testing.T) {
	s := open(t, "a/1", `{"Inner":{"Deep":"needle"},"List":[1,2,3]}`)
	s.press("enter", "-").sees("{1 field}", "[3 items]")
	s.press("/", "NEED", "enter").sees(`"Deep": "needle"`, "Inner.Deep")
}

func TestOpenByID(t *testing.T) {
	s := open(t, "Users/Ada", `{"Born":1815}`, "users/gone", `{"Was":1}`).remove("users/gone")
	s.press("o", "users/x", "enter").sees(`"users/x" not found`)
	s.press("backspace", "a", "tab", "enter").sees("╭ Users/Ada", "esc back")
	s.press("o", "users/gone", "enter").sees("History of users/gone", "Deleted")
	s.press("j", "r", "y").stores("users/gone", `{"Was":1}`)
}

func TestCopyGoesThroughTheTerminal(t *testing.T) {
	s := open(t, "a/1", `{"N":1.10}`).press("enter", "j", "y").sees("Copied")
	if want := "]52;c;" + base64.StdEncoding.EncodeToString([]byte("1.10")); !strings.Contains(s.out.String(), want) {
		t.Errorf("the terminal got %q", s.out.String())
	}
}
