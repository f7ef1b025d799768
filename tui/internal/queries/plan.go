package queries

import (
	"cmp"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

func (a *answer) plan() api.Plan { return *cmp.Or(a.Plan, &api.Plan{}) }

func (a *answer) copyRQL(env *ui.Env) ui.Binding {
	rql := a.plan().RQL
	return ui.On(keymap.ListCopy, func() { env.Do(clipboard.Request(rql)) }).As("copy RQL").Unless(rql == "", "this query has no RQL form")
}

func (a *answer) drawPlan(styles *themes.Styles, width int) []string {
	plan, sheet := a.plan(), ui.NewSheet(styles, width)
	how, read := "Scan", termtext.Plural(a.Scanned, "document")
	if a.Index != "" {
		how, read = "Index "+a.Index, termtext.Plural(plan.Entries, "index entry")+" and "+read
	}
	if a.Stale {
		how += ", which was stale"
	}
	sheet.Add("Plan", styles.Title, how)
	sheet.Add("Why", styles.Text, plan.Reason)
	sheet.Add("Read", styles.Text, read)
	sheet.Add("Gave", styles.Text, termtext.Plural(a.Rows, "row")+" in "+a.took())
	sheet.Gap()
	if plan.RQL != "" {
		sheet.AddLines("As RQL", editor.Highlight(styles, editor.RQL, plan.RQL, sheet.Room()))
	} else {
		sheet.Add("No RQL", styles.Muted, plan.NoRQL)
	}
	return sheet.Lines
}
