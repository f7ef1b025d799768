package editor

// scrollToCursor scrolls as little as shows the cursor with a margin.
func (m *Model) scrollToCursor() {
	if m.width == 0 || m.height == 0 {
		m.top, m.left = 0, 0
		return
	}
	current, top := m.rowAt(m.cursor), m.rowAt(m.clamp(m.top))
	last := max(m.textHeight()-1, 0)
	margin := min(2, last/4)
	if latest, _ := m.stepRows(current, -margin); top.start > latest.start {
		top = latest
	} else if earliest, _ := m.stepRows(current, margin-last); top.start < earliest.start {
		top = earliest
	}
	m.scrollTo(top)
	if !m.options.SoftWrap {
		m.scrollSideways(current)
	}
}

// scrollTo leaves no blank rows below while there are rows above.
func (m *Model) scrollTo(top row) {
	last := max(m.textHeight()-1, 0)
	_, below := m.stepRows(top, last)
	top, _ = m.stepRows(top, below-last)
	m.top = top.start
}

func (m *Model) scrollSideways(current row) {
	margin := min(8, m.textWidth()/4)
	// The cell after the cursor's character is kept for the ellipsis.
	own := max(m.cells(m.glyphStart(m.cursor), m.glyphAfter(m.cursor)), 1)
	room := max(m.textWidth()-own-max(margin/2, 1), 0)
	column := m.columnOf(current, m.cursor)
	if column <= room && !m.countsBytes(current) {
		m.left = 0
		return
	}
	m.left = max(min(m.left, column-margin), column-room, 0)
	if !m.countsBytes(current) {
		return
	}
	// A stand-in such as \xff takes more cells than it has bytes.
	for edge, _ := m.leftEdge(current); m.cells(edge, m.cursor) > room; m.left = edge - current.start {
		edge = m.glyphAfter(edge)
	}
}

// CursorCell returns where in the view the cursor is drawn, counting from zero.
func (m *Model) CursorCell() (x, y int) {
	r := m.rowAt(m.top)
	for ; !r.holds(m.cursor) && y < m.height; y++ {
		r, _ = m.stepRows(r, 1)
	}
	edge, gap := m.leftEdge(r)
	return m.gutterWidth() + gap + m.cells(edge, m.cursor), y
}

// OffsetAtCell returns the place in the text that a cell of the view shows, or the nearest.
func (m *Model) OffsetAtCell(x, y int) int {
	r, _ := m.stepRows(m.rowAt(m.top), max(min(y, m.textHeight()-1), 0))
	edge, gap := m.leftEdge(r)
	shown := row{start: edge, end: min(r.end, edge+longLine), continues: r.continues}
	return m.offsetAt(shown, max(x-m.gutterWidth()-gap, 0))
}
