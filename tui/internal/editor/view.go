package editor

import (
	"strconv"
	"strings"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// View draws exactly the lines and cells that [Model.SetSize] gave.
func (m *Model) View() string {
	footer := m.footerLines()
	height := m.height - len(footer)
	var lines []string
	if m.text.size() == 0 && m.options.Placeholder != "" {
		lines = m.placeholderLines()
	} else {
		lines = m.textLines(height)
	}
	for len(lines) < height {
		lines = append(lines, "")
	}
	lines = lines[:height]
	for i, line := range lines {
		lines[i] = termtext.Pad(line, m.width)
	}
	return mouse.Mark(m.styles, strings.Join(append(lines, footer...), "\n"), m.area())
}

// Highlight draws a text that is only read, wrapped to a width, up to its two thousandth row.
func Highlight(styles *themes.Styles, language Language, text string, width int) []string {
	const maxRows = 2000
	m := New(styles, nil, Options{Language: language, SoftWrap: true})
	m.text, m.width, m.focused, m.bare = newBuffer(text), max(width, 2), false, true
	return m.textLines(maxRows)
}

// footerLines is the find box or a message. It never takes the last row of text.
func (m *Model) footerLines() []string {
	switch {
	case m.height < 2:
		return nil
	case m.Capturing():
		return []string{m.search.box.View(m.styles, m.width, m.search.current, len(m.search.matches))}
	default:
		return m.messageLines()
	}
}

func (m *Model) placeholderLines() []string {
	var lines []string
	for paragraph := range strings.SplitSeq(m.options.Placeholder, "\n") {
		for _, line := range termtext.Wrap(termtext.Safe(paragraph), m.textWidth()) {
			gutter, caret := termtext.Spaces(m.gutterWidth()), ""
			if len(lines) == 0 {
				gutter = m.drawGutter(row{}, 0, nil)
				if m.showsCaret() {
					first := termtext.FirstGlyph(line + " ")
					caret, line = m.styles.Caret.Render(first.Shown), line[min(first.Size, len(line)):]
				}
			}
			lines = append(lines, gutter+caret+m.styles.Muted.Render(line))
		}
	}
	return lines
}

func (m *Model) showsCaret() bool { return m.focused && !m.Capturing() }

func (m *Model) textLines(height int) []string {
	lines := make([]string, 0, m.height)
	r := m.rowAt(m.top)
	number, lineStart := m.text.lineOf(r.start), m.text.lineStart(r.start)
	lexed := m.lexLine(m.openerAt(lineStart), lineStart)
	marks := m.allMarks()
	for went := 1; went > 0 && len(lines) < height; r, went = m.stepRows(r, 1) {
		if start := m.text.lineStart(r.start); start != lineStart {
			number, lineStart, lexed = number+1, start, m.lexLine(lexed.opener, start)
		}
		lines = append(lines, m.drawGutter(r, number, marks)+m.drawRow(r, lineStart, lexed.tokens, marks))
	}
	return lines
}

func (m *Model) drawGutter(r row, line int, marks []Mark) string {
	width := m.gutterWidth()
	if width == 0 {
		return ""
	}
	sign := " "
	for _, mark := range marks {
		if r.holds(mark.Offset) && (sign == " " || !mark.Warning) {
			text, style := m.markLook(mark)
			sign = style.Render(text)
		}
	}
	if m.text.lineStart(r.start) != r.start {
		return sign + termtext.Spaces(width-1)
	}
	style := m.styles.LineNumber
	if m.focused && m.text.lineStart(m.cursor) == r.start {
		style = m.styles.CurrentLineNumber
	}
	number := strconv.Itoa(line + 1)
	return sign + termtext.Spaces(width-3-len(number)) + style.Render(number) + "  "
}

// drawRow draws a row from the left edge until just past the right one, where padding cuts it.
func (m *Model) drawRow(r row, lineStart int, tokens []token, marks []Mark) string {
	offset, gap := m.leftEdge(r)
	var out spanWriter
	out.write(termtext.Spaces(gap), themes.Style{})
	room := m.textWidth() - gap
	for text := m.text.slice(offset, min(r.end, offset+longLine)); text != "" && room >= 0; {
		glyph := termtext.FirstGlyph(text)
		for len(tokens) > 0 && tokens[0].end <= offset-lineStart {
			tokens = tokens[1:]
		}
		style := m.styles.Text
		if glyph.Escaped {
			style = m.styles.Warning
		} else if len(tokens) > 0 {
			style = m.styles.Token(tokens[0].kind)
		}
		out.write(glyph.Shown, m.decorate(style, offset, glyph.Size, marks))
		text, offset, room = text[glyph.Size:], offset+glyph.Size, room-glyph.Width
	}
	// The line's end has a cell, for the cursor, the selection or a mark to show on.
	if room > 0 && !r.continues && (m.left == 0 || m.columnOf(r, r.end) >= m.left) {
		out.write(" ", m.decorate(themes.Style{}, r.end, 1, marks))
	}
	return out.finish()
}

// decorate lays the cursor, the selection, matches and marks over a character's own style.
func (m *Model) decorate(style themes.Style, offset, size int, marks []Mark) themes.Style {
	from, to := m.selection()
	selected := offset >= from && offset < to
	switch {
	case m.showsCaret() && m.cursor >= offset && m.cursor < offset+size:
		if from < to {
			// Without colours a selection is reverse video too.
			return m.styles.Caret.Underline()
		}
		return m.styles.Caret
	case selected && m.Capturing():
		return m.styles.CurrentMatch
	case selected:
		return m.styles.Selection
	}
	if m.search.matchCovers(offset) {
		return m.styles.Match
	}
	for _, mark := range marks {
		if mark.covers(offset) {
			_, look := m.markLook(mark)
			return look.Bold().Underline()
		}
	}
	return style
}

// spanWriter joins neighbouring characters of one style into one span.
type spanWriter struct {
	line  strings.Builder
	span  []byte
	style themes.Style
}

func (w *spanWriter) write(text string, style themes.Style) {
	if style != w.style {
		w.flush()
		w.style = style
	}
	w.span = append(w.span, text...)
}

func (w *spanWriter) flush() {
	w.line.WriteString(w.style.Render(string(w.span)))
	w.span = w.span[:0]
}

func (w *spanWriter) finish() string {
	w.flush()
	return w.line.String()
}
