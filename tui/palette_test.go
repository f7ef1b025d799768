package tui

import (
	"testing"

	"corvid/api"
	"corvid/keymap"
)

func TestThePaletteRunsActionsOfThisViewAndOfOthers(t *testing.T) {
	s := open(t, "items/1", `{"N":1}`).sees(": commands").press(":", "clne").sees("Start a new document from this one", "Documents", " c │")
	s.press("enter").sees("New document", "F2 commands").press("f2", "select all", "enter", "{N:2}", "f2", "save", "enter").sees("Saved", "!New document")
	s.press(":", "new index", "enter").sees("New index").press("f2", "full backup").sees("Start a new chain", "Backups")
	s.press("esc", "f2", "purge").sees("Not now: it works only in “History”")
}

func TestThePaletteSaysWhyAnActionCannotRun(t *testing.T) {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf("a/1", "{}")))
	s := openOn(t, api.ReadOnly(backend)).press(":", "delet").sees("Not now: the database is open read-only")
	s.press("enter").sees("cannot delete: the database is open read-only").stores("a/1", "{}")
	s.press("esc", ":", "new index", "enter").sees("no indexes yet", "cannot new: the database is open read-only")
}

func TestThePaletteFindsWhatTheDatabaseHolds(t *testing.T) {
	s := open(t, "items/1", `{"N":1}`, "items/2", `{"N":2}`, "people/1", `{"Name":"Ada"}`, "gone/1", "{}").remove("gone/1")
	s.define(api.IndexDefinition{Name: "Items/A", Maps: []string{"from i in docs.Items select new { A = i.N }"}})
	s.define(api.IndexDefinition{Name: "Items/ByN", Maps: []string{"from i in docs.Items select new { Wanted = i.N }"}})
	s.press("3").sees("Items/ByN").press("2", "Items.Count()", "ctrl+s", "How many", "enter").sees("Saved").press("ctrl+a", "backspace")
	s.press("f2", "peple", "enter").sees("People · 1", "Ada")
	s.press(":", "items/by", "enter").sees("Wanted = i.N")
	s.press(":", "how m", "enter").sees("Items.Count()", "1 row")
	s.press(":", "items/2", "enter").sees(`"N": 2`, "Collections")
	s.press(":", "gone/1", "enter").sees("History")
	s.press(":", "items/9", "enter").sees("✕", "items/9")
}

func TestThePaletteLeavesAnUnsavedEditAlone(t *testing.T) {
	s := open(t, "items/1", `{"N":1}`).press("n", "Typed:1", "f2", "items", "enter").sees("save or discard that first", "Typed:1")
	s.press("f2", "items/1", "enter").sees("Typed:1", "!Commands")
}

func TestReboundKeysWorkAndShowEverywhere(t *testing.T) {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf("a/1", "{}")))
	keys := must(keymap.Rebound([]keymap.Rebinding{{ID: keymap.DocumentEdit, Keys: []string{"f9"}}, {ID: keymap.DocumentDelete}}))
	s := openWith(t, Options{Backend: backend, Keys: keys}).press("e", "d").sees("F9 edit", "!Edit a/1", "!Delete 1")
	s.press("?").sees("F9  ").press("esc", ":", "edit").sees("F9 │").press("esc", "f9").sees("Edit a/1")
	s.press("esc", ":", "delet", "enter", "y").stores("a/1", "")
}
