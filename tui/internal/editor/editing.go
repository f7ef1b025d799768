package editor

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/tui/internal/clipboard"
)

const indentUnit = "  "

var (
	closers  = map[string]string{"{": "}", "[": "]", "(": ")"}
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

func (m *Model) insert(text string, kind grouping) {
	from, to := m.selection()
	m.edit(from, to, text, kind)
}

// typeText inserts one typed character. A closing bracket alone on its line steps back a level.
func (m *Model) typeText(text string) {
	if m.options.Language != Plain && m.cursor == m.anchor && strings.ContainsAny(text, "}])") {
		start := m.text.lineStart(m.cursor)
		if blanks := m.indentation(start); m.cursor == start+len(blanks) && strings.HasSuffix(blanks, indentUnit) {
			m.edit(m.cursor-len(indentUnit), m.cursor, text, separate)
			return
		}
	}
	m.insert(text, typing)
}

// newline keeps the line's indentation, goes a level deeper after an opening bracket, and gives
// the matching closing bracket a line of its own.
func (m *Model) newline() {
	from, to := m.selection()
	start := m.text.lineStart(from)
	blanks := m.indentation(start)
	lineBreak := "\n" + blanks[:min(len(blanks), from-start)]
	before, after := lineBreak, ""
	if closer, opens := closers[m.text.slice(from-1, from)]; opens && m.options.Language != Plain {
		before += indentUnit
		if m.text.slice(to, to+1) == closer {
			after = lineBreak
		}
	}
	m.edit(from, to, before+after, separate)
	m.place(from + len(before))
}

// erase deletes the selection, or else from the cursor to an offset.
func (m *Model) erase(offset int, kind grouping) {
	if m.cursor != m.anchor {
		m.insert("", separate)
		return
	}
	m.edit(min(offset, m.cursor), max(offset, m.cursor), "", kind)
}

// selectedLines returns the start of the first line that the selection touches and the end of the last.
func (m *Model) selectedLines() (start, end int) {
	from, to := m.selection()
	return m.text.lineStart(from), m.text.lineEnd(max(from, to-1))
}

func (m *Model) deleteLines() {
	start, end := m.selectedLines()
	if end == m.text.size() {
		m.edit(max(start-1, 0), end, "", separate)
		m.place(m.text.lineStart(m.cursor))
		return
	}
	m.edit(start, end+1, "", separate)
}

func (m *Model) indent() {
	if m.cursor == m.anchor {
		m.insert(indentUnit, typing)
		return
	}
	m.rewriteLines(func(line string) string {
		if line == "" {
			return line
		}
		return indentUnit + line
	})
}

func (m *Model) outdent() {
	m.rewriteLines(func(line string) string {
		for _, level := range []string{indentUnit, "\t", " "} {
			if rest, found := strings.CutPrefix(line, level); found {
				return rest
			}
		}
		return line
	})
}

// rewriteLines changes the start of each selected line, and keeps those lines selected.
func (m *Model) rewriteLines(rewrite func(string) string) {
	start, end := m.selectedLines()
	lines := strings.Split(m.text.slice(start, end), "\n")
	for i, line := range lines {
		lines[i] = rewrite(line)
	}
	selected, toEnd := m.cursor != m.anchor, end-m.cursor
	m.edit(start, end, strings.Join(lines, "\n"), separate)
	if selected {
		m.anchor = start
	} else {
		m.place(max(start, m.cursor-toEnd))
	}
}

// copySelection copies the selection, or else the line.
func (m *Model) copySelection() tea.Cmd {
	if m.text.size() == 0 {
		return nil
	}
	if m.register = m.Selection(); m.register == "" {
		m.register = m.text.slice(m.selectedLines()) + "\n"
	}
	return clipboard.Request(m.register)
}

func (m *Model) cutSelection() tea.Cmd {
	cmd := m.copySelection()
	if m.cursor == m.anchor {
		m.deleteLines()
	} else {
		m.insert("", separate)
	}
	return cmd
}
