package documents

import (
	"maps"
	"slices"

	"corvid/api"
)

func (l *listing) toggleMark() {
	if id := l.currentID(); l.marks[id] {
		delete(l.marks, id)
	} else {
		l.marks[id] = true
	}
	l.grid.SetCursor(l.grid.Cursor() + 1)
	l.cursorMoved()
}

func (l *listing) clearMarks() { clear(l.marks) }

func (l *listing) markedIDs() []string { return slices.Sorted(maps.Keys(l.marks)) }

func (l *listing) unmarkDeleted(changes api.Changes) {
	for _, change := range changes.Documents {
		if change.Deleted {
			delete(l.marks, change.ID)
		}
	}
}
