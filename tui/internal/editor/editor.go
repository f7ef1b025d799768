// Package editor is the studio's text editor, for documents, queries and scripts.
//
// It keeps text byte for byte, moves by whole characters however many code points they have,
// and does work in proportion to what is on screen. Offsets count bytes from zero.
//
// Pass it every message, not only keys, and run the commands it returns: they carry copied text
// to the host and check large JSON in the background.
package editor

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
)

// Language chooses highlighting, and for JSON also formatting and live checking.
type Language int

// The languages.
const (
	Plain Language = iota
	JSON
	LINQ
	JavaScript
	RQL
	Lucene
)

// Options are what an editor starts with.
type Options struct {
	Language Language
	// SoftWrap wraps long lines instead of scrolling sideways.
	SoftWrap bool
	// Placeholder is shown while there is no text. It may have several lines.
	Placeholder string
}

// Model is the widget. Make one with [New].
type Model struct {
	styles        *themes.Styles
	keys          *keymap.Map
	options       Options
	width, height int
	focused       bool
	// bare leaves out the line numbers.
	bare bool

	text    buffer
	saved   string
	version int
	history history
	// register is what was last cut or copied, since a terminal's clipboard cannot be read.
	register string

	// The selection lies between anchor and cursor.
	cursor, anchor int
	// goal is the column that moving up and down aims for, or noGoal.
	goal int
	// top is the offset of the first row on screen, and left the first column.
	top, left int

	wrapper     termtext.Wrapper
	highlighter highlighter
	search      search

	marks       []Mark
	syntaxError *Mark
	// checked is the last version for which a check of the syntax was made or asked for.
	checked int
}

const noGoal = -1

// New returns an empty, focused editor.
func New(styles *themes.Styles, keys *keymap.Map, options Options) *Model {
	return &Model{
		styles: styles, keys: keys, options: options, focused: true,
		text: newBuffer(""), goal: noGoal, highlighter: newHighlighter(options.Language),
	}
}

// SetSize sets the size of the editor in cells, line numbers and messages included.
func (m *Model) SetSize(width, height int) {
	if width != m.width || height != m.height {
		// The wrapper tells a line's first row from its indented rest only by their widths.
		m.width, m.height, m.wrapper = max(width, 0), max(height, 0), termtext.Wrapper{}
		m.scrollToCursor()
	}
}

// SetFocused shows or hides the cursor.
func (m *Model) SetFocused(focused bool) { m.focused = focused }

// SetPlaceholder changes what is shown while there is no text.
func (m *Model) SetPlaceholder(placeholder string) { m.options.Placeholder = placeholder }

// SetLanguage changes the highlighting, for a text whose language shows only as it is typed.
func (m *Model) SetLanguage(language Language) {
	if language != m.options.Language {
		m.options.Language, m.highlighter = language, newHighlighter(language)
	}
}

// Text returns the whole text. It copies it, so keep it out of a View.
func (m *Model) Text() string { return m.text.slice(0, m.text.size()) }

// Len counts the bytes of the text.
func (m *Model) Len() int { return m.text.size() }

// SetText starts afresh with a text that counts as saved: the cursor is at its start and there
// is nothing to undo. To change the text undoably, use [Model.Replace].
func (m *Model) SetText(text string) tea.Cmd {
	m.text, m.saved, m.history, m.search = newBuffer(text), text, history{}, search{}
	m.top, m.left = 0, 0
	m.place(0)
	m.textChanged()
	return m.settle()
}

// Replace puts text between two offsets as one step to undo, and leaves the cursor after it.
func (m *Model) Replace(from, to int, text string) tea.Cmd {
	from = m.clamp(from)
	m.edit(from, max(from, m.clamp(to)), text, separate)
	return m.settle()
}

// Dirty reports whether the text differs from the one last set or saved.
func (m *Model) Dirty() bool { return !m.text.equals(m.saved) }

// MarkSaved says which text was stored. Typing may have gone on while it was.
func (m *Model) MarkSaved(text string) { m.saved = text }

// Version grows with every change of the text, undoing included.
func (m *Model) Version() int { return m.version }

// Offset returns where the cursor is in the text.
func (m *Model) Offset() int { return m.cursor }

// Position returns the cursor's line and column. Both count from one, the column in characters.
func (m *Model) Position() (line, column int) { return m.positionOf(m.cursor) }

func (m *Model) positionOf(offset int) (line, column int) {
	return m.text.lineOf(offset) + 1, m.text.runesBefore(offset) - m.text.runesBefore(m.text.lineStart(offset)) + 1
}

// MoveTo puts the cursor on the character at an offset, and scrolls to it.
func (m *Model) MoveTo(offset int) {
	m.move(m.glyphStart(m.clamp(offset)), false)
	m.scrollToCursor()
}

// SelectAll has the next key that is typed replace the text.
func (m *Model) SelectAll() {
	m.MoveTo(m.Len())
	m.anchor = 0
}

// Selection returns the selected text.
func (m *Model) Selection() string { return m.text.slice(m.selection()) }

func (m *Model) selection() (from, to int) { return min(m.anchor, m.cursor), max(m.anchor, m.cursor) }

func (m *Model) clamp(offset int) int { return max(0, min(offset, m.text.size())) }

// place puts the cursor at an offset with nothing selected.
func (m *Model) place(offset int) { m.cursor, m.anchor, m.goal = offset, offset, noGoal }

func (m *Model) textChanged() {
	m.version++
	m.marks, m.syntaxError, m.wrapper = nil, nil, termtext.Wrapper{}
	m.search.forgetText()
}

// settle ends every call that may have changed the text.
func (m *Model) settle() tea.Cmd {
	cmd := m.checkSyntax()
	m.scrollToCursor()
	return cmd
}
