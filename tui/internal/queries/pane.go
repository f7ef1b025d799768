// Package queries is the pane that runs ad-hoc queries: an editor above, and the results below.
package queries

import (
	"context"
	"errors"
	"fmt"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

// Pane is the Query pane.
type Pane struct {
	env     *ui.Env
	editor  *editor.Model
	results *results
	// onResults says that the editor does not have the keyboard.
	onResults bool
	// example is offered while the editor is empty.
	example string
	// lastRun is the text that was last run, whatever came of it.
	lastRun string

	running, suggesting ui.Task
}

// New returns an empty pane.
func New(env *ui.Env) *Pane {
	return &Pane{
		env: env, results: newResults(env),
		editor: editor.New(env.Styles, env.Keys, editor.Options{Language: editor.LINQ, SoftWrap: true}),
	}
}

// Activate puts the cursor in the editor.
func (p *Pane) Activate() {
	p.onResults = false
	p.suggestExample()
}

func (p *Pane) Changed(changes api.Changes) { p.results.changed(changes) }

// Reload leaves the results alone: a query may be slow, and runs only when asked.
func (p *Pane) Reload() {}

func (p *Pane) Receive(msg tea.Msg) { p.env.Do(p.editor.Update(msg)) }

func (p *Pane) Unsaved() string {
	if text := p.editor.Text(); strings.TrimSpace(text) != "" && text != p.lastRun {
		return "a query that you have not run"
	}
	return ""
}

func (p *Pane) Controls() ui.Controls {
	run := ui.On(keymap.EditorRun, p.run)
	switchFocus := func() { p.onResults = !p.onResults }
	focus := []ui.Binding{ui.On(keymap.FocusNext, switchFocus).Quietly(), ui.On(keymap.FocusPrevious, switchFocus).Quietly()}
	if p.onResults {
		return p.results.controls(append(focus, ui.On(keymap.ResultsEdit, switchFocus), run.As("run again"), ui.On(keymap.Back, switchFocus).Quietly()))
	}
	return ui.EditorControls(p.editor, append(focus, run, ui.On(keymap.Back, switchFocus).As("results"))...)
}

func (p *Pane) run() {
	if strings.TrimSpace(p.editor.Text()) == "" {
		if p.example == "" {
			p.env.Notify("Type a query first")
			return
		}
		p.env.Do(p.editor.Replace(0, p.editor.Len(), p.example))
	}
	db, text, version := p.env.DB, p.editor.Text(), p.editor.Version()
	p.lastRun = text
	p.editor.SetMarks()
	ui.Start(p.env, &p.running, ui.Work[answer]{
		Label: "Running the query",
		Do:    func(ctx context.Context, _ api.ProgressFunc) (answer, error) { return ask(ctx, db, text) },
		Done: func(a answer) {
			p.results.show(a)
			if p.editor.Version() == version {
				p.editor.SetMarks(warningMarks(a.Warnings)...)
			}
		},
		Failed: func(_ answer, err error) {
			if errors.Is(err, context.Canceled) {
				p.env.Report(err)
				return
			}
			p.results.fail(err)
			if fault := (*api.SyntaxError)(nil); errors.As(err, &fault) && p.editor.Version() == version {
				p.onResults = false
				p.editor.SetMarks(editor.Mark{Offset: fault.Position.Offset})
				p.editor.MoveTo(fault.Position.Offset)
			}
		},
	})
}

// warningMarks only point: the results panel has room for the words.
func warningMarks(warnings []api.Warning) (marks []editor.Mark) {
	for _, warning := range warnings {
		if warning.Position.Line > 0 {
			marks = append(marks, editor.Mark{Offset: warning.Position.Offset, Warning: true})
		}
	}
	return marks
}

func (p *Pane) Draw(width, height int) string {
	styles := p.env.Styles
	line, column := p.editor.Position()
	p.editor.SetFocused(!p.onResults)
	editorHeight := min(max(height/4, 6), height/2)
	text := ui.Panel{
		Title: "Query", Note: styles.Muted.Render("LINQ"), Focused: !p.onResults, Content: ui.Fill(p.editor),
		Position: styles.Muted.Render(fmt.Sprintf("line %d, column %d", line, column)),
	}
	return text.Draw(styles, width, editorHeight) + "\n" + p.results.draw(width, height-editorHeight, p.onResults)
}
