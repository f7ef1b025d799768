package overview

import (
	"context"
	"slices"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

const operationsSearched = 1000

// operations lists the studio's running work, and then the database's unfinished operations.
type operations struct {
	env        *ui.Env
	list       []operation
	unfinished []api.Operation
	problem    error
	at         ui.Rows
	loading    ui.Task
	outdated   bool
}

// operation is the studio's own work, or else one that is stored.
type operation struct {
	own    ui.Activity
	stored api.Operation
}

func (o operation) is(other operation) bool {
	return o.own.Is(other.own) && o.stored.ID == other.stored.ID
}

// refresh keeps the cursor on its operation, so that a key never meets one that has moved under it.
func (o *operations) refresh() {
	if o.outdated && !o.loading.Running() && !o.env.Lacks(api.FeatureUndo) {
		o.load()
	}
	o.show(o.env.Activities())
}

func (o *operations) show(activities []ui.Activity) {
	was, before, starting := o.current(), o.list, false
	o.list = nil
	for _, activity := range activities {
		if activity.Elapsed >= ui.SlowAfter {
			o.list = append(o.list, operation{own: activity})
		} else {
			starting = true
		}
	}
	for _, stored := range o.unfinished {
		// The record of work that has just begun here would arrive first, and take the cursor that is to cancel that work.
		if op := (operation{stored: stored}); !starting || slices.ContainsFunc(before, op.is) {
			o.list = append(o.list, op)
		}
	}
	o.at.Cursor = max(slices.IndexFunc(o.list, was.is), 0)
}

func (o *operations) load() {
	db := o.env.DB
	o.outdated = false
	ui.Start(o.env, &o.loading, ui.Work[[]api.Operation]{
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]api.Operation, error) {
			return db.Operations(ctx, operationsSearched)
		},
		Done: func(all []api.Operation) {
			o.unfinished, o.problem = slices.DeleteFunc(all, func(op api.Operation) bool { return !op.Unfinished || op.UndoneBy != 0 }), nil
		},
		Failed: func(_ []api.Operation, err error) { o.problem = err },
	})
}

func (o *operations) current() operation {
	if len(o.list) == 0 {
		return operation{}
	}
	return o.list[o.at.Cursor]
}

func (o *operations) rows() (*ui.Rows, int) { return &o.at, len(o.list) }

func (o *operations) bindings() []ui.Binding {
	op := o.current()
	if op.stored.ID == 0 {
		return []ui.Binding{ui.On(keymap.OverviewCancel, op.own.Cancel).Unless(len(o.list) == 0, "nothing is running")}
	}
	undo := func() { o.env.AskToUndo(op.stored.ID) }
	return []ui.Binding{o.env.Writes(keymap.OverviewCancel, undo).As("cancel and undo"), o.env.Writes(keymap.Undo, undo).Quietly()}
}

func (o *operations) panel(focused bool) ui.Panel {
	styles := o.env.Styles
	return listPanel(o.env, "Operations", o, focused, o.problem, "Nothing is running.", func(i, width int) string {
		op := o.list[i]
		if op.stored.ID != 0 {
			left := styles.Warning.Render("◐ unfinished ") + styles.Text.Render(termtext.SafeTruncate(ui.OneLine(op.stored.Description), width))
			return ui.Spread(left, styles.Muted.Render(" "+termtext.Plural(op.stored.Documents, "doc")+" "), width)
		}
		figures, progress := styles.Muted.Render(" "+op.own.Elapsed.Truncate(time.Second).String()+" "), op.own.Progress
		if progress.Done > 0 {
			figures = styles.Text.Render(" "+termtext.Count(progress.Done)) + figures
		}
		if progress.Total > 0 {
			figures = " " + ui.Bar(styles, float64(progress.Done)/float64(progress.Total), width/5) + figures
		}
		return ui.Spread(styles.Accent.Render("● ")+styles.Text.Render(termtext.SafeTruncate(op.own.Label, width)), figures, width)
	})
}
