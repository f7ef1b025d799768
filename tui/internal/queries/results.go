package queries

import (
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/rowview"
	"corvid/tui/internal/ui"
)

// results is the lower panel: a query's rows, the documents that it included, or its plan.
type results struct {
	env *ui.Env
	// answer is nil before the first query and after a failed one.
	answer  *answer
	problem error
	// outdated says that the database has changed since the answer.
	outdated   bool
	hasExample bool

	showing        showing
	rows, included *rowview.Model
	plan           ui.Pager
}

type showing uint8

const (
	showingRows showing = iota
	showingIncluded
	showingPlan
)

func newResults(env *ui.Env) *results {
	return &results{env: env, rows: rowview.New(env), included: rowview.New(env)}
}

// show stays on the plan, so that a query can be tuned while watching it.
func (r *results) show(a answer) {
	r.answer, r.problem, r.outdated = &a, nil, false
	if r.showing == showingIncluded {
		r.showing = showingRows
	}
	r.rows.Show(a.rows)
	r.included.Show(a.included)
	r.plan.Show(func(width int) []string { return a.drawPlan(r.env.Styles, width) })
}

func (r *results) showsPlan() bool { return r.showing == showingPlan && r.answer != nil }

func (r *results) fail(err error) { r.answer, r.problem = nil, err }

func (r *results) clear() { r.answer, r.problem, r.showing = nil, nil, showingRows }

func (r *results) controls(outer []ui.Binding) ui.Controls {
	show := func(what showing) func() { return func() { r.showing = what } }
	switch {
	case r.answer == nil:
		return ui.Controls{Bindings: outer}
	case r.showing == showingPlan:
		return r.plan.Controls(r.env, append([]ui.Binding{ui.On(keymap.Back, show(showingRows)).As("rows"), r.answer.copyRQL(r.env)}, outer...)...)
	case r.showing == showingIncluded:
		back := []ui.Binding{ui.On(keymap.ResultsIncluded, show(showingRows)).As("rows"), ui.On(keymap.Back, show(showingRows)).Quietly()}
		return r.included.Controls(append(back, outer...)...)
	}
	included := ui.On(keymap.ResultsIncluded, show(showingIncluded)).As(termtext.Count(r.included.Len())+" included").
		Unless(r.included.Len() == 0, "the query included no documents")
	return r.rows.Controls(append([]ui.Binding{included}, outer...)...)
}

func (r *results) draw(width, height int, focused bool) string {
	styles := r.env.Styles
	panel := ui.Panel{Title: "Results", Focused: focused}
	switch {
	case r.problem != nil:
		panel.Content = func(width, _ int) string { return "\n" + ui.Inset(ui.Problem(styles, r.problem, width-2)) }
		return panel.Draw(styles, width, height)
	case r.answer == nil:
		panel.Content = ui.Centered(r.introduction()...)
		return panel.Draw(styles, width, height)
	}
	panel.Status = r.source()
	switch r.showing {
	case showingPlan:
		panel.Title = "Explain"
		return r.plan.Draw(styles, panel, width, height)
	case showingIncluded:
		panel.Title, panel.Note = "Included", styles.Muted.Render(termtext.Plural(r.included.Len(), "document"))
		return r.included.Draw(panel, nil, width, height)
	default:
		if r.answer.Stale {
			panel.Note = styles.Warning.Bold().Render("◐ stale") + styles.Muted.Render(" · ")
		}
		panel.Note += styles.Muted.Render(r.answer.describe())
		if r.included.Len() > 0 {
			panel.Note += styles.Muted.Render(" · " + termtext.Count(r.included.Len()) + " included")
		}
		return r.rows.Draw(panel, r.answer.Warnings, width, height)
	}
}

// source says where the rows came from, and whether they may be behind.
func (r *results) source() string {
	styles := r.env.Styles
	source := styles.Muted.Render("scan")
	if r.answer.Index != "" {
		source = styles.Muted.Render("index ") + styles.Key.Render(termtext.Safe(r.answer.Index))
	}
	if r.outdated {
		source += styles.Muted.Render(" · ") + styles.Warning.Render("the data has changed since")
	}
	return source
}

func (r *results) introduction() []string {
	styles := r.env.Styles
	what := "runs the query"
	if r.hasExample {
		what += ", or the example while there is none"
	}
	return []string{
		styles.Title.Render("Ask your documents a question, in LINQ or RQL."),
		"",
		styles.Muted.Render(`Orders.Where(o => o.ShipTo.Country == "France").Count()`),
		styles.Muted.Render(`from Orders where Freight > $least order by Freight desc`),
		"",
		r.env.Offer(keymap.EditorRun, what),
	}
}
