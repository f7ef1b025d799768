// Package code is the editor for queries and definitions: it highlights the language that it finds,
// and offers completions in a popup.
//
// The popup takes only tab, esc and the keys that move in it. Enter and text always reach the editor.
package code

import (
	"context"
	"slices"
	"time"
	"unicode"
	"unicode/utf8"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// Completer offers what may be typed at a place in a text. It runs in the background.
type Completer func(ctx context.Context, text string, offset int) (api.Completions, error)

// Editor is the widget. Make one with [New]. Change its text with [Editor.Set], so that it notices.
type Editor struct {
	*editor.Model
	// Complete starts as the database's. It may be nil.
	Complete Completer
	// Detect starts as [Detect].
	Detect func(text string) editor.Language
	// Changed is called after each change of the text. It may be nil.
	Changed func()

	env *ui.Env
	// noticed is the last version of the text that Detect and Changed have seen.
	noticed int
	popup   popup
	asking  ui.Task
	// settled is a place where tab does not complete: the user has just come, accepted or declined.
	settled place
}

// place is a cursor in one version of the text.
type place struct{ version, offset int }

// New returns an editor whose text counts as saved, with the cursor at its end.
func New(env *ui.Env, text, placeholder string) *Editor {
	e := &Editor{
		Model:    editor.New(env.Styles, env.Keys, editor.Options{Language: Detect(text), SoftWrap: true, Placeholder: placeholder}),
		Complete: env.DB.Complete, Detect: Detect, env: env,
	}
	env.Do(e.SetText(text))
	e.MoveTo(len(text))
	e.noticed = e.Version()
	return e
}

// View has the mouse close the popup, which belongs to one place on the screen.
func (e *Editor) View() string {
	closePopup := func(mouse.Event) { e.close() }
	return mouse.Mark(e.env.Styles, e.Model.View(), mouse.Area{Click: closePopup, Wheel: closePopup})
}

func (e *Editor) here() place { return place{e.Version(), e.Offset()} }

// Set replaces the whole text, as one step to undo.
func (e *Editor) Set(text string) { e.replace(0, e.Len(), text) }

func (e *Editor) replace(from, to int, text string) {
	e.env.Do(e.Replace(from, to, text))
	e.notice()
	e.Settle()
}

func (e *Editor) notice() {
	if e.noticed == e.Version() {
		return
	}
	e.noticed = e.Version()
	e.SetLanguage(e.Detect(e.Text()))
	if e.Changed != nil {
		e.Changed()
	}
}

// Settle closes the popup, and has tab move on until the user types or moves. Call it when the
// focus comes or goes, so that tabbing through panels never stops to complete.
func (e *Editor) Settle() {
	e.close()
	e.settled = e.here()
}

func (e *Editor) close() {
	e.asking.Drop(e.env)
	e.popup = popup{}
}

// Fault marks an error and puts the cursor there.
func (e *Editor) Fault(offset int) {
	e.SetMarks(editor.Mark{Offset: offset})
	e.MoveTo(offset)
	e.Settle()
}

// Controls adds completion to the host's bindings. Where there is nothing to complete, tab calls next.
func (e *Editor) Controls(next func(), own ...ui.Binding) ui.Controls {
	bindings := []ui.Binding{ui.On(keymap.CompletionAccept, func() { e.tab(next) }).Quietly()}
	if e.popup.open() {
		bindings[0].Quiet = false
		bindings = append(bindings,
			ui.On(keymap.CompletionNext, func() { e.popup.step(1) }),
			ui.On(keymap.CompletionPrevious, func() { e.popup.step(-1) }).Quietly(),
			ui.On(keymap.CompletionClose, e.Settle))
		own = slices.DeleteFunc(slices.Clone(own), func(b ui.Binding) bool { return b.ID == keymap.Back || b.ID == keymap.FocusNext })
	}
	for _, binding := range own {
		if run := binding.Run; run != nil {
			binding.Run = func() { e.Settle(); run() }
		}
		bindings = append(bindings, binding)
	}
	controls := ui.EditorControls(e.Model, bindings...)
	controls.Widget = e.update
	return controls
}

func (e *Editor) update(msg tea.Msg) tea.Cmd {
	key, isKey := msg.(tea.KeyMsg)
	if !isKey {
		e.popup.at.Key(e.env.Keys, msg, len(e.popup.Items))
		return e.Update(msg)
	}
	before, following := e.Version(), e.popup.open() || e.asking.Running()
	cmd := e.Update(msg)
	e.notice()
	typed := keymap.IsText(key) && !key.Paste
	erased := following && e.env.Keys.Lookup(key, keymap.Editor) == keymap.EditorBackspace
	if e.Version() != before && (typed || erased) && e.Complete != nil && continuesName(e.runeBefore()) {
		e.ask(false, e.show)
	} else {
		e.close()
	}
	return cmd
}

func (e *Editor) runeBefore() rune {
	r, _ := utf8.DecodeLastRuneInString(e.Text()[:e.Offset()])
	return r
}

// continuesName includes the slash of "Orders/Totals".
func continuesName(r rune) bool {
	return r == '.' || r == '_' || r == '/' || unicode.IsLetter(r) || unicode.IsDigit(r)
}

// tab does the same for a fast typist as for one who waits for the popup.
func (e *Editor) tab(next func()) {
	switch {
	case e.popup.open() && e.popup.place == e.here():
		e.accept()
	case e.Complete == nil || e.settled == e.here() || slices.Contains([]rune(")]}"), e.runeBefore()):
		e.Settle()
		next()
	default:
		wasComing := e.asking.Running()
		e.ask(true, func(found popup) {
			switch e.show(found); {
			case !found.open():
				next()
			case wasComing || len(found.Items) == 1:
				e.accept()
			}
		})
	}
}

func (e *Editor) ask(hold bool, then func(popup)) {
	complete, text, asked := e.Complete, e.Text(), e.here()
	ui.Start(e.env, &e.asking, ui.Work[api.Completions]{
		Hold: hold,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Completions, error) {
			ctx, cancel := context.WithTimeout(ctx, patience)
			defer cancel()
			return complete(ctx, text, asked.offset)
		},
		Done: func(found api.Completions) {
			if asked == e.here() {
				then(newPopup(found, text, asked))
			}
		},
		// An error that matters will show when the text is run.
		Failed: func(api.Completions, error) { then(popup{}) },
	})
}

// patience bounds how long keys wait behind a tab.
const patience = 2 * time.Second

func (e *Editor) show(found popup) { e.popup = found }

func (e *Editor) accept() {
	e.replace(e.popup.From, e.popup.To, e.popup.Items[e.popup.at.Cursor].Text)
}
