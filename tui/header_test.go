package tui

import (
	"testing"

	"corvid/keymap"
)

func TestTabsKeepTheirPlacesAndWholeTitlesAt80Columns(t *testing.T) {
	const tabs = " 1 Documents 2 Query 3 Indexes 4 Patch 5 Conflicts 6 Backups 7 Overview "
	s := open(t, "a/1", "{}")
	s.resize(80, 24)
	s.sees(tabs, "main").press("3").sees(tabs, "main")
	s.press("1", "e").sees(" 1 Docs alt+2 Query 3 Indexes 4 Patch 5 Conflicts 6 Backups 7 Overview ", "main")
	s.press("alt+4").sees(" alt+1 Docs 2 Query 3 Indexes 4 Patch 5 Conflicts 6 Backups 7 Overview ", "main")
}

func TestTheLastTitlesGiveWayToALongDatabaseName(t *testing.T) {
	s := open(t, "a/1", "{}")
	s.resize(80, 24)
	s.press("7").sees("1 doc").press("n", "main-restored", "enter").sees("Created").press("enter")
	s.sees(" 1 Docs 2 Query 3 Indexes 4 Patch 5 Conflicts 6 Backups 7  ", "main-restored")
	s.press("7").sees(" 1 Docs 2 Query 3 Indexes 4 Patch 5 Conflicts 6 7 Overview  ", "● main-restored")
}

func TestATabWithAnotherKindOfKeyNamesItWhileTyping(t *testing.T) {
	keys := must(keymap.Rebound([]keymap.Rebinding{{ID: keymap.PaneIndexes, Keys: []string{"3", "f9"}}}))
	s := openWith(t, Options{Backend: memoryBackend(t), Keys: keys})
	s.resize(90, 24)
	s.press("2").sees("alt+1 Documents 2 Query F9 Indexes alt+4 Patch 5 Conflicts")
}
