package queries

import (
	"fmt"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

// results is the lower panel: rows as a grid with the current one beside it, or all as JSON.
type results struct {
	env *ui.Env
	// answer is nil before the first query and after a failed one.
	answer  *answer
	problem error
	// outdated says that the database has changed since the answer.
	outdated   bool
	hasExample bool

	preferJSON bool
	grid       *grid.Model
	tree, row  *jsonview.Model
}

const previewWidth = 110

func newResults(env *ui.Env) *results {
	r := &results{
		env: env, grid: grid.New(env),
		tree: jsonview.New(env.Styles, env.Keys, "@metadata"), row: jsonview.New(env.Styles, env.Keys, "@metadata"),
	}
	r.row.SetPreview(true)
	return r
}

func (r *results) show(a answer) {
	r.answer, r.problem, r.outdated = &a, nil, false
	r.grid.Reset()
	r.grid.SetRows(a.rows, 0)
	r.tree.SetDocument(a.json)
	r.row.SetDocument(r.current().JSON)
}

func (r *results) fail(err error) { r.answer, r.problem = nil, err }

func (r *results) changed(api.Changes) { r.outdated = true }

func (r *results) hasRows() bool { return r.answer != nil && len(r.answer.rows) > 0 }

func (r *results) asJSON() bool { return r.preferJSON || r.answer.Scalar }

func (r *results) cursor() (index int) {
	if !r.asJSON() {
		return r.grid.Cursor()
	}
	if !r.answer.Scalar {
		_, _ = fmt.Sscanf(r.tree.Path(), "[%d]", &index) // the array's own line counts as the first row
	}
	return index
}

func (r *results) current() grid.Row {
	if !r.hasRows() {
		return grid.Row{}
	}
	return r.answer.rows[r.cursor()]
}

func (r *results) controls(outer []ui.Binding) ui.Controls {
	if !r.hasRows() {
		return ui.Controls{Bindings: outer}
	}
	row := r.current()
	bindings := slices.Concat([]ui.Binding{
		ui.On(keymap.ListOpen, func() { r.env.ShowDocument(row.ID) }).As("open document").
			Unless(row.ID == "", "this row does not come from one document"),
		ui.On(keymap.ResultsView, func() { r.preferJSON = !r.preferJSON }).Unless(r.answer.Scalar, "a single answer has no grid"),
	}, outer)
	if r.asJSON() {
		return ui.TreeControls(r.tree, bindings...)
	}
	return ui.Controls{
		Bindings: append(bindings, ui.On(keymap.ListCopy, func() { r.env.Do(clipboard.Request(string(row.JSON))) })),
		Scopes:   []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			cmd := r.grid.Update(msg)
			r.row.SetDocument(r.current().JSON)
			return cmd
		},
	}
}

func (r *results) draw(width, height int, focused bool) string {
	styles := r.env.Styles
	r.grid.Focused = focused
	r.tree.SetFocused(focused)
	panel := ui.Panel{Title: "Results", Focused: focused, Content: r.drawContent}
	if r.answer == nil {
		return panel.Draw(styles, width, height)
	}
	panel.Note = styles.Muted.Render(r.answer.describe())
	if r.outdated {
		panel.Status = styles.Warning.Render("the data has changed since")
	}
	if !r.answer.Scalar {
		panel.Position = ui.Position(r.env, r.cursor(), len(r.answer.rows))
	}
	if !r.hasRows() || r.asJSON() || width < previewWidth {
		return panel.Draw(styles, width, height)
	}
	preview := ui.Panel{Title: "Row", Content: ui.Fill(r.row)}
	if id := r.current().ID; id != "" {
		preview.Title = id
	}
	return ui.Beside(panel.Draw(styles, width-width/3, height), preview.Draw(styles, width/3, height))
}

func (a *answer) describe() string {
	count := termtext.Plural(a.Rows, "row")
	if len(a.rows) < a.Rows {
		count = "first " + termtext.Count(len(a.rows)) + " of " + count
	}
	took := "under 1 ms"
	if a.Duration >= time.Second {
		took = fmt.Sprintf("%.1f s", a.Duration.Seconds())
	} else if a.Duration >= time.Millisecond {
		took = fmt.Sprintf("%d ms", a.Duration.Milliseconds())
	}
	return count + " · " + took + " · " + termtext.Count(a.Scanned) + " read"
}

func (r *results) drawContent(width, height int) string {
	styles := r.env.Styles
	switch {
	case r.problem != nil:
		return "\n " + strings.Join(ui.Paragraph(styles.Error, "✕ "+r.problem.Error(), width-2), "\n ")
	case r.answer == nil:
		return ui.Centered(r.introduction()...)(width, height)
	}
	var lines []string
	for _, warning := range r.answer.Warnings {
		for _, line := range ui.Paragraph(styles.Warning, "! "+warning.String(), width-2) {
			lines = append(lines, " "+line)
		}
	}
	lines = lines[:min(len(lines), height/3)]
	content := r.grid.Draw
	if !r.hasRows() {
		content = ui.Centered(styles.Muted.Render("No rows."))
	} else if r.asJSON() {
		content = ui.Fill(r.tree)
	}
	return strings.Join(append(lines, content(width, height-len(lines))), "\n")
}

func (r *results) introduction() []string {
	styles := r.env.Styles
	what := "runs the query"
	if r.hasExample {
		what += ", or the example while there is none"
	}
	return []string{
		styles.Title.Render("Ask your documents a question, in LINQ."),
		"",
		styles.Muted.Render(`Orders.Where(o => o.ShipTo.Country == "France").Count()`),
		styles.Muted.Render(`from o in Orders orderby o.Freight descending select o.Company`),
		"",
		styles.KeyHint.Render(r.env.Key(keymap.EditorRun)) + " " + styles.Text.Render(what),
	}
}
