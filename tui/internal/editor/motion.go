package editor

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/internal/termtext"
	"corvid/keymap"
)

// selecting maps each action that selects to the motion that it makes.
var selecting = map[keymap.ID]keymap.ID{
	keymap.EditorSelectLeft:      keymap.EditorLeft,
	keymap.EditorSelectRight:     keymap.EditorRight,
	keymap.EditorSelectUp:        keymap.EditorUp,
	keymap.EditorSelectDown:      keymap.EditorDown,
	keymap.EditorSelectWordLeft:  keymap.EditorWordLeft,
	keymap.EditorSelectWordRight: keymap.EditorWordRight,
	keymap.EditorSelectLineStart: keymap.EditorLineStart,
	keymap.EditorSelectLineEnd:   keymap.EditorLineEnd,
	keymap.EditorSelectTop:       keymap.EditorTop,
	keymap.EditorSelectBottom:    keymap.EditorBottom,
}

// moveBy carries out an action if it is a motion.
func (m *Model) moveBy(action keymap.ID) {
	motion, extend := selecting[action]
	if !extend {
		motion = action
	}
	from, to := m.selection()
	collapse := from < to && !extend
	switch motion {
	case keymap.EditorLeft:
		if !collapse {
			from = m.glyphBefore(m.cursor)
		}
		m.move(from, extend)
	case keymap.EditorRight:
		if !collapse {
			to = m.glyphAfter(m.cursor)
		}
		m.move(to, extend)
	case keymap.EditorUp:
		m.moveRows(-1, extend)
	case keymap.EditorDown:
		m.moveRows(1, extend)
	case keymap.EditorPageUp:
		m.turnPage(-1)
	case keymap.EditorPageDown:
		m.turnPage(1)
	case keymap.EditorWordLeft:
		m.move(m.wordBefore(m.cursor), extend)
	case keymap.EditorWordRight:
		m.move(m.wordAfter(m.cursor), extend)
	case keymap.EditorLineStart:
		m.move(m.home(), extend)
	case keymap.EditorLineEnd:
		m.move(m.text.lineEnd(m.cursor), extend)
	case keymap.EditorTop:
		m.move(0, extend)
	case keymap.EditorBottom:
		m.move(m.text.size(), extend)
	default:
	}
}

func (m *Model) move(offset int, extend bool) {
	m.cursor, m.goal, m.history.open = offset, noGoal, separate
	if !extend {
		m.anchor = offset
	}
}

// moveRows goes down, or up for a negative count. From the last or first row it goes to the very end.
func (m *Model) moveRows(count int, extend bool) {
	current := m.rowAt(m.cursor)
	goal := m.goal
	if goal == noGoal {
		goal = m.columnOf(current, m.cursor)
	}
	switch target, went := m.stepRows(current, count); {
	case went > 0:
		m.move(m.offsetAt(target, goal), extend)
	case count < 0:
		m.move(0, extend)
	default:
		m.move(m.text.size(), extend)
	}
	m.goal = goal
}

func (m *Model) turnPage(direction int) {
	count := direction * max(m.textHeight()-1, 1)
	top, _ := m.stepRows(m.rowAt(m.top), count)
	m.top = top.start
	m.moveRows(count, false)
}

// home is the first character of the line that is not blank, and from there the line's start.
func (m *Model) home() int {
	start := m.text.lineStart(m.cursor)
	if first := start + len(m.indentation(start)); first != m.cursor {
		return first
	}
	return start
}

// indentation returns the blanks at the start of a line.
func (m *Model) indentation(lineStart int) string {
	line := m.text.slice(lineStart, lineStart+longLine)
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// glyphStart returns the start of the character that holds an offset.
func (m *Model) glyphStart(offset int) int {
	from := max(offset-3*termtext.MaxGlyphSize, 0)
	return from + termtext.GlyphStart(m.text.slice(from, offset+termtext.MaxGlyphSize), offset-from)
}

func (m *Model) glyphBefore(offset int) int { return m.glyphStart(max(offset-1, 0)) }

func (m *Model) glyphAfter(offset int) int {
	if offset >= m.text.size() {
		return m.text.size()
	}
	start := m.glyphStart(offset)
	return start + termtext.FirstGlyph(m.text.slice(start, start+termtext.MaxGlyphSize)).Size
}

type characterClass int

const (
	blank characterClass = iota
	lineBreak
	letter
	symbol
)

func (m *Model) classAt(offset int) characterClass {
	switch r, _ := utf8.DecodeRuneInString(m.text.slice(offset, offset+utf8.UTFMax)); {
	case r == '\n':
		return lineBreak
	case unicode.IsSpace(r):
		return blank
	case r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
		return letter
	default:
		return symbol
	}
}

// wordAfter passes blanks and then one run of letters or of symbols, or one line end. Like
// wordBefore, it gives up inside a run as long as an encoded image.
func (m *Model) wordAfter(offset int) int {
	limit := min(offset+longLine, m.text.size())
	for run := blank; offset < limit && run != lineBreak; offset = m.glyphAfter(offset) {
		class := m.classAt(offset)
		if run != blank && class != run {
			break
		}
		run = class
	}
	return offset
}

func (m *Model) wordBefore(offset int) int {
	limit := max(offset-longLine, 0)
	for run := blank; offset > limit && run != lineBreak; {
		before := m.glyphBefore(offset)
		class := m.classAt(before)
		if run != blank && class != run {
			break
		}
		offset, run = before, class
	}
	return offset
}
