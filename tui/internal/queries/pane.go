// Package queries is the pane that runs ad-hoc queries: an editor and its parameters above, and the
// results below.
package queries

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// Pane is the Query pane.
type Pane struct {
	env     *ui.Env
	shelf   *shelf.Shelf
	editor  *querybox.Box
	results *results
	focus   focus

	transformer string
	// transformerSource names parameters too.
	transformerSource string
	// ran is what was last run.
	ran state.Item

	running, suggesting, reading ui.Task
}

type focus uint8

const (
	onEditor focus = iota
	onParameters
	onResults
	panelCount
)

// New returns the pane with the draft that was left in it.
func New(env *ui.Env, shelves *shelf.Shelves) *Pane {
	p := &Pane{env: env, results: newResults(env)}
	p.shelf = shelves.For("query", p.preview)
	draft := p.shelf.Contents().Draft
	p.editor = querybox.New(env, draft.Text, p.edited)
	p.adopt(draft)
	return p
}

// Activate puts the cursor in the editor.
func (p *Pane) Activate() {
	p.focus = onEditor
	if p.editor.Len() > 0 {
		p.editor.Settle()
	}
	p.suggestExample()
	p.adaptSettings()
}

func (p *Pane) Changed(api.Changes) { p.results.outdated = true }

// Reload leaves the results alone: a query may be slow, and runs only when asked.
func (p *Pane) Reload() {}

func (p *Pane) Receive(msg tea.Msg) { p.env.Do(p.editor.Update(msg)) }

func (p *Pane) Unsaved() string {
	if !p.shelf.Lasting() && p.onlyInEditor() {
		return "a query that you have not run"
	}
	return ""
}

func (p *Pane) focusOn(next focus) {
	p.focus = next
	p.editor.Settle()
}

func (p *Pane) focuser(panel focus) func() { return func() { p.focusOn(panel) } }

func (p *Pane) stepFocus(by int) {
	if p.focus == onParameters && p.editor.Parameters.Step(by) {
		return
	}
	next := (int(p.focus) + by + int(panelCount)) % int(panelCount)
	if p.focusOn(focus(next)); p.focus == onParameters && !p.editor.Parameters.Enter(by) {
		p.stepFocus(by)
	}
}

func (p *Pane) Controls() ui.Controls {
	const noQuery = "there is no query yet"
	empty, stale := p.editor.Len() == 0, p.results.answer != nil && p.results.answer.Stale
	run := ui.On(keymap.EditorRun, p.run)
	wait := ui.On(keymap.QueryWait, p.wait).Unless(!stale, "the results are not from a stale index")
	explain := ui.On(keymap.QueryExplain, p.explain).Unless(empty && p.results.answer == nil, noQuery)
	if p.results.showsPlan() {
		explain = explain.As("rows")
	}
	more := append([]ui.Binding{
		ui.On(keymap.QueryBrowse, func() { p.shelf.Browse(p.open) }),
		ui.On(keymap.EditorSave, p.save).Unless(empty, noQuery),
		explain,
		ui.On(keymap.QueryExport, p.export).Unless(p.results.answer == nil, "there are no results: run a query first"),
		p.env.Writes(keymap.QueryMakeIndex, p.makeIndex).Unless(empty, noQuery),
		ui.On(keymap.QueryPatch, p.makePatch).Unless(empty, noQuery),
		ui.On(keymap.QueryLanguage, p.editor.ChooseLanguage),
		p.env.Needs(api.FeatureTransformers, ui.On(keymap.QueryTransformer, p.chooseTransformer)),
	}, ui.Focus(p.stepFocus)...)

	toEditor := func() { p.focusOn(onEditor) }
	typing := slices.Concat([]ui.Binding{run, wait, ui.On(keymap.Back, func() { p.focusOn(onResults) }).As("results")}, more)
	switch p.focus {
	case onEditor:
		return p.editor.Controls(func() { p.stepFocus(1) }, typing...)
	case onParameters:
		return p.editor.Parameters.Controls(append(typing, ui.On(keymap.FieldAccept, p.run).Quietly()))
	default:
		return p.results.controls(slices.Concat(
			[]ui.Binding{wait, ui.On(keymap.ResultsEdit, toEditor), run.As("run again"), ui.On(keymap.Back, toEditor).Quietly()}, more))
	}
}

func (p *Pane) Draw(width, height int) string {
	const parametersWidth = 44
	styles := p.env.Styles
	p.editor.SetFocused(p.focus == onEditor)
	editorWidth, sideWidth := width, 0
	if p.editor.Parameters.Len() > 0 {
		sideWidth = min(parametersWidth, width*2/5)
		editorWidth -= sideWidth
	}
	wanted := max(p.editor.Rows(editorWidth-2, height)+1, p.editor.Parameters.Len()) + 2
	editorHeight := min(max(height/4, 6, wanted), height/2)
	top := ui.Panel{
		Title: "Query", Note: p.describe(), Focused: p.focus == onEditor, Focus: p.focuser(onEditor), Content: ui.Fill(p.editor),
		Position: ui.CursorPosition(styles, p.editor.Model),
	}.Draw(styles, editorWidth, editorHeight)
	if sideWidth > 0 {
		top = ui.Beside(top, p.editor.Parameters.Panel(p.focus == onParameters).OnFocus(p.focuser(onParameters)).Draw(styles, sideWidth, editorHeight))
	}
	results := ui.Focusable(styles, p.results.draw(width, height-editorHeight, p.focus == onResults), p.focus == onResults, p.focuser(onResults))
	return p.editor.Overlay(top+"\n"+results, 0, 0)
}

// describe says what the text is, and what else decides its results.
func (p *Pane) describe() string {
	if p.transformer == "" {
		return p.editor.Describe("")
	}
	styles := p.env.Styles
	return p.editor.Describe(styles.Muted.Render(" · through ") + styles.Key.Render(termtext.Safe(p.transformer)))
}
