package shelf

import (
	"strings"

	"corvid/tui/internal/state"
)

func columnsPart(collection string) string { return "columns/" + strings.ToLower(collection) }

// Columns gives what was kept for a collection's grid.
func (s *Shelves) Columns(collection string) state.Columns {
	return s.store.Get(columnsPart(collection)).Columns
}

// SetColumns keeps it.
func (s *Shelves) SetColumns(collection string, columns state.Columns) {
	s.store.Change(columnsPart(collection), func(c *state.Contents) { c.Columns = columns })
	s.syncSoon()
}
