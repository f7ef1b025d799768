package editor

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/findbox"
)

type search struct {
	box findbox.Box
	// origin is the offset from which typing in the box searches.
	origin int
	// folded and matches are dropped by an edit, and made again when next needed.
	folded  string
	matches []int
	current int
}

func (s *search) forgetText() { s.folded, s.matches = "", nil }

// Capturing reports whether the find box takes text, and with it the keys of [keymap.Find].
func (m *Model) Capturing() bool { return m.search.box.Open }

// openFindBox offers the selection as the query, or else the last one.
func (m *Model) openFindBox() {
	s := &m.search
	from, to := m.selection()
	if from < to && to-from <= findbox.MaxQuerySize && !strings.Contains(m.Selection(), "\n") {
		s.box.Query = m.Selection()
	}
	s.box.Open, s.box.Offered, s.origin, s.matches = true, true, from, nil
	s.current = m.firstMatchFrom(from)
	if s.current == len(s.matches) {
		s.current = 0
	}
}

func (m *Model) updateFindBox(key tea.KeyMsg) {
	s := &m.search
	switch m.keys.LookupWhileTyping(key, keymap.Find) {
	case keymap.FindAccept:
		m.selectMatch(s.current)
		s.box.Open = false
	case keymap.FindCancel:
		s.box.Open, s.matches = false, nil
		m.move(m.cursor, false)
	case keymap.FindNext:
		m.findNext()
	case keymap.FindPrevious:
		m.findPrevious()
	default:
		if s.box.Edit(key, m.keys) {
			s.matches = nil
			m.move(m.clamp(s.origin), false)
			m.selectMatch(m.firstMatchFrom(s.origin))
		}
	}
}

func (m *Model) findNext() {
	_, to := m.selection()
	m.selectMatch(m.firstMatchFrom(to))
}

func (m *Model) findPrevious() {
	from, _ := m.selection()
	m.selectMatch(m.firstMatchFrom(from) - 1)
}

// firstMatchFrom returns the number of matches that start before an offset.
func (m *Model) firstMatchFrom(offset int) int {
	s := &m.search
	if s.matches == nil && s.box.Query != "" {
		if s.folded == "" {
			s.folded = findbox.Fold(m.Text())
		}
		s.matches = findbox.Matches(s.folded, s.box.Query)
	}
	index, _ := slices.BinarySearch(s.matches, offset)
	return index
}

// selectMatch selects a match by its index, which wraps around.
func (m *Model) selectMatch(index int) {
	if s := &m.search; len(s.matches) > 0 {
		s.current = (index + len(s.matches)) % len(s.matches)
		m.move(s.matches[s.current], false)
		m.move(m.cursor+len(s.box.Query), true)
	}
}

func (s *search) matchCovers(offset int) bool {
	index, _ := slices.BinarySearch(s.matches, offset-len(s.box.Query)+1)
	return index < len(s.matches) && s.matches[index] <= offset
}
