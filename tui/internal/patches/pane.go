// Package patches is the pane that changes many documents at once: a query and a script above, and
// below them a preview, the outcome of a run, or past operations.
package patches

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/code"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// Pane is the Patch pane.
type Pane struct {
	env    *ui.Env
	shelf  *shelf.Shelf
	query  *querybox.Box
	script *code.Editor
	// deleting puts the script aside, and deletes the matches.
	deleting bool
	// scriptKind names what the script editor holds, and exampleScript goes with the query's example.
	scriptKind, exampleScript string
	// applied is the patch that was last written.
	applied state.Item

	focus focus
	// lastEditor is where going back from the lower panel leads.
	lastEditor focus
	// report is nil before the first preview.
	report     *report
	operations *operations
	// listing shows the operations in place of the report.
	listing bool

	previewing, applying, checking, suggesting ui.Task
}

type focus uint8

const (
	onQuery focus = iota
	onScript
	onParameters
	onOutcome
	panelCount
)

// New returns the pane with the draft that was left in it.
func New(env *ui.Env, shelves *shelf.Shelves) *Pane {
	p := &Pane{env: env, operations: &operations{env: env}}
	p.shelf = shelves.For("patch", p.drawItem)
	p.shelf.Summary = summarize
	draft := p.shelf.Contents().Draft
	p.query, p.script = querybox.New(env, draft.Text, p.edited), code.New(env, draft.Settings[scriptSetting], "")
	p.script.Changed, p.script.Detect = p.edited, scriptLanguage
	p.adopt(draft)
	return p
}

// Activate puts the cursor in the editor where it last was.
func (p *Pane) Activate() {
	p.focusOn(p.lastEditor)
	p.suggestExample()
	p.operations.load(true)
}

func (p *Pane) Changed(api.Changes) { p.refresh(false) }

func (p *Pane) Reload() { p.refresh(true) }

// refresh leaves a preview as it is, but for saying that it is out of date: it may be slow to make.
func (p *Pane) refresh(hold bool) {
	p.checkReport()
	if p.listing || p.report != nil && p.report.written {
		p.operations.load(hold)
	}
}

func (p *Pane) Receive(msg tea.Msg) {
	p.env.Do(p.query.Update(msg))
	p.env.Do(p.script.Update(msg))
}

func (p *Pane) Unsaved() string {
	if !p.shelf.Lasting() && p.onlyInEditors() {
		return "a patch that you have not previewed"
	}
	return ""
}

// Badge tells the other panes that a patch is being written.
func (p *Pane) Badge() string {
	if !p.applying.Running() {
		return ""
	}
	return p.env.Styles.Warning.Render("◐")
}

func (p *Pane) focusOn(next focus) {
	if next == onScript && p.deleting {
		next = onQuery
	}
	if p.focus = next; next <= onScript {
		p.lastEditor = next
	}
	p.query.Settle()
	p.script.Settle()
}

func (p *Pane) stepFocus(by int) {
	if p.focus == onParameters && p.query.Parameters.Step(by) {
		return
	}
	for next := p.focus; ; {
		next = focus((int(next) + by + int(panelCount)) % int(panelCount))
		if (next != onScript || !p.deleting) && (next != onParameters || p.query.Parameters.Enter(by)) {
			p.focusOn(next)
			return
		}
	}
}

func (p *Pane) toggleOperations() {
	if p.listing = !p.listing || p.focus != onOutcome; p.listing {
		p.focusOn(onOutcome)
		p.operations.open()
	}
}

const busy = "a patch is being applied"

// bindings are the keys that work in every panel: the two that matter most, and the rest.
func (p *Pane) bindings() (main, more []ui.Binding) {
	const noQuery = "there is no query yet"
	empty, running := p.query.Len() == 0, p.applying.Running()
	operations, mode := p.env.Needs(api.FeatureUndo, ui.On(keymap.PatchOperations, p.toggleOperations)), ui.On(keymap.PatchDelete, p.toggleDeleting)
	if p.listing && p.focus == onOutcome {
		operations = operations.As("close")
	}
	if p.deleting {
		mode = mode.As("script")
	}
	main = []ui.Binding{
		ui.On(keymap.EditorRun, func() { p.preview(false) }).As("preview").Unless(running, busy),
		p.env.Writes(keymap.PatchApply, func() { p.preview(true) }).Unless(empty, noQuery).Unless(running, busy),
	}
	return main, append([]ui.Binding{
		operations,
		ui.On(keymap.PatchBrowse, func() { p.shelf.Browse(p.open) }),
		ui.On(keymap.EditorSave, p.save).Unless(empty, noQuery),
		mode,
		ui.On(keymap.PatchLanguage, p.query.ChooseLanguage),
	}, ui.Focus(p.stepFocus)...)
}

func (p *Pane) Controls() ui.Controls {
	main, more := p.bindings()
	next := func() { p.stepFocus(1) }
	typing := slices.Concat(main, []ui.Binding{ui.On(keymap.Back, func() { p.focusOn(onOutcome) }).As("results")}, more)
	switch p.focus {
	case onQuery:
		return p.query.Controls(next, typing...)
	case onScript:
		return p.script.Controls(next, typing...)
	case onParameters:
		return p.query.Parameters.Controls(append(typing, ui.On(keymap.FieldAccept, main[0].Run).Unless(p.applying.Running(), busy).Quietly()))
	default:
		return p.outcomeControls(main, more)
	}
}

func (p *Pane) outcomeControls(main, more []ui.Binding) ui.Controls {
	toEditor := func() { p.focusOn(p.lastEditor) }
	edit, back := ui.On(keymap.OutcomeEdit, toEditor), ui.On(keymap.Back, toEditor).Quietly()
	if p.listing {
		op, _ := p.operations.current()
		back.Run = func() { p.listing = false }
		return p.operations.controls(slices.Concat([]ui.Binding{p.undoBinding(), p.resumeBinding(op), edit, back}, more, main))
	}
	if p.report == nil {
		return ui.Controls{Bindings: slices.Concat(main, []ui.Binding{edit, back}, more)}
	}
	if failure := p.report.current().failure; failure != nil && p.report.about(p.item()) {
		edit.Run = func() { toEditor(); p.pointAt(failure) }
	}
	op := p.operations.find(p.report.Operation)
	if op.ID != 0 && op.UndoneBy == 0 {
		undo := p.env.Writes(keymap.Undo, func() { p.env.AskToUndo(op.ID) }).As("undo this").Unless(p.applying.Running(), busy)
		main = append([]ui.Binding{undo}, main...)
	}
	if op.Resumable {
		main = append([]ui.Binding{p.resumeBinding(op)}, main...)
	}
	return p.report.controls(append(main, edit, back), more)
}
