package diff

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Model is the widget that shows a [Diff]. Make one with [New].
type Model struct {
	styles        *themes.Styles
	keys          *keymap.Map
	width, height int

	diff                    *Diff
	beforeTitle, afterTitle string
	expanded                bool
	blocks                  []block
	rows                    int

	// top is the first row on screen, and left the number of bytes scrolled off each line.
	top, left int
	// current is the index of the change last jumped or scrolled to.
	current int
}

// sidewaysStep is how far one key scrolls sideways.
const sidewaysStep = 16

// New returns an empty view.
func New(styles *themes.Styles, keys *keymap.Map) *Model {
	return &Model{styles: styles, keys: keys, diff: &Diff{}}
}

// SetDiff shows a comparison from its top, under the names of its two sides. nil shows nothing.
func (m *Model) SetDiff(d *Diff, beforeTitle, afterTitle string) {
	if d == nil {
		d = &Diff{}
	}
	m.diff, m.beforeTitle, m.afterTitle = d, beforeTitle, afterTitle
	m.top, m.left, m.current, m.expanded = 0, 0, 0, false
	m.layOut()
}

// SetSize sets the size of the view in cells, its row of titles included.
func (m *Model) SetSize(width, height int) {
	wasSideBySide := m.sideBySide()
	m.width, m.height = max(width, 0), max(height, 0)
	if m.sideBySide() != wasSideBySide {
		m.layOut()
		m.jumpTo(m.current)
	}
	m.top = m.clampRow(m.top)
}

// Rows returns the height at which nothing needs scrolling, at the present width.
func (m *Model) Rows() int { return m.rows + 1 }

func (m *Model) bodyHeight() int { return max(m.height-1, 0) }

// Update acts on a key. Its command is always nil; it has one to be used like the other widgets.
func (m *Model) Update(msg tea.Msg) tea.Cmd {
	if keys, isKey := msg.(tea.KeyMsg); isKey {
		for _, key := range keymap.Split(keys) {
			m.act(m.keys.Lookup(key, keymap.Diff, keymap.List))
		}
	}
	return nil
}

func (m *Model) act(action keymap.ID) {
	switch page := max(m.bodyHeight()-1, 1); action {
	case keymap.ListUp:
		m.scrollTo(m.top - 1)
	case keymap.ListDown:
		m.scrollTo(m.top + 1)
	case keymap.ListPageUp:
		m.scrollTo(m.top - page)
	case keymap.ListPageDown:
		m.scrollTo(m.top + page)
	case keymap.ListTop:
		m.scrollTo(0)
	case keymap.ListBottom:
		m.scrollTo(m.rows)
	case keymap.ListLeft:
		m.scrollSideways(-1)
	case keymap.ListRight:
		m.scrollSideways(1)
	case keymap.DiffNext:
		m.jumpTo(m.current + 1)
	case keymap.DiffPrevious:
		m.jumpTo(m.current - 1)
	case keymap.DiffExpand:
		m.expanded = !m.expanded
		m.layOut()
		m.jumpTo(m.current)
	default:
	}
}

func (m *Model) wheel(e mouse.Event) {
	m.scrollTo(m.top + e.Down*mouse.WheelRows)
	m.scrollSideways(e.Right)
}

func (m *Model) scrollSideways(steps int) {
	if steps < 0 || steps > 0 && m.cutsOffText() {
		m.left = max(m.left+steps*sidewaysStep, 0)
	}
}

func (m *Model) clampRow(top int) int { return max(min(top, m.rows-m.bodyHeight()), 0) }

// lead is how many rows a jump leaves above a change.
func (m *Model) lead() int { return min(contextLines+1, m.bodyHeight()/3) }

func (m *Model) scrollTo(top int) {
	m.top = m.clampRow(top)
	starts := m.changeRows()
	first, _ := slices.BinarySearch(starts, m.top)
	m.current = max(min(first, len(starts)-1), 0)
}

// jumpTo scrolls to a change by its index, which wraps around.
func (m *Model) jumpTo(index int) {
	if starts := m.changeRows(); len(starts) > 0 {
		m.current = (index + len(starts)) % len(starts)
		m.top = m.clampRow(starts[m.current] - m.lead())
	}
}
