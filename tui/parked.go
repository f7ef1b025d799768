package tui

import (
	"maps"
	"slices"
)

// parked is the unsaved text of a database that the user has left. It is back in its editors when they return.
type parked struct {
	// unsaved names the texts, for the question before quitting.
	unsaved []string
	resume  func()
}

// storeKey tells a database from those of the same name elsewhere.
func (a *app) storeKey() string { return a.current.db.Name() + "@" + a.link.place() }

func (a *app) unsaved() (texts []string) {
	for _, tab := range a.tabs {
		if text := tab.pane.Unsaved(); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// park reports whether there was anything to keep. Queries and patches need only be named: their drafts are on the shelves.
func (a *app) park() bool {
	texts := a.unsaved()
	if len(texts) == 0 {
		return false
	}
	for i := range texts {
		texts[i] += " (" + a.current.db.Name() + " on " + a.link.Name + ")"
	}
	document, definition, choices := a.documents.Park(), a.indexes.Park(), a.conflicts.Park()
	a.parked[a.storeKey()] = parked{unsaved: texts, resume: func() {
		if choices != nil {
			choices(a.conflicts)
			a.active = a.conflicts
			a.conflicts.Activate()
		}
		if definition != nil {
			definition(a.indexes)
			a.active = a.indexes
		}
		if document != nil {
			document(a.documents)
			a.active = a.documents
		}
	}}
	return true
}

func (a *app) unpark() {
	if kept, found := a.parked[a.storeKey()]; found {
		delete(a.parked, a.storeKey())
		kept.resume()
	}
}

func (a *app) unsavedElsewhere() (texts []string) {
	for _, key := range slices.Sorted(maps.Keys(a.parked)) {
		texts = append(texts, a.parked[key].unsaved...)
	}
	return texts
}
