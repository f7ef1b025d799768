package jsonview

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/findbox"
)

type search struct {
	box findbox.Box
	// origin is the offset from which typing in the box searches.
	origin  int
	folded  string
	matches []int
	current int
}

// Capturing reports whether the search box takes text.
func (m *Model) Capturing() bool { return m.search.box.Open }

// Searching reports whether a search is being typed or its matches shown.
func (m *Model) Searching() bool { return m.search.box.Open || m.search.box.Query != "" }

func (m *Model) updateSearchBox(msg tea.KeyMsg) {
	switch m.keys.LookupWhileTyping(msg, keymap.Find) {
	case keymap.FindAccept:
		m.search.box.Open = false
	case keymap.FindCancel:
		m.search = search{}
	case keymap.FindNext:
		m.stepMatch(1)
	case keymap.FindPrevious:
		m.stepMatch(-1)
	default:
		if m.search.box.Edit(msg, m.keys) {
			m.findMatches(m.search.origin)
			m.stepMatch(0)
		}
	}
}

// findMatches runs the query, and makes the first match from an offset on the current one.
func (m *Model) findMatches(from int) {
	s := &m.search
	if s.folded == "" && s.box.Query != "" {
		s.folded = findbox.Fold(m.text)
	}
	s.matches = findbox.Matches(s.folded, s.box.Query)
	if s.current, _ = slices.BinarySearch(s.matches, from); s.current == len(s.matches) {
		s.current = 0
	}
}

func (m *Model) stepMatch(by int) {
	if s := &m.search; len(s.matches) > 0 {
		s.current = (s.current + by + len(s.matches)) % len(s.matches)
		m.reveal(s.matches[s.current])
	}
}
