package indexes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// form is what the editors of indexes and of transformers share: a name, panels to tab through, and saving.
type form struct {
	pane *Pane
	env  *ui.Env
	// stored is what is being edited. Its name is empty for something new.
	stored key
	name   *line
	focus  part
	// parts are the panels in the order of tab.
	parts   func() []part
	changed func() bool
	// problem is why the last save or test failed.
	problem error
}

// part is a panel of a form. Where tab has no use in it, it calls next.
type part interface {
	controls(next func(), outer []ui.Binding) ui.Controls
	// enter is called when it gets the keyboard.
	enter()
}

func (f *form) refresh() {}

func (f *form) unsaved() string {
	switch {
	case !f.changed():
		return ""
	case f.stored.name == "":
		return "a new " + f.stored.noun()
	default:
		return "the " + f.stored.noun() + " " + f.stored.name
	}
}

func (f *form) focusOn(next part) {
	f.focus = next
	next.enter()
}

// focuser is for the mouse, which can leave an editor while its popup is open.
func (f *form) focuser(next part) func() {
	return func() {
		if current, inCode := f.focus.(*source); inCode {
			current.Settle()
		}
		f.focusOn(next)
	}
}

func (f *form) step(by int) {
	parts := f.parts()
	f.focusOn(parts[(slices.Index(parts, f.focus)+by+len(parts))%len(parts)])
}

func (f *form) controls(own ...ui.Binding) ui.Controls {
	leave := func() { dialog.Leave(f.env, f.unsaved(), f.pane.closeScreen) }
	next := func() { f.step(1) }
	return f.focus.controls(next, append(own,
		ui.On(keymap.Back, leave).As("close"),
		ui.On(keymap.FocusNext, next).As("next"), ui.On(keymap.FocusPrevious, func() { f.step(-1) }).Quietly()))
}

func (f *form) typedName() string { return strings.TrimSpace(f.name.Text()) }

// saving is how to store one kind of definition.
type saving struct {
	exists func(ctx context.Context, name string) (bool, error)
	put    func(ctx context.Context) error
	// refused puts the cursor on what was wrong.
	refused func(error)
}

// save asks before it replaces anything but what was opened.
func (f *form) save(s saving) {
	target := key{f.typedName(), f.stored.isTransformer}
	switch {
	case target.name == "":
		f.problem = errors.New("the " + target.noun() + " needs a name")
		f.focusOn(f.name)
		return
	case target.is(f.stored):
		f.put(target, s)
		return
	}
	ui.Start(f.env, nil, ui.Work[bool]{
		Label: "Saving " + target.name, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (bool, error) { return s.exists(ctx, target.name) },
		Done: func(taken bool) {
			if !taken {
				f.put(target, s)
				return
			}
			dialog.Ask(f.env, dialog.Question{
				Title: "Replace 1 " + target.noun(), Verb: "replace", Warning: "This cannot be undone.",
				Text: fmt.Sprintf("The %s %s exists already. Replace its definition with this one?", target.noun(), target.name),
				Yes:  func() { f.put(target, s) },
				No:   func() { f.focusOn(f.name) },
			})
		},
	})
}

func (f *form) put(target key, s saving) {
	ui.Start(f.env, nil, ui.Work[struct{}]{
		Label: "Saving " + target.name, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (struct{}, error) { return struct{}{}, s.put(ctx) },
		Done: func(struct{}) {
			notice := "Saved " + target.name
			if f.stored.name != "" && !target.is(f.stored) {
				notice += ". " + f.stored.name + " is still there"
			}
			f.env.Notify(notice)
			f.pane.closeScreen()
			f.pane.onDetail = false
			f.pane.list.seek(target)
			f.env.Wrote()
		},
		Failed: func(_ struct{}, err error) {
			if errors.Is(err, context.Canceled) {
				f.env.Report(err)
				return
			}
			f.problem = err
			s.refused(err)
		},
	})
}

// drawProblem takes the rows that it needs, up to a limit.
func (f *form) drawProblem(width, limit int) (panel string, height int) {
	lines := ui.Problem(f.env.Styles, f.problem, width-4)
	height = min(len(lines)+2, limit)
	return ui.Panel{Title: "Problem", Content: func(int, int) string { return ui.Inset(lines) }}.Draw(f.env.Styles, width, height), height
}

const lineHeight = 3

func (f *form) drawName(width int) string {
	styles, panel := f.env.Styles, f.name.panel(f.focus == f.name).OnFocus(f.focuser(f.name))
	if panel.Title = "New " + f.stored.noun(); f.stored.name != "" {
		panel.Title = "Edit " + f.stored.name
	}
	if f.changed() {
		panel.Note = styles.Warning.Render("not saved")
	}
	return panel.Draw(styles, width, lineHeight)
}
