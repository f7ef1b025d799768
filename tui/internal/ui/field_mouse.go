package ui

import (
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui/mouse"
)

// area is for a field that is drawn from a byte of its text on.
func (f *Field) area(from int) mouse.Area {
	return mouse.Area{
		Click: func(e mouse.Event) {
			f.left, f.selecting = from, false
			if f.input.SetCursor(f.positionAt(e.X)); e.Double {
				f.anchor, f.selecting = 0, true
				f.input.CursorEnd()
			}
		},
		Drag: func(e mouse.Event) {
			if !f.selecting {
				f.anchor, f.selecting = f.input.Position(), true
			}
			f.input.SetCursor(f.positionAt(e.X))
		},
	}
}

// positionAt counts the runes before the character in a cell. Left of the field, that is the first hidden one.
func (f *Field) positionAt(x int) int {
	text := f.shown()
	offset := termtext.GlyphStart(text, f.left)
	if x < 0 {
		offset = termtext.GlyphStart(text, max(offset-1, 0))
	}
	for offset < len(text) {
		glyph := termtext.FirstGlyph(text[offset:])
		if x -= glyph.Width; x < 0 {
			break
		}
		offset += glyph.Size
	}
	return utf8.RuneCountInString(text[:offset])
}

// selection counts runes.
func (f *Field) selection() (from, to int) {
	at := f.input.Position()
	if !f.selecting {
		return at, at
	}
	return min(f.anchor, at), max(f.anchor, at)
}

// endSelection removes the selected text if a key types or erases, and reports whether that is all the key does.
func (f *Field) endSelection(key tea.KeyMsg) (erased bool) {
	from, to := f.selection()
	f.selecting = false
	erased = from < to && (key.Type == tea.KeyBackspace || key.Type == tea.KeyDelete)
	if erased || from < to && keymap.IsText(key) {
		runes := []rune(f.Text())
		f.input.SetValue(string(runes[:from]) + string(runes[to:]))
		f.input.SetCursor(from)
	}
	return erased
}
