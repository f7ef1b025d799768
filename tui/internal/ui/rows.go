package ui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Rows is the cursor and scroll position of anything with rows.
type Rows struct {
	Cursor int
	// Top is the first row on screen.
	Top    int
	height int
}

// Key moves the cursor among count rows, for a key or the mouse, and reports whether it moved.
func (r *Rows) Key(keys *keymap.Map, msg tea.Msg, count int) bool {
	before := r.Cursor
	switch msg := msg.(type) {
	case tea.KeyMsg:
		r.press(keys, msg, count)
	case rowsMoved:
		if msg.rows == r {
			r.Cursor, r.Top = msg.cursor, msg.top
		}
	default:
		return false
	}
	r.Clamp(count)
	return r.Cursor != before
}

func (r *Rows) press(keys *keymap.Map, key tea.KeyMsg, count int) {
	page := max(r.height-1, 1)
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
}

// rowsMoved takes the mouse's move the way of a key, so that the owner of the rows learns of it.
type rowsMoved struct {
	rows        *Rows
	cursor, top int
}

// Clickable has a click on a line select a row, and another open it.
func (r *Rows) Clickable(styles *themes.Styles, line string, row int) string {
	return mouse.Mark(styles, line, mouse.Area{Click: func(e mouse.Event) {
		if row == r.Cursor && !e.Arriving {
			e.Open()
		} else {
			e.Send(rowsMoved{r, row, r.Top})
		}
	}})
}

// Wheel is the area that scrolls count rows. Where they all fit, it moves from one to the next.
func (r *Rows) Wheel(count int) mouse.Area {
	return mouse.Area{Wheel: func(e mouse.Event) {
		by := e.Down
		if count > r.height {
			by *= mouse.WheelRows
		}
		e.Send(rowsMoved{r, r.Cursor + by, r.Top + by})
	}}
}

// Scrolling is the area of a text whose first line on screen is Cursor.
func (r *Rows) Scrolling() mouse.Area {
	return mouse.Area{Wheel: func(e mouse.Event) { r.Cursor = max(r.Cursor+e.Down*mouse.WheelRows, 0) }}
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
				line = cursorStyle.Fill(env.Styles.Accent.Render("▸") + line)
			} else {
				line = " " + line
			}
			lines = append(lines, r.Clickable(env.Styles, line, i))
		}
		return mouse.MarkSized(env.Styles, strings.Join(lines, "\n"), width, height, r.Wheel(count))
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
