package diff

import (
	"strconv"
	"strings"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

type side int

const (
	absent side = iota
	both
	removed
	added
)

// cell is one line of one document, as a row or half a row shows it.
type cell struct {
	side side
	// number counts lines from one.
	number int
	text   string
	kept   sharedEnds
}

const divider = " │ "

// View draws exactly the lines and cells that [Model.SetSize] gave.
func (m *Model) View() string {
	lines := make([]string, m.height)
	for i := range lines {
		switch row := m.top + i - 1; {
		case i == 0 && m.rows > 0:
			lines[i] = m.drawTitles()
		case i > 0 && row < m.rows:
			lines[i] = m.drawRow(row)
		}
		lines[i] = termtext.Pad(lines[i], m.width)
	}
	return mouse.Mark(m.styles, strings.Join(lines, "\n"), mouse.Area{Wheel: m.wheel})
}

func (m *Model) columnWidth() int {
	if m.sideBySide() {
		return (m.width - termtext.Width(divider)) / 2
	}
	return m.width
}

func (m *Model) drawTitles() string {
	status := "no differences"
	if changes := m.diff.Changes(); changes == 1 {
		status = "1 change"
	} else if changes > 1 {
		status = "change " + termtext.Count(m.current+1) + " of " + termtext.Count(changes)
	}
	status = " " + status + " "
	room := m.width - len(status)
	left := m.styles.Removed.Bold().Render("- " + termtext.SafeTruncate(m.beforeTitle, room/2-3))
	right := m.styles.Added.Bold().Render("+ " + termtext.SafeTruncate(m.afterTitle, room))
	if m.sideBySide() {
		left = termtext.Pad(left, m.columnWidth()) + m.styles.Border.Render(divider)
	} else {
		left += "  "
	}
	return termtext.Pad(left+right, room) + m.styles.Muted.Render(status)
}

func (m *Model) drawRow(row int) string {
	b := m.blockAt(row)
	if b.kind == collapsed {
		words := termtext.Plural(b.End-b.Start, "unchanged line")
		line := m.styles.Muted.Render(termtext.Spaces(m.gutterWidth()) + "⋯ " + words)
		if m.sideBySide() {
			line = termtext.Pad(line, m.columnWidth()) + m.styles.Border.Render(divider)
		}
		return line
	}
	cells := m.cellsAt(row)
	line := m.drawCell(cells[0])
	if len(cells) > 1 {
		line = termtext.Pad(line, m.columnWidth()) + m.styles.Border.Render(divider) + m.drawCell(cells[1])
	}
	return line
}

// cellsAt returns what a row shows: one cell, two side by side, or none for a collapsed run.
func (m *Model) cellsAt(row int) []cell {
	b := m.blockAt(row)
	i := row - b.firstRow
	cellOf := func(s side, lines []string, start, end, i int) cell {
		if start+i >= end {
			return cell{}
		}
		c := cell{side: s, number: start + i + 1, text: lines[start+i]}
		if b.kind == unchanged {
			c.side = both
		} else if i < len(b.kept) {
			c.kept = b.kept[i]
		}
		return c
	}
	left := cellOf(removed, m.diff.before, b.Start, b.End, i)
	switch {
	case b.kind == collapsed:
		return nil
	case m.sideBySide():
		return []cell{left, cellOf(added, m.diff.after, b.ReplStart, b.ReplEnd, i)}
	case left.side == removed:
		return []cell{left}
	case b.kind == changed:
		i -= b.End - b.Start
	}
	return []cell{cellOf(added, m.diff.after, b.ReplStart, b.ReplEnd, i)}
}

// gutterWidth holds a line number, a space, the sign and a space.
func (m *Model) gutterWidth() int {
	return max(len(strconv.Itoa(max(len(m.diff.before), len(m.diff.after)))), 2) + 3
}

func (m *Model) textWidth() int { return m.columnWidth() - m.gutterWidth() }

func (m *Model) drawCell(c cell) string {
	sign, style, emphasis := "  ", m.styles.Text, themes.Style{}
	switch c.side {
	case absent:
		return ""
	case removed:
		sign, style, emphasis = "- ", m.styles.Removed, m.styles.RemovedPart
	case added:
		sign, style, emphasis = "+ ", m.styles.Added, m.styles.AddedPart
	case both:
	}
	line := m.styles.LineNumber.Render(termtext.PadLeft(strconv.Itoa(c.number), m.gutterWidth()-3)) + " " + style.Render(sign)
	for i, part := range m.visibleParts(c) {
		if part = termtext.SafeTruncate(part, m.textWidth()+1); i == 1 {
			line += emphasis.Render(part)
		} else {
			line += style.Render(part)
		}
	}
	return line
}

// visibleParts returns what sideways scrolling leaves of a line: before, in and after its changed
// part. A long shared start loses its middle, so that the change is on screen.
func (m *Model) visibleParts(c cell) [3]string {
	parts := [3]string{c.text}
	if c.kept != (sharedEnds{}) {
		end := len(strings.TrimSuffix(c.text, ",")) - c.kept.suffix
		parts = [3]string{c.text[:c.kept.prefix], c.text[c.kept.prefix:end], c.text[end:]}
		if head, keep := parts[0], max(m.textWidth()/3, 1); len(head) > 2*keep+len(termtext.Ellipsis) {
			parts[0] = head[:termtext.GlyphStart(head, keep)] + termtext.Ellipsis + head[termtext.GlyphStart(head, len(head)-keep):]
		}
	}
	skip := m.left
	for i, part := range parts {
		parts[i], skip = part[termtext.GlyphStart(part, skip):], max(skip-len(part), 0)
	}
	return parts
}

// cutsOffText reports whether a line on screen goes on past the right edge.
func (m *Model) cutsOffText() bool {
	for row := m.top; row < min(m.rows, m.top+m.bodyHeight()); row++ {
		for _, c := range m.cellsAt(row) {
			if termtext.Width(m.drawCell(c)) > m.columnWidth() {
				return true
			}
		}
	}
	return false
}
