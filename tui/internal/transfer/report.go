package transfer

import (
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// amount is a count with its noun in the singular.
type amount struct {
	count int
	noun  string
}

// listAmounts always names the first, and the others unless they are zero.
func listAmounts(first amount, others ...amount) string {
	text := termtext.Plural(first.count, first.noun)
	for _, a := range others {
		if a.count > 0 {
			text += ", " + termtext.Plural(a.count, a.noun)
		}
	}
	return text
}

func describeBadRows(report api.ImportReport, limit int) string {
	var lines []string
	for _, row := range report.BadRows[:min(len(report.BadRows), limit)] {
		lines = append(lines, withoutFlags(row.Error()))
	}
	if more := report.BadRowCount - len(lines); more > 0 {
		lines = append(lines, "and "+termtext.Count(more)+" more")
	}
	return strings.Join(lines, "\n")
}

// DescribeLeftOut lists what a file held and the database did not take, or is empty.
func DescribeLeftOut(kinds []api.LeftOut) string {
	var parts []string
	for _, kind := range kinds {
		parts = append(parts, kind.Kind+" ("+termtext.Count(kind.Count)+")")
	}
	return strings.Join(parts, ", ")
}

// DescribeFaulty names the definitions that do not compile, or is empty.
func DescribeFaulty(definitions []api.FaultyDefinition) string {
	if len(definitions) == 0 {
		return ""
	}
	var names []string
	for _, definition := range definitions {
		names = append(names, definition.Name)
	}
	return strings.Join(names, ", ") + ". The Indexes pane has the reasons."
}

// report opens a dialog only for an import that did more, or less, than add what the file holds.
func (j job) report(r api.ImportReport) {
	stored := listAmounts(amount{r.Documents, "document"}, amount{r.Attachments, "attachment"}, amount{r.Revisions, "revision"},
		amount{r.Indexes, "index"}, amount{r.Transformers, "transformer"})
	if r.Replaced+r.Unchanged+r.Deleted+r.BadRowCount+len(r.LeftOut)+len(r.Faulty) == 0 {
		j.env.Notify("Imported " + stored)
		return
	}
	view := &reportView{env: j.env, title: "Imported " + j.request.Name, layout: func(width int) []string {
		styles := j.env.Styles
		sheet := ui.NewSheet(styles, width)
		count := func(label string, n int, noun, more string) {
			if n > 0 {
				sheet.Add(label, styles.Text, termtext.Plural(n, noun)+more)
			}
		}
		sheet.Add("Read", styles.Success, stored)
		count("Replaced", r.Replaced, "document", " of the same id")
		count("Same", r.Unchanged, "document", " already there, unchanged")
		count("Deleted", r.Deleted, "document", " that the file marks as deleted")
		sheet.Add("Left out", styles.Warning, DescribeLeftOut(r.LeftOut))
		sheet.Add("Faulty", styles.Warning, DescribeFaulty(r.Faulty))
		count("Skipped", r.BadRowCount, "bad row", "")
		for line := range strings.Lines(describeBadRows(r, len(r.BadRows))) {
			sheet.Add("", styles.Warning, strings.TrimSuffix(line, "\n"))
		}
		sheet.Add("Notes", styles.Muted, withoutFlags(strings.Join(r.Notes, "\n")))
		if r.Operation != 0 && !j.env.Lacks(api.FeatureUndo) {
			sheet.Gap()
			sheet.Lines = append(sheet.Lines, ui.Paragraph(styles.Muted, "Once this is closed, "+j.env.Key(keymap.Undo)+" takes the import back.", width)...)
		}
		return append(append([]string{""}, sheet.Lines...), "")
	}}
	view.pager.Show(view.layout)
	j.env.Interject("The import is done", func() { j.env.OpenDialog(view) })
}

// reportView is a dialog that is only read.
type reportView struct {
	env    *ui.Env
	title  string
	layout func(width int) []string
	pager  ui.Pager
}

func (v *reportView) Controls() ui.Controls {
	return v.pager.Controls(v.env, ui.On(keymap.ListOpen, v.env.CloseDialog).Quietly(), ui.On(keymap.Back, v.env.CloseDialog).As("close"))
}

func (v *reportView) Draw(width, height int) string {
	width = min(width, 84)
	panel := ui.Panel{Title: v.title, Focused: true, Position: ui.FitHints(v.env.Hints(v.Controls()), width)}
	return v.pager.Draw(v.env.Styles, panel, width, min(height, len(v.layout(width-4))+2))
}
