package tui

import (
	"maps"
	"slices"

	"corvid/tui/internal/conflicts"
)

// parked is what the shelves do not keep of a database that the user has left.
type parked struct {
	// unsaved names what quitting would lose.
	unsaved []string
	// choices may be nil.
	choices func(*conflicts.Pane)
}

// storeKey tells a database from those of the same name elsewhere.
func (a *app) storeKey() string { return a.current.db.Name() + "@" + a.link.place() }

// unsaved names the typed texts that will not be there at the next start.
func (a *app) unsaved() (texts []string) {
	for _, tab := range a.tabs {
		if text := tab.pane.Unsaved(); text != "" && !a.place.keeps(tab.pane) {
			texts = append(texts, text)
		}
	}
	return texts
}

// park reports whether there was anything to keep.
func (a *app) park() bool {
	if !slices.ContainsFunc(a.tabs, func(t tab) bool { return t.pane.Unsaved() != "" }) {
		return false
	}
	texts := a.unsaved()
	for i := range texts {
		texts[i] += " (" + a.current.db.Name() + " on " + a.link.Name + ")"
	}
	a.parked[a.storeKey()] = parked{texts, a.conflicts.Park()}
	return true
}

func (a *app) unpark() {
	if choices := a.parked[a.storeKey()].choices; choices != nil {
		choices(a.conflicts)
		a.active = a.conflicts
		a.conflicts.Activate()
	}
	delete(a.parked, a.storeKey())
	a.resumeEdits()
}

func (a *app) unsavedElsewhere() (texts []string) {
	for _, key := range slices.Sorted(maps.Keys(a.parked)) {
		texts = append(texts, a.parked[key].unsaved...)
	}
	return texts
}
