package jsonview

import (
	"corvid/tui/internal/ui/mouse"
)

// area takes the rows as they were drawn, since a click may end the preview and so change them.
func (m *Model) area(shown []row) mouse.Area {
	return mouse.Area{Wheel: m.wheel, Click: func(e mouse.Event) {
		if e.Y < len(shown) {
			m.click(shown[e.Y], e)
		}
	}}
}

func (m *Model) click(r row, e mouse.Event) {
	const markWidth = 2
	n, again := r.node, r == m.cursor && !e.Arriving
	onMark := r == row{node: n} && e.X >= m.indent(n)-markWidth && e.X < m.indent(n)
	m.search.box.Open = false
	m.cursor = m.settle(r)
	switch {
	case foldable(n) && (onMark || again):
		m.setFolded(n, !m.folded(n))
		m.scrollBy(0)
	case again:
		e.Open()
		return
	}
	e.Send(scrolled{})
}

// scrolled tells the view's host that the mouse may have brought other values on screen.
type scrolled struct{}

func (m *Model) wheel(e mouse.Event) {
	if m.root != nil {
		m.scrollBy(e.Down * mouse.WheelRows)
	}
	if !e.Arriving {
		e.Send(scrolled{})
	}
}

// scrollBy takes the cursor along, if it would leave the screen.
func (m *Model) scrollBy(rows int) {
	top, _ := m.step(m.settle(m.top), rows)
	last := max(m.treeHeight()-1, 0)
	bottom, below := m.step(top, last)
	m.top, _ = m.step(top, below-last)
	if m.cursor.offset() < m.top.offset() {
		m.cursor = m.top
	} else if m.cursor.offset() > bottom.offset() {
		m.cursor = bottom
	}
}
