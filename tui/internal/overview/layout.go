package overview

import (
	"slices"
	"strings"

	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// Draw has two columns over the log. A small window has the summary over the panel with the focus.
func (p *Pane) Draw(width, height int) string {
	const columnsFrom, allFrom, summaryHeight, frame = 72, 19, 7, 2
	if p.shape != nil {
		return p.shape.Draw(width, height)
	}
	styles := p.env.Styles
	draw := func(one part, width, height int) string {
		return one.panel(one == p.focus).OnFocus(func() { p.focus = one }).Draw(styles, width, height)
	}
	if width < columnsFrom || height < allFrom {
		if height < 2*summaryHeight {
			return draw(p.focus, width, height)
		}
		return p.gauge.panel().Draw(styles, width, summaryHeight) + "\n" + draw(p.focus, width, height-summaryHeight)
	}
	fit := func(one part, most int) int {
		_, count := one.rows()
		return max(min(count+frame, most), frame+1)
	}
	left, logHeight := min(width*9/20, 64), height*2/7
	upper, right := height-logHeight, width-left
	databases, operations := fit(p.databases, upper*2/5), fit(p.operations, (upper-summaryHeight)/2)
	return ui.Beside(
		draw(p.databases, left, databases)+"\n"+draw(p.collections, left, upper-databases),
		strings.Join([]string{
			p.gauge.panel().Draw(styles, right, summaryHeight), draw(p.operations, right, operations), draw(p.feed, right, upper-summaryHeight-operations),
		}, "\n"),
	) + "\n" + draw(p.log, width, logHeight)
}

// listPanel shows rows, or else a problem or what the panel is for. Only the focused one has a cursor.
func listPanel(env *ui.Env, title string, of part, focused bool, problem error, empty string, row func(i, width int) string) ui.Panel {
	at, count := of.rows()
	panel := ui.Panel{Title: title, Focused: focused}
	if focused {
		panel.Position = ui.Position(env, at.Cursor, count)
	}
	panel.Content = func(width, height int) string {
		switch {
		case count == 0 && problem != nil:
			return ui.Inset(ui.Problem(env.Styles, problem, width-2))
		case count == 0:
			return ui.Inset(ui.Paragraph(env.Styles.Muted, empty, width-2))
		case focused:
			return at.Draw(env, count, true, row)(width, height)
		}
		var lines []string
		at.SetHeight(height)
		at.Top = max(min(at.Top, at.Cursor, count-height), at.Cursor-height+1, 0)
		for i := at.Top; i < min(count, at.Top+height); i++ {
			lines = append(lines, at.Clickable(env.Styles, " "+termtext.Pad(row(i, width-1), width-1), i))
		}
		return mouse.MarkSized(env.Styles, strings.Join(lines, "\n"), width, height, at.Wheel(count))
	}
	if count > 0 && problem != nil {
		panel.Status = env.Styles.Error.Render("✕ " + termtext.Safe(problem.Error()))
	}
	return panel
}

// prepend puts the newest rows first, given oldest first. The cursor stays on its row, unless it is at the top.
func prepend[Row any](rows, arrived []Row, at *ui.Rows, most int) []Row {
	if at.Cursor > 0 {
		at.Cursor, at.Top = at.Cursor+len(arrived), at.Top+len(arrived)
	}
	newest := slices.Clone(arrived)
	slices.Reverse(newest)
	rows = append(newest, rows...)
	rows = rows[:min(len(rows), most)]
	at.Clamp(len(rows))
	return rows
}
