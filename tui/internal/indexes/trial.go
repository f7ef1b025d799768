package indexes

import (
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/rowview"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// trial is the part that shows a test run, one list at a time.
type trial struct {
	env       *ui.Env
	documents int
	lists     []trialList
	showing   int
}

// trialList has rows, or else errors.
type trialList struct {
	title  string
	rows   *rowview.Model
	errors *errorList
}

// newTrial starts on the list that says most: the errors if nothing else came, or else the last step's rows.
func newTrial(env *ui.Env, result api.IndexTest, reduces bool) *trial {
	t := &trial{env: env, documents: result.Documents}
	addRows := func(title string, rows []api.Row) {
		view := rowview.New(env)
		view.Show(rowview.Of(rows))
		if t.lists = append(t.lists, trialList{title: title, rows: view}); len(rows) > 0 {
			t.showing = len(t.lists) - 1
		}
	}
	addRows(termtext.Plural(len(result.Entries), "entry"), result.Entries)
	if reduces {
		addRows(termtext.Count(len(result.Reduced))+" reduced", result.Reduced)
	}
	if len(result.Errors) > 0 {
		t.lists = append(t.lists, trialList{title: "✕ " + termtext.Plural(len(result.Errors), "error"), errors: &errorList{env: env, errors: result.Errors}})
		if len(result.Entries) == 0 {
			t.showing = len(t.lists) - 1
		}
	}
	return t
}

func (t *trial) enter() {}

func (t *trial) controls(_ func(), outer []ui.Binding) ui.Controls {
	list, next := t.lists[t.showing], (t.showing+1)%len(t.lists)
	if len(t.lists) > 1 {
		outer = append([]ui.Binding{ui.On(keymap.TestRunNext, func() { t.showing = next }).As(t.lists[next].title)}, outer...)
	}
	if list.rows == nil {
		return list.errors.controls(outer...)
	}
	return list.rows.Controls(outer...)
}

func (t *trial) draw(width, height int, focused bool) string {
	styles := t.env.Styles
	var titles []string
	for i, list := range t.lists {
		style := styles.Muted
		if list.rows == nil {
			style = styles.Error
		} else if i == t.showing {
			style = styles.Text
		}
		if i == t.showing && len(t.lists) > 1 {
			style = style.Bold().Underline()
		}
		titles = append(titles, mouse.OnClick(styles, style.Render(list.title), func() { t.showing = i }))
	}
	panel := ui.Panel{
		Title: "Test run", Note: strings.Join(titles, styles.Muted.Render(" · ")), Focused: focused,
		Status: styles.Muted.Render("a sample of " + termtext.Plural(t.documents, "document")),
	}
	list := t.lists[t.showing]
	if list.rows == nil {
		return list.errors.draw(panel, width, height)
	}
	var warnings []api.Warning
	if t.documents == 0 {
		warnings = []api.Warning{{Message: "No document was read: is the collection's name right?"}}
	}
	return list.rows.Draw(panel, warnings, width, height)
}
