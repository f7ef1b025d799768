package ui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
)

// Rows is the cursor and scroll position of anything with rows.
type Rows struct {
	Cursor int
	// Top is the first row on screen.
	Top    int
	height int
}

// Key moves the cursor among count rows, and reports whether it moved.
func (r *Rows) Key(keys *keymap.Map, msg tea.Msg, count int) bool {
	key, isKey := msg.(tea.KeyMsg)
	if !isKey {
		return false
	}
	before, page := r.Cursor, max(r.height-1, 1)
	switch keys.Lookup(key, keymap.List) {
	case keymap.ListUp:
		r.Cursor--
	case keymap.ListDown:
		r.Cursor++
	case keymap.ListPageUp:
		r.Cursor, r.Top = r.Cursor-page, r.Top-page
	case keymap.ListPageDown:
		r.Cursor, r.Top = r.Cursor+page, r.Top+page
	case keymap.ListTop:
		r.Cursor = 0
	case keymap.ListBottom:
		r.Cursor = count - 1
	default:
	}
	r.Clamp(count)
	return r.Cursor != before
}

// SetHeight gives the size of a page, for rows that [Rows.Draw] does not draw.
func (r *Rows) SetHeight(height int) { r.height = height }

// Clamp keeps the cursor on one of count rows.
func (r *Rows) Clamp(count int) { r.Cursor = max(min(r.Cursor, count-1), 0) }

// Draw draws the rows that are on screen, scrolled to the cursor. A row is as wide as it is
// asked to be at most; the cursor's mark and background are added here.
func (r *Rows) Draw(env *Env, count int, focused bool, row func(i, width int) string) func(width, height int) string {
	return func(width, height int) string {
		r.height = height
		r.Clamp(count)
		r.Top = max(min(r.Top, r.Cursor, count-height), r.Cursor-height+1, 0)
		cursorStyle := env.Styles.IdleCursorRow
		if focused {
			cursorStyle = env.Styles.CursorRow
		}
		var lines []string
		for i := r.Top; i < min(count, r.Top+height); i++ {
			line := termtext.Pad(row(i, width-1), width-1)
			if i == r.Cursor {
				lines = append(lines, cursorStyle.Fill(env.Styles.Accent.Render("▸")+line))
			} else {
				lines = append(lines, " "+line)
			}
		}
		return strings.Join(lines, "\n")
	}
}

// Spread puts two styled texts at the ends of a line. The left one gives way.
func Spread(left, right string, width int) string {
	return termtext.Pad(left, max(width-termtext.Width(right), 0)) + right
}

// Position words a place in a list, counted from zero: "3 of 830".
func Position(env *Env, index, total int) string {
	if total == 0 {
		return ""
	}
	return env.Styles.Muted.Render(termtext.Count(min(index+1, total)) + " of " + termtext.Count(total))
}
