package ui

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Field is one line of typed text. It edits with bubbles' text input but draws itself, so that its
// cursor shows under NO_COLOR and its text is safe.
type Field struct {
	input       textinput.Model
	Placeholder string
	// Secret draws a dot for each character.
	Secret bool
	// left is the first byte on screen.
	left int
	// While selecting, the selection lies between the cursor and the rune at anchor.
	anchor    int
	selecting bool
}

// NewField starts with the cursor after text.
func NewField(text string) *Field {
	f := &Field{input: textinput.New()}
	f.input.Cursor.SetMode(cursor.CursorStatic)
	f.input.KeyMap.Paste.SetEnabled(false) // it would run a clipboard program, on the wrong machine over SSH
	f.input.CharLimit = 4096
	f.input.Focus()
	f.SetText(text)
	return f
}

// Text returns what was typed.
func (f *Field) Text() string { return f.input.Value() }

// SetText replaces the text, and puts the cursor after it.
func (f *Field) SetText(text string) {
	f.input.SetValue(text)
	f.input.CursorEnd()
	f.selecting = false
}

// Edit applies a key, and reports whether the text changed.
func (f *Field) Edit(msg tea.Msg) bool {
	key, isKey := msg.(tea.KeyMsg)
	if !isKey {
		return false
	}
	if key.Paste {
		key.Runes = []rune(strings.TrimRight(string(key.Runes), "\r\n"))
	}
	before := f.Text()
	if !f.endSelection(key) {
		f.input, _ = f.input.Update(key) // without blinking or pasting it has no commands
	}
	return f.Text() != before
}

func (f *Field) shown() string {
	if f.Secret {
		return strings.Repeat("•", utf8.RuneCountInString(f.Text()))
	}
	return f.Text()
}

// DrawIdle shows the field while it does not have the keyboard.
func (f *Field) DrawIdle(styles *themes.Styles, width int) string {
	if f.Text() == "" {
		return termtext.Pad(styles.Muted.Render(f.Placeholder), width)
	}
	return mouse.Mark(styles, termtext.Pad(styles.Text.Render(termtext.SafeTruncate(f.shown(), width)), width), f.area(0))
}

// Draw shows the part of the text around the cursor.
func (f *Field) Draw(styles *themes.Styles, width int) string {
	text := f.shown()
	if text == "" {
		return termtext.Pad(styles.Caret.Render(" ")+styles.Muted.Render(f.Placeholder), width)
	}
	runes := []rune(text)
	offset := func(position int) int { return len(string(runes[:position])) }
	cursor := offset(f.input.Position())
	f.scrollTo(text, cursor, width)
	first, last := f.selection()
	from, to := max(offset(first), f.left), offset(last)
	under, end := " ", cursor
	if cursor < len(text) {
		glyph := termtext.FirstGlyph(text[cursor:])
		under, end = glyph.Shown, cursor+glyph.Size
	}
	to = max(to, end)
	line := styles.Text.Render(termtext.Safe(text[f.left:from])) + styles.Selection.Render(termtext.Safe(text[from:cursor])) + styles.Caret.Render(under) +
		styles.Selection.Render(termtext.Safe(text[end:to])) + styles.Text.Render(termtext.Safe(text[to:]))
	return mouse.Mark(styles, termtext.Pad(line, width), f.area(f.left))
}

// scrollTo scrolls as little as shows the cursor, and leaves no room unused while text is hidden on the left.
func (f *Field) scrollTo(text string, cursor, width int) {
	const margin = 3
	earliest := func(end int) (start int) {
		for excess := termtext.Width(termtext.Safe(text[:end])) + margin - width; excess > 0 && start < end; {
			glyph := termtext.FirstGlyph(text[start:end])
			start, excess = start+glyph.Size, excess-glyph.Width
		}
		return start
	}
	f.left = min(max(min(termtext.GlyphStart(text, f.left), earliest(len(text))), earliest(cursor)), cursor)
}
