package tui

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var shipments = []string{
	"ships/1", `{"Name":"first","Load":10,"To":{"City":"Paris"},"Stops":["Bonn","Gent"]}`,
	"ships/2", `{"Name":"second","Load":20,"To":{"City":"Lyon"},"Stops":["Oslo","Riga"]}`,
}

// headings waits for the grid to have just these columns after the ids.
func (s *studio) headings(names ...string) *studio {
	s.Helper()
	for i, name := range names {
		names[i] = regexp.QuoteMeta(name)
	}
	line := regexp.MustCompile(` id +` + strings.Join(names, " +") + ` *│`)
	s.until(line.String(), true, line.MatchString)
	return s
}

func TestColumnsAreChosenMovedResizedAndMadeAutomaticAgain(t *testing.T) {
	s := open(t, shipments...)
	s.resize(100, 24)
	s.headings("Name", "Load", "To", "Stops").press("x").sees("the ids stay").press("esc")
	s.press("l", ">", ">").headings("Load", "To", "Name", "Stops").press("-", "-").sees("se…")
	s.press("l", "x").headings("Load", "To", "Na…")
	s.press("C").sees("· To.City", "· Stops[0]").press("/", "city", "enter", "/", "Stops[1]", "enter", "esc")
	s.headings("Load", "To", "Na…", "To.City", "Stops[1]").sees("Paris", "Riga", "chosen columns")
	s.press("h", "s").sees("To.City↑", "▸ ships/2").press("l", "s").sees("element of an array").press("esc")
	s.press("C", "/", "To..City").sees("expected a name").press("esc", "esc")
	s.press("A").headings("Name", "Load", "To", "Stops").sees("second", "!chosen columns", "sorted by To.City")
}

func TestColumnsAreKeptForEachCollection(t *testing.T) {
	options := Options{Backend: memoryBackend(t), StateFile: filepath.Join(t.TempDir(), "state.json")}
	must(mainOf(t, options.Backend).Put(t.Context(), putOf(shipments[0], shipments[1])))
	s := openWith(t, options).headings("Name", "Load", "To", "Stops")
	s.press("C", "/", "To.City", "esc", "o", "esc").headings("To.City").quits("q")
	s = openWith(t, options).headings("To.City").put("trucks/1", shipments[3]).sees("Trucks")
	s.press("esc", "j").headings("Name", "Load", "To", "Stops").press("k").headings("To.City")
}

func TestANestedColumnIsReadFromTheWholeOfALargeDocument(t *testing.T) {
	large := func(city string) string {
		return `{"To":{"Pad":"` + strings.Repeat("x", 20_000) + `","City":"` + city + `"}}`
	}
	s := open(t, "ships/1", large("Paris"), "ships/2", large("Lyon"))
	s.resize(80, 24)
	s.sees("ships/2").press("C", "/", "city", "enter", "esc").sees("Paris", "Lyon")
	s.put("ships/2", large("Nice")).sees("Nice", "!Lyon")
}

func TestTwoDocumentsAreComparedAndFollowed(t *testing.T) {
	s := open(t, shipments...).press("=").sees("mark two documents").press("esc")
	s.press("space", "space", "=").sees("ships/1 and ships/2", "Paris", "Lyon").press("s").sees("ships/2 and ships/1")
	s.put("ships/2", shipments[1]).sees("no changes").remove("ships/1").sees("ships/1 (deleted)")
	s.press("esc").sees("Ships · 1")
}

func TestTheIDPathValueAndDocumentAreCopied(t *testing.T) {
	s := open(t, shipments...).press("l", "Y", "i").copied("ships/1").press("Y", "p").copied("Name").press("Y", "v").copied("first")
	document := func(id string) string { return string(must(s.db.Get(t.Context(), id)).JSON()) }
	s.press("Y", "d").copied(document("ships/1"))
	s.press("space", "space", "Y", "i").copied("ships/1\nships/2").press("Y", "d").copied(document("ships/1") + "\n" + document("ships/2"))
	s.press("enter", "jjjj", "Y", "p").copied("To.City").press("Y", "v").copied("Lyon")
	s.press("Y", "enter").copied("ships/2").press("Y", "d").copied(document("ships/2"))
}
