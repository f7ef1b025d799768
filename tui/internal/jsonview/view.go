package jsonview

import (
	"slices"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

const hangingIndent = "  "

func (m *Model) treeHeight() int {
	if m.Searching() && m.height > 0 {
		return m.height - 1
	}
	return m.height
}

// View draws exactly the lines and cells that [Model.SetSize] gave.
func (m *Model) View() string {
	lines, shown := make([]string, 0, m.height), make([]row, 0, m.height)
	for r, more := m.top, m.root != nil; more && len(lines) < m.treeHeight(); r, more = m.next(r) {
		line := termtext.Pad(m.drawRow(r), m.width)
		switch {
		case m.preview || r != m.cursor:
		case m.focused:
			line = m.cursorStyle().Fill(line)
		default:
			line = m.styles.IdleCursorRow.Fill(line)
		}
		lines, shown = append(lines, line), append(shown, r)
	}
	for len(lines) < m.treeHeight() {
		lines = append(lines, termtext.Spaces(m.width))
	}
	if len(lines) < m.height {
		lines = append(lines, m.search.box.View(m.styles, m.width, m.search.current, len(m.search.matches)))
	}
	return mouse.Mark(m.styles, strings.Join(lines, "\n"), m.area(shown))
}

// cursorStyle gives way to the current match where reverse video would wipe it out.
func (m *Model) cursorStyle() themes.Style {
	if style := m.styles.CursorRow; style != style.Reverse() || len(m.search.matches) == 0 {
		return style
	}
	return m.styles.IdleCursorRow.Underline()
}

func (m *Model) drawRow(r row) string {
	n, punctuation := r.node, m.styles.Punctuation
	margin := termtext.Spaces(m.indent(n))
	switch {
	case r.closing:
		return margin + m.drawText(n.end()-1, n.end(), punctuation) + m.drawComma(n)
	case r.from > 0:
		margin += hangingIndent
	case foldable(n) && n.depth > 0:
		mark := m.styles.Muted.Render("▾ ")
		if m.folded(n) {
			mark = m.styles.Accent.Render("▸ ")
		}
		margin = margin[2:] + mark
	}
	switch {
	case m.isOpenBranch(n):
		return margin + m.drawMember(n, n.start, n.valueStart+1)
	case n.isBranch():
		return margin + m.drawMember(n, n.start, n.valueStart) + m.styles.Muted.Render(summary(n)) + m.drawComma(n)
	case m.folded(n):
		size := " " + termtext.Bytes(len(n.value()))
		return termtext.Truncate(margin+m.drawMember(n, n.start, n.end()), m.width-len(size)) + m.styles.Muted.Render(size)
	}
	from, to := 0, n.end()-n.start
	if m.wraps(n) {
		from, to = m.span(n, r.from)
	}
	line := margin + m.drawMember(n, n.start+from, n.start+to)
	if n.start+to < n.end() {
		return line
	}
	line += m.drawComma(n)
	if m.isReference(n) {
		line = termtext.Truncate(line, m.width-termtext.Width(referenceMark)) + m.styles.Accent.Render(referenceMark)
	}
	return line
}

func summary(n *node) string {
	if n.kind() == jsondoc.Object {
		return "{" + termtext.Plural(n.childCount(), "field") + "}"
	}
	return "[" + termtext.Plural(n.childCount(), "item") + "]"
}

func (m *Model) drawComma(n *node) string {
	if n.hasNext() {
		return m.styles.Punctuation.Render(",")
	}
	return ""
}

// drawMember draws what lies between two offsets of a node's key, colon and value.
func (m *Model) drawMember(n *node, from, to int) string {
	var line string
	if colon := n.valueStart - 1; n.hasKey() && from <= colon {
		line = m.drawText(from, min(to, colon), m.styles.Key)
		if to > colon {
			line += m.styles.Punctuation.Render(": ")
		}
	}
	return line + m.drawText(max(from, n.valueStart), to, m.valueStyle(n))
}

func (m *Model) valueStyle(n *node) themes.Style {
	switch n.kind() {
	case jsondoc.String:
		if m.isReference(n) {
			return m.styles.Reference
		}
		return m.styles.String
	case jsondoc.Number:
		return m.styles.Number
	case jsondoc.Bool:
		return m.styles.Bool
	case jsondoc.Null:
		return m.styles.Null
	default:
		return m.styles.Punctuation
	}
}

// drawText draws the document between two offsets with its matches, and stops once past the edge.
func (m *Model) drawText(from, to int, style themes.Style) string {
	var line strings.Builder
	room := m.width + 1
	put := func(end int, style themes.Style) {
		if end = min(end, to); from < end {
			shown := termtext.SafeTruncate(m.text[from:end], room)
			line.WriteString(style.Render(shown))
			from, room = end, room-termtext.Width(shown)
		}
	}
	matches, size := m.search.matches, len(m.search.box.Query)
	i, _ := slices.BinarySearch(matches, from-size+1)
	for ; i < len(matches) && matches[i] < to && room > 0; i++ {
		put(matches[i], style)
		if i == m.search.current {
			put(matches[i]+size, m.styles.CurrentMatch)
		} else {
			put(matches[i]+size, m.styles.Match)
		}
	}
	put(to, style)
	return line.String()
}
