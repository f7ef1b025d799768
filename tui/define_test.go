package tui

import (
	"reflect"
	"testing"

	"corvid/api"
)

func (s *studio) holdsIndex(want api.IndexDefinition) {
	s.Helper()
	if got := must(s.sees("Saved "+want.Name).db.Index(s.Context(), want.Name)); !reflect.DeepEqual(got, want) {
		s.Fatalf("stored %#v\n  want %#v", got, want)
	}
}

// retype replaces the text of the editor that has the keyboard.
func (s *studio) retype(text string) *studio { return s.press("ctrl+a").paste(text) }

func TestAFirstIndexStartsFromTheUsersData(t *testing.T) {
	s := open(t, numbered(30)...).press("3").sees("There are no indexes yet", "Define an index")
	s.press("n").sees("Items/ByN", "from i in docs.Items", "select new { i.N }")
	s.press("ctrl+r").sees("Test run", "30 entries", "items/1")
	if indexes := must(s.db.Indexes(t.Context())); len(indexes) > 0 {
		t.Fatalf("the test run saved %v", indexes)
	}
	s.press("ctrl+s").sees("Saved Items/ByN", "● up to date", "30 entries").press("enter").sees("30 rows")
	s.press("3", "n").sees("Items/ByRest")
}

func TestAMultiMapReduceIsWrittenTestedAndSaved(t *testing.T) {
	want := api.IndexDefinition{
		Name: "Pets", OutputCollection: "Totals",
		Maps:   []string{"from c in docs.Cats select new { c.Home, Count = 1 }", "from d in docs.Dogs select new { d.Home, Count = 1 }"},
		Reduce: "from r in results group r by r.Home into g select new { Home = g.Key, Count = g.Sum(x => x.Count) }",
		Fields: map[string]api.FieldOptions{"Home": {Indexing: api.IndexingSearch, Analyzer: "English"}, "Count": {Indexing: api.IndexingExact, Stored: true}},
	}
	s := open(t, "cats/1", `{"Home":"Lyon"}`, "dogs/1", `{"Home":"Lyon"}`).press("3", "n").retype(want.Maps[0])
	s.press("shift+tab", "ctrl+u", want.Name, "tab", "ctrl+t", "spare()", "ctrl+t").paste(want.Maps[1]).sees("Map 3")
	s.press("shift+tab", "ctrl+d").sees("Remove map 2").press("y").sees("!Map 3", "!spare")
	s.press("tab", "tab").paste(want.Reduce).press("ctrl+r").sees("2 entries", "1 reduced", "Lyon")
	s.press("tab", "a", "engl", "enter", "j", "space", "space", "s").sees("search (English)", "exact, stored")
	s.press("tab", want.OutputCollection, "tab", "t").sees("cats/1", "dogs/1")
	s.press("ctrl+s").holdsIndex(want)
	s.sees("multi-map-reduce", "Output   Totals")
}

func TestAFaultIsMarkedInItsOwnEditor(t *testing.T) {
	s := open(t, numbered(3)...).press("3", "n", "ctrl+t").paste("from i in docs.Others\nselct new { i.N }").press("shift+tab", "ctrl+s")
	s.sees("Problem", "map 2: line 2, column 1", "✕ 2  selct", "not saved")
	s.press("delete", "delete", "delete", "sele", "ctrl+s").sees("Saved Items/ByN", "multi-map")
}

func TestATestRunListsTheDocumentsThatFail(t *testing.T) {
	s := open(t, numbered(7)...).press("3", "n").retype(failing.Maps[0]).press("ctrl+r").sees("6 entries", "✕ 1 error")
	s.press("shift+tab", "shift+tab", "t").sees("items/7", "zero").press("enter").sees("Collections", "╭ items/7")
	s.press("esc").sees("i.N / i.Rest")
}

func TestTypedDefinitionsAreNotLostAndTakenNamesAskFirst(t *testing.T) {
	s := open(t, numbered(3)...).define(byN).press("3", "n", "shift+tab", "ctrl+u", "items/byn")
	s.press("alt+1", "q").sees("What you typed in a new index will be lost").press("n", "3", "esc").sees("Discard it?")
	s.press("n", "ctrl+s").sees("exists already").press("n").sees("New index")
	if got := must(s.db.Index(t.Context(), byN.Name)); !reflect.DeepEqual(got, byN) {
		t.Fatalf("it was replaced by %v", got)
	}
	s.press("ctrl+s", "y").sees("Saved items/byn", "select new { i.Rest }")
}

func TestEditingKeepsWhatWasNotTouched(t *testing.T) {
	definition := api.IndexDefinition{
		Name: "Doubled", Maps: []string{"map('Items', function (i) {\r\n\treturn { Twice: twice(i.N) };\r\n})"},
		AdditionalSources: map[string]string{"helpers": "function twice(n) { return n * 2; }"},
	}
	s := open(t, numbered(3)...).define(definition).press("3").sees("function twice", `!\r`, `!\t`)
	s.press("e").sees("with helpers", "!not saved", `!\r`).press("tab", "tab", "s", "ctrl+s")
	definition.Fields = map[string]api.FieldOptions{"Twice": {Stored: true}}
	s.holdsIndex(definition)
}

func TestTransformersAreWrittenListedAndDeleted(t *testing.T) {
	s := open(t, numbered(3)...).define(byN).press("3", "N").sees("New transformer", "from i in results")
	s.press(" }", "ctrl+s").sees("Problem", "line 2").press("ctrl+z", "ctrl+s").sees("Saved Items/N", "▸ Items/N ", "transformer")
	s.press("t").sees("this is a transformer").press("e").retype("from i in results select new { i.Rest }").press("ctrl+s").sees("Saved", "{ i.Rest }")
	s.press("d").sees("Delete the transformer Items/N?").press("y").sees("▸ Items/ByN", "!and transformers")
}
