package conflicts

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// table draws a draft: a row for each field, and a column for each source and for the result.
type table struct {
	*draft
	env     *ui.Env
	styles  *themes.Styles
	focused bool
	// The widths are without gaps. shown counts the sources that fit.
	nameWidth, cellWidth, originWidth, shown int
}

const gap = 2

func (d *draft) panel(env *ui.Env, focused bool) ui.Panel {
	styles := env.Styles
	t := &table{draft: d, env: env, styles: styles, focused: focused}
	panel := ui.Panel{Title: d.conflict.ID, Focused: focused, Content: t.draw, Note: styles.Success.Render("ready to resolve")}
	switch open := d.undecided(); {
	case d.gone:
		panel.Note = styles.Warning.Render("resolved by someone else")
	case d.underReview():
		panel.Note = styles.Text.Render(safe(d.verdict()))
	case open > 0:
		panel.Note = styles.Warning.Render(termtext.Count(open) + " of " + termtext.Plural(len(d.rows), "field") + " to decide")
	}
	if focused {
		panel.Position = ui.Position(env, d.at.Cursor, len(d.rows))
	}
	return panel
}

// verdict says what a policy chose.
func (d *draft) verdict() string {
	policy, now := "the "+string(d.conflict.SettledBy)+" policy ", len(d.sources)-1
	for i, s := range d.sources {
		if s.take > 0 && !slices.ContainsFunc(d.rows, func(r row) bool { return !bytes.Equal(r.values[i], r.values[now]) }) {
			return policy + "chose " + s.title()
		}
	}
	if d.sources[now].Deleted {
		return policy + "deleted it"
	}
	return policy + "made a version of its own"
}

func (t *table) measure(width int) {
	const lead, narrowest, widest = 3, 11, 40
	t.nameWidth, t.originWidth = len("field"), len("before")
	if width >= 100 {
		t.originWidth = len("from before")
	}
	for _, r := range t.rows {
		t.nameWidth = max(t.nameWidth, termtext.Width(safe(r.label())))
	}
	t.nameWidth = min(t.nameWidth, width/5)
	room := width - lead - t.nameWidth - gap - t.originWidth
	t.shown = max(min(len(t.sources), room/(narrowest+gap)-1), 1)
	t.cellWidth = max(min(room/(t.shown+1)-gap, widest), 2)
	// The ancestor gives way first.
	t.left = min(max(t.left, t.column-t.shown+1, min(t.firstVersion(), len(t.sources)-t.shown)), t.column, len(t.sources)-t.shown)
}

func (t *table) draw(width, height int) string {
	t.measure(width)
	var lines []string
	remark := func(style themes.Style, text string) {
		for _, line := range ui.Paragraph(style, text, width-2) {
			lines = append(lines, " "+line)
		}
	}
	if t.news != "" {
		remark(t.styles.Warning, "! "+t.news)
	}
	if !t.plan.HasAncestor {
		remark(t.styles.Muted, "No common ancestor is known, so the versions are compared with each other.")
	}
	lines = append(lines, t.headings()...)
	if len(t.rows) == 0 {
		remark(t.styles.Muted, "The versions differ in no field.")
	}
	room := max(height-len(lines), 1)
	rows := min(room, len(t.rows))
	lines = append(lines, t.at.Draw(t.env, len(t.rows), t.focused, t.drawRow)(width, rows))
	if r, some := t.current(); some && room-rows > len(t.sources) {
		lines = append(lines, t.inFull(r, width, room-rows-1)...)
	}
	return strings.Join(lines, "\n")
}

func (t *table) headings() []string {
	styles, edge := t.styles, "   "
	if t.left > 0 {
		edge = styles.Accent.Render("‹  ")
	}
	names, times := edge+termtext.Pad(styles.Muted.Bold().Render("field"), t.nameWidth+gap), termtext.Spaces(3+t.nameWidth+gap)
	for i := t.left; i < t.left+t.shown; i++ {
		s, style := t.sources[i], styles.Title
		if t.focused && i == t.column {
			style = styles.Accent.Bold().Underline()
		}
		name := style.Render(safe(s.title()))
		if s.slot >= 0 && s.name != slotTags[s.slot] {
			name = styles.KeyHint.Render(t.env.Key(takeKeys[s.slot].field)) + " " + name
		}
		if s.arrived {
			name += styles.Warning.Render(" new")
		}
		if i == t.left+t.shown-1 && i < len(t.sources)-1 {
			name = ui.Spread(name, styles.Accent.Render("›"), t.cellWidth)
		}
		names, times = names+t.inColumn(i, name), times+t.pad(styles.Muted.Render(clock(s.LastModified, time.Now())))
	}
	return []string{names + styles.Title.Render("result"), times}
}

// inColumn has a click choose the cell's column.
func (t *table) inColumn(column int, cell string) string {
	return mouse.OnClick(t.styles, t.pad(cell), func() { t.column = column })
}

func (t *table) pad(cell string) string {
	return termtext.Pad(cell, t.cellWidth) + termtext.Spaces(gap)
}

func (t *table) drawRow(i, _ int) string {
	styles, r := t.styles, t.rows[i]
	skip, sign := r.sharedStart(t.cellWidth), styles.Success.Render("✓ ")
	c, decided := t.outcome(r)
	outcome, origin := styles.Success.Render(r.cell(c.value, 0, t.cellWidth)), safe(c.from)
	if c.from != typed {
		outcome = styles.Success.Render(r.cell(c.value, skip, t.cellWidth))
	}
	if c.from != typed && t.originWidth > len("before") {
		origin = "from " + origin
	}
	switch {
	case t.deletes() && !r.isDocument():
		sign, outcome, origin = "  ", "", ""
	case !decided:
		sign, outcome, origin = styles.Warning.Bold().Render("! "), styles.Warning.Render("undecided"), ""
	case r.isDocument() && c.value == nil:
		outcome = styles.Error.Render("deleted")
	case r.isDocument():
		outcome = styles.Success.Render("kept")
	}
	line := sign + termtext.Pad(styles.Key.Render(ui.Tail(r.label(), t.nameWidth)), t.nameWidth+gap)
	for column := t.left; column < t.left+t.shown; column++ {
		line += t.inColumn(column, t.drawValue(r, column, skip))
	}
	return line + t.pad(outcome) + styles.Muted.Render(origin)
}

// drawValue fades what a version left as it was.
func (t *table) drawValue(r row, column, skip int) string {
	styles, s := t.styles, t.sources[column]
	switch {
	case s.Deleted && r.isDocument():
		return styles.Error.Render("deleted")
	case s.Deleted:
		return ""
	case r.isDocument() && s.take > 0:
		return styles.Title.Render("written")
	case r.isDocument():
		return styles.Muted.Render("exists")
	case t.plan.HasAncestor && bytes.Equal(r.values[column], r.Before):
		return styles.Muted.Render(r.cell(r.values[column], skip, t.cellWidth))
	}
	return styles.Title.Render(r.cell(r.values[column], skip, t.cellWidth))
}

// inFull puts the current row's values under the table, if their cells cannot hold them.
func (t *table) inFull(r row, width, height int) []string {
	cut := func(value []byte) bool { return termtext.Width(clip(r.text(value), width)) > t.cellWidth }
	if r.isDocument() || t.shown == len(t.sources) && !slices.ContainsFunc(r.values, cut) {
		return nil
	}
	sheet, each := ui.NewSheet(t.styles, width-4), height/len(t.sources)
	for i, s := range t.sources {
		if !s.Deleted {
			room := max(sheet.Room()*each, 2)
			lines := ui.Paragraph(t.styles.Text, r.cell(r.values[i], r.sharedStart(room), room), sheet.Room())
			sheet.AddLines(safe(s.title()), lines[:min(len(lines), each)])
		}
	}
	return []string{" " + t.styles.Border.Render(strings.Repeat("─", max(width-2, 0))), "   " + strings.Join(sheet.Lines, "\n   ")}
}
