package indexes

import (
	"cmp"
	"context"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

// errorList shows the documents that an index or a test run skipped, and leads to them.
type errorList struct {
	env    *ui.Env
	errors []api.IndexError
	at     ui.Rows
}

func (l *errorList) current() api.IndexError {
	if len(l.errors) == 0 {
		return api.IndexError{}
	}
	return l.errors[l.at.Cursor]
}

// set keeps the cursor on its document.
func (l *errorList) set(errors []api.IndexError) {
	id := l.current().ID
	if i := slices.IndexFunc(errors, func(e api.IndexError) bool { return e.ID == id }); i >= 0 && id != "" {
		l.at.Cursor = i
	}
	l.errors = errors
	l.at.Clamp(len(errors))
}

func (l *errorList) controls(outer ...ui.Binding) ui.Controls {
	if len(l.errors) == 0 {
		return ui.Controls{Bindings: outer}
	}
	current := l.current()
	return ui.Controls{
		Bindings: slices.Concat(
			[]ui.Binding{ui.On(keymap.ListOpen, func() { l.env.ShowDocument(current.ID) }).As("open document").
				Unless(current.ID == "", "this error is from the reduce, not from one document")},
			outer, []ui.Binding{ui.On(keymap.ListCopy, func() { l.env.Do(clipboard.Request(current.Message)) })}),
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			l.at.Key(l.env.Keys, msg, len(l.errors))
			return nil
		},
	}
}

func (l *errorList) draw(panel ui.Panel, width, height int) string {
	styles, idWidth := l.env.Styles, 0
	id := func(e api.IndexError) string { return termtext.SafeTruncate(cmp.Or(e.ID, "(reduce)"), width/3) }
	for _, e := range l.errors {
		idWidth = max(idWidth, termtext.Width(id(e)))
	}
	panel.Position = ui.Position(l.env, l.at.Cursor, len(l.errors))
	panel.Content = l.at.Draw(l.env, len(l.errors), panel.Focused, func(i, width int) string {
		e := l.errors[i]
		return " " + termtext.Pad(styles.Key.Render(id(e)), idWidth) + gap + styles.Text.Render(termtext.SafeTruncate(ui.OneLine(e.Message), width))
	})
	if len(l.errors) == 0 {
		panel.Content = ui.Centered(styles.Success.Render("No errors are left."))
	}
	return panel.Draw(styles, width, height)
}

// errorsScreen follows the errors of one index, so that a mended document leaves the list.
type errorsScreen struct {
	errorList
	pane    *Pane
	index   string
	loading ui.Task
}

func (p *Pane) showErrors(index string) {
	s := &errorsScreen{errorList: errorList{env: p.env}, pane: p, index: index}
	s.load(true, func() { p.screen = s })
}

func (s *errorsScreen) unsaved() string { return "" }

func (s *errorsScreen) refresh() {
	if _, exists := s.pane.watch.find(s.index); !exists {
		s.pane.closeScreen()
	} else if !s.loading.Running() {
		s.load(false, func() {})
	}
}

func (s *errorsScreen) load(hold bool, then func()) {
	db, index := s.env.DB, s.index
	ui.Start(s.env, &s.loading, ui.Work[[]api.IndexError]{
		Hold: hold,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]api.IndexError, error) {
			return db.IndexErrors(ctx, index)
		},
		Done: func(errors []api.IndexError) { s.set(errors); then() },
	})
}

func (s *errorsScreen) Controls() ui.Controls {
	return s.controls(ui.On(keymap.Back, s.pane.closeScreen))
}

func (s *errorsScreen) Draw(width, height int) string {
	styles, current := s.env.Styles, s.current()
	list := ui.Panel{Title: "Skipped by " + s.index, Focused: true}
	if len(s.errors) == 0 {
		return s.draw(list, width, height)
	}
	if stats, _ := s.pane.watch.find(s.index); stats.Errors > len(s.errors) {
		list.Note = styles.Muted.Render("first " + termtext.Count(len(s.errors)) + " of " + termtext.Count(stats.Errors))
	}
	message := ui.Panel{
		Title: cmp.Or(current.ID, "Reduce"), Note: styles.Muted.Render(termtext.Ago(current.Time, time.Now())),
		Content: func(width, _ int) string { return ui.Inset(ui.Paragraph(styles.Error, current.Message, width-2)) },
	}
	rows := min(7, height/2)
	return s.draw(list, width, height-rows) + "\n" + message.Draw(styles, width, rows)
}
