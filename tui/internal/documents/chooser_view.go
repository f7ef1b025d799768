package documents

import (
	"slices"
	"strconv"
	"strings"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/ui"
)

func (c *chooser) Draw(width, height int) string {
	const widest, otherRows, maxRows = 72, 6, 20
	styles, columns := c.env.Styles, c.listing.grid.Paths()
	width = min(width, widest)
	inner, rows := width-4, max(min(len(c.fields), maxRows, height-otherRows), 1)
	var head string
	if c.typing {
		head = styles.KeyHint.Render("/ ") + c.filter.Draw(styles, inner-2)
	} else {
		pair := func(a, b keymap.ID, what string) string {
			return styles.KeyHint.Render(c.env.Key(a)+" "+c.env.Key(b)) + styles.Muted.Render(" "+what)
		}
		head = pair(keymap.GridMoveLeft, keymap.GridMoveRight, "move and ") + pair(keymap.GridWiden, keymap.GridNarrow, "resize a column, here and in the grid.")
	}
	list := c.at.Draw(c.env, len(c.listed), true, func(i, width int) string { return c.drawField(c.listed[i], columns, width) })(inner, rows)
	if _, err := fieldpath.Parse(strings.TrimSpace(c.filter.Text())); len(c.listed) == 0 && err != nil {
		list = styles.Muted.Render("No field matches.")
		if c.typing {
			list += "\n" + styles.Muted.Render(termtext.SafeTruncate("As a path: "+err.Error(), inner))
		}
	}
	lines := make([]string, rows)
	copy(lines, strings.Split(list, "\n"))
	title := "Columns of " + displayName(c.listing.request.Collection) + " · " + termtext.Count(len(columns)) + " of " + termtext.Plural(len(c.fields), "field")
	return dialog.Box(c.env, title, append([]string{head, ""}, lines...), c.Controls(), width, height)
}

func (c *chooser) drawField(f field, columns []string, width int) string {
	styles, table, nameWidth := c.env.Styles, c.listing.grid, width*2/5
	tick, style, size := styles.Muted.Render("·"), styles.Muted, ""
	if slices.Contains(columns, f.name) {
		tick, style = styles.Marked.Render("✓"), styles.Key
		if _, sized := table.Layout().Widths[f.name]; sized {
			size = " " + strconv.Itoa(table.Width(f.name)) + " wide "
		}
	}
	name := termtext.Pad(style.Render(ui.Tail(f.name, nameWidth)), nameWidth)
	example := grid.Cell(styles, f.example, max(width-nameWidth-5, 1))
	if f.example == nil {
		example = styles.Muted.Render("no value seen at this path")
	}
	return ui.Spread(tick+" "+name+"  "+example, styles.Muted.Render(size), width)
}
