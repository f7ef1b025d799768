package ui

import (
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/themes"
)

// Field is one line of typed text. It edits with bubbles' text input but draws itself, so that its
// cursor shows under NO_COLOR and its text is safe.
type Field struct {
	input       textinput.Model
	Placeholder string
	// Secret draws a dot for each character.
	Secret bool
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
}

// Edit applies a key, and reports whether the text changed.
func (f *Field) Edit(msg tea.Msg) bool {
	if key, isKey := msg.(tea.KeyMsg); isKey && key.Paste {
		key.Runes = []rune(strings.TrimRight(string(key.Runes), "\r\n"))
		msg = key
	}
	before := f.Text()
	f.input, _ = f.input.Update(msg) // without blinking or pasting it has no commands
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
	return termtext.Pad(styles.Text.Render(termtext.SafeTruncate(f.shown(), width)), width)
}

// Draw shows the part of the text around the cursor.
func (f *Field) Draw(styles *themes.Styles, width int) string {
	text := f.shown()
	if text == "" {
		return termtext.Pad(styles.Caret.Render(" ")+styles.Muted.Render(f.Placeholder), width)
	}
	split := len(string([]rune(text)[:f.input.Position()]))
	before, under, after := termtext.Safe(text[:split]), " ", ""
	if split < len(text) {
		glyph := termtext.FirstGlyph(text[split:])
		under, after = glyph.Shown, termtext.Safe(text[split+glyph.Size:])
	}
	for excess := termtext.Width(before) + 3 - width; excess > 0 && before != ""; {
		glyph := termtext.FirstGlyph(before)
		before, excess = before[glyph.Size:], excess-glyph.Width
	}
	return termtext.Pad(styles.Text.Render(before)+styles.Caret.Render(under)+styles.Text.Render(after), width)
}
