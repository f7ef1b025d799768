package patches

import (
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

const maxOperations = 1000

// operations lists what was written to the database, by patches and otherwise, newest first.
type operations struct {
	env     *ui.Env
	all     []api.Operation
	at      ui.Rows
	loading ui.Task
	// fromTop has the next load put the cursor on the newest.
	fromTop bool
}

func (o *operations) open() {
	o.fromTop = true
	o.load(true)
}

// load keeps the cursor on its operation, so that a new one never becomes the target of an undo.
func (o *operations) load(hold bool) {
	if o.env.Lacks(api.FeatureUndo) {
		return
	}
	db := o.env.DB
	ui.Start(o.env, &o.loading, ui.Work[[]api.Operation]{
		Hold: hold || o.fromTop,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]api.Operation, error) {
			return db.Operations(ctx, maxOperations)
		},
		Done: func(all []api.Operation) {
			was, _ := o.current()
			o.all = all
			if o.at.Cursor = max(o.indexOf(was.ID), 0); o.fromTop {
				o.at.Cursor, o.fromTop = 0, false
			}
		},
	})
}

func (o *operations) indexOf(id api.OperationID) int {
	return slices.IndexFunc(o.all, func(op api.Operation) bool { return op.ID == id })
}

func (o *operations) current() (api.Operation, bool) {
	if len(o.all) == 0 {
		return api.Operation{}, false
	}
	return o.all[o.at.Cursor], true
}

func (o *operations) find(id api.OperationID) api.Operation {
	if i := o.indexOf(id); i >= 0 {
		return o.all[i]
	}
	return api.Operation{}
}

func (o *operations) unfinished() (count int) {
	for _, op := range o.all {
		if op.Resumable {
			count++
		}
	}
	return count
}

func (o *operations) controls(bindings []ui.Binding) ui.Controls {
	return ui.Controls{Bindings: bindings, Scopes: []keymap.Scope{keymap.List}, Widget: func(msg tea.Msg) tea.Cmd {
		o.at.Key(o.env.Keys, msg, len(o.all))
		return nil
	}}
}

func (o *operations) panel(focused bool) ui.Panel {
	panel := ui.Panel{Title: "Operations", Focused: focused, Position: ui.Position(o.env, o.at.Cursor, len(o.all))}
	if panel.Content = o.at.Draw(o.env, len(o.all), focused, o.drawRow); len(o.all) == 0 {
		panel.Content = ui.Centered(o.env.Styles.Muted.Render("Every write is listed here, so that you can take it back."))
	}
	return panel
}

func (o *operations) drawRow(i, width int) string {
	const stateWidth, countWidth, timeWidth = 14, 17, 13
	styles, op := o.env.Styles, o.all[i]
	state, text := styles.Success.Render("● done"), styles.Text
	switch {
	case op.UndoneBy != 0:
		state, text = styles.Muted.Render("○ undone"), styles.Muted
	case op.Unfinished:
		state = styles.Warning.Render("◐ unfinished")
	}
	facts := termtext.PadLeft(termtext.Plural(op.Documents, "doc"), countWidth-2) + termtext.PadLeft(termtext.Ago(op.Time, time.Now()), timeWidth)
	if width < 2*(countWidth+timeWidth) {
		facts = " " + termtext.Count(op.Documents)
	}
	left := " " + termtext.Pad(state, stateWidth) + text.Render(termtext.SafeTruncate(ui.OneLine(op.Description), width))
	return ui.Spread(left, styles.Muted.Render(facts+" "), width)
}
