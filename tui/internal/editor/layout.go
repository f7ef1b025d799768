package editor

import (
	"strconv"
	"strings"

	"corvid/internal/termtext"
)

// longLine is the size in bytes past which a line is never read from its start: it is not
// highlighted, and unwrapped its columns count bytes.
const longLine = 4096

// row is the text of one screen row: a line, or with soft wrap a part of one.
type row struct {
	start, end int
	// continues says that the next row is of the same line.
	continues bool
	// indent is the blank cells before a row that goes on with a line of code.
	indent int
}

func (r row) holds(offset int) bool {
	return offset >= r.start && (offset < r.end || offset == r.end && !r.continues)
}

// gutterWidth leaves room for a mark, the line number and a space, unless the editor is tiny.
func (m *Model) gutterWidth() int {
	if width := max(len(strconv.Itoa(m.text.lineCount())), 2) + 3; width*3 <= m.width && !m.bare {
		return width
	}
	return 0
}

func (m *Model) textWidth() int  { return m.width - m.gutterWidth() }
func (m *Model) textHeight() int { return m.height - len(m.footerLines()) }

// Rows counts the rows that the text takes in an editor of some width, up to a limit.
func (m *Model) Rows(width, limit int) int {
	m.SetSize(width, m.height)
	_, below := m.stepRows(m.rowAt(0), max(limit-1, 0))
	return below + 1
}

func (m *Model) rowAt(offset int) row {
	line := row{start: m.text.lineStart(offset), end: m.text.lineEnd(offset)}
	if !m.options.SoftWrap {
		return line
	}
	// One cell stays free for the cursor at the end of a full row.
	from, width, indent := line.start, m.textWidth()-1, 0
	if hanging := m.hangingIndent(line); hanging > 0 {
		if _, first := m.wrapper.Row(m.text.slice, line.start, line.end, line.start, width); offset >= first && first < line.end {
			from, indent = first, hanging
		}
	}
	start, end := m.wrapper.Row(m.text.slice, from, line.end, offset, width-indent)
	return row{start: start, end: end, continues: end < line.end, indent: indent}
}

// hangingIndent sets the rest of a wrapped line of code further in than its start. Plain text has none.
func (m *Model) hangingIndent(line row) int {
	const step = 2
	most := m.textWidth() / 2
	if m.highlighter.lexer == nil || most < step {
		return 0
	}
	start := m.text.slice(line.start, min(line.end, line.start+most))
	return min(len(start)-len(strings.TrimLeft(start, " "))+step, most)
}

// stepRows moves down by some rows, or up for a negative count, and says how many it went.
func (m *Model) stepRows(r row, count int) (row, int) {
	went := 0
	for ; went < count && r.end < m.text.size(); went++ {
		if r.continues {
			r = m.rowAt(r.end)
		} else {
			r = m.rowAt(r.end + 1)
		}
	}
	for ; went < -count && r.start > 0; went++ {
		r = m.rowAt(r.start - 1)
	}
	return r, went
}

// cells measures the whole characters from one offset up to the one that holds another.
func (m *Model) cells(from, to int) int {
	cells := 0
	for text := m.text.slice(from, m.glyphStart(to)); text != ""; {
		glyph := termtext.FirstGlyph(text)
		text, cells = text[glyph.Size:], cells+glyph.Width
	}
	return cells
}

func (m *Model) columnOf(r row, offset int) int {
	if m.countsBytes(r) {
		return m.glyphStart(offset) - r.start
	}
	return r.indent + m.cells(r.start, offset)
}

func (m *Model) countsBytes(r row) bool { return !m.options.SoftWrap && r.end-r.start > longLine }

// offsetAt returns the character of a row that covers a column, or the row's last position.
func (m *Model) offsetAt(r row, column int) int {
	if m.countsBytes(r) {
		return m.glyphStart(min(r.start+column, r.end))
	}
	offset := r.start
	column -= r.indent
	for text := m.text.slice(r.start, r.end); text != ""; {
		glyph := termtext.FirstGlyph(text)
		if column -= glyph.Width; column < 0 || r.continues && glyph.Size == len(text) {
			break
		}
		text, offset = text[glyph.Size:], offset+glyph.Size
	}
	return offset
}

// leftEdge returns the first character of a row that sideways scrolling leaves whole, and the
// cells before it that an indent or a half-hidden one takes.
func (m *Model) leftEdge(r row) (offset, gap int) {
	if m.left == 0 {
		return r.start, r.indent
	}
	offset = m.offsetAt(r, m.left)
	if m.countsBytes(r) || offset == r.end || m.columnOf(r, offset) == m.left {
		return offset, 0
	}
	offset = m.glyphAfter(offset)
	return offset, m.columnOf(r, offset) - m.left
}
