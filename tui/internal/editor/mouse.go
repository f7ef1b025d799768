package editor

import "corvid/tui/internal/ui/mouse"

func (m *Model) area() mouse.Area { return mouse.Area{Click: m.click, Drag: m.drag, Wheel: m.wheel} }

// click does not scroll, so that the text holds still for a drag or a second click.
func (m *Model) click(e mouse.Event) {
	if e.Y >= m.textHeight() {
		return
	}
	offset := m.OffsetAtCell(e.X, e.Y)
	m.search.box.Open = false
	if m.move(offset, false); e.Double && m.classAt(offset) == letter && offset < m.Len() {
		end := m.wordAfter(offset)
		m.move(m.wordBefore(end), false)
		m.move(end, true)
	}
}

// drag scrolls while the pointer is beyond an edge.
func (m *Model) drag(e mouse.Event) {
	beyond := min(e.Y, 0) + max(e.Y-m.textHeight()+1, 0)
	m.scrollBy(beyond)
	m.move(m.OffsetAtCell(e.X, e.Y), true)
	if !m.options.SoftWrap && (e.X <= m.gutterWidth() || e.X >= m.width-1) {
		m.scrollSideways(m.rowAt(m.cursor))
	}
}

// wheel leaves the cursor where it is, and the next key scrolls back to it.
func (m *Model) wheel(e mouse.Event) { m.scrollBy(e.Down * mouse.WheelRows) }

func (m *Model) scrollBy(rows int) {
	top, _ := m.stepRows(m.rowAt(m.top), rows)
	m.scrollTo(top)
}
