// Package overview is the pane that shows a node at a glance: its databases, and of the open one the
// sizes, rates, operations and changes, over the node's log. A collection's shape opens over it.
package overview

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/shape"
	"corvid/tui/internal/ui"
)

// Pane is the Overview pane.
type Pane struct {
	env         *ui.Env
	gauge       *gauge
	databases   *databases
	collections *collections
	operations  *operations
	feed        *feed
	log         *nodeLog

	// parts are the panels that take the focus, in the order of the key that moves it.
	parts []part
	focus part
	// shape covers the panels while it is open.
	shape *shape.View
	// shown says that the panels were on screen after the last update.
	shown bool
}

// part is a panel with rows.
type part interface {
	bindings() []ui.Binding
	rows() (at *ui.Rows, count int)
	panel(focused bool) ui.Panel
}

// New takes the first reading, which the rates start from.
func New(env *ui.Env) *Pane {
	p := &Pane{env: env, operations: &operations{env: env}, feed: &feed{env: env}, log: &nodeLog{env: env}}
	p.collections = &collections{env: env, open: p.ShowShape}
	p.gauge = &gauge{env: env, looked: p.collections.set}
	p.databases = &databases{env: env, gauge: p.gauge}
	p.parts, p.focus = []part{p.databases, p.collections, p.operations, p.feed, p.log}, p.collections
	p.gauge.look()
	return p
}

// Attend starts what is due while the pane is on screen. The root model calls it after each update,
// so that a hidden pane has no timers, however it came to be hidden or shown.
func (p *Pane) Attend() {
	inFront := p.env.InFront(p)
	arrived := !p.shown
	if p.shown = inFront && p.shape == nil; p.shown {
		if arrived {
			p.refresh()
		}
		p.gauge.animate()
		p.operations.refresh()
		p.log.follow()
	} else if inFront {
		p.shape.Refresh()
	}
}

func (p *Pane) refresh() {
	p.gauge.look()
	p.databases.load("")
	p.operations.outdated, p.log.problem = true, nil
}

// ShowShape covers the panels with a collection's shape.
func (p *Pane) ShowShape(collection string) {
	if p.shape != nil {
		p.shape.Close()
	}
	p.shape = shape.Open(p.env, collection, func() {
		p.shape.Close()
		p.shape = nil
		p.env.Return()
	})
}

// Activate leaves the work to [Pane.Attend].
func (p *Pane) Activate() {}

// Changed counts while the pane is hidden too, so that it shows what another pane has just done.
func (p *Pane) Changed(changes api.Changes) {
	p.feed.add(changes)
	p.gauge.look()
	if p.operations.outdated = true; p.shape != nil {
		p.shape.Changed(changes)
	}
}

func (p *Pane) Reload() {
	if p.shown {
		p.refresh()
	}
	if p.shape != nil {
		p.shape.Outdate()
	}
}

// Receive has no widget to pass messages to.
func (p *Pane) Receive(tea.Msg) {}

// Unsaved is empty: text is typed only in dialogs.
func (p *Pane) Unsaved() string { return "" }

func (p *Pane) Controls() ui.Controls {
	if p.shape != nil {
		return p.shape.Controls()
	}
	step := func(by int) { p.focus = p.parts[(slices.Index(p.parts, p.focus)+by+len(p.parts))%len(p.parts)] }
	return ui.Controls{
		Bindings: append(p.focus.bindings(),
			ui.On(keymap.FocusNext, func() { step(1) }).As("next panel"),
			ui.On(keymap.FocusPrevious, func() { step(-1) }).Quietly(),
			p.env.Writes(keymap.OverviewNewDatabase, func() { p.focus = p.databases; p.databases.askToCreate() }),
			ui.On(keymap.OverviewRefresh, p.refresh).Quietly(),
		),
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			at, count := p.focus.rows()
			at.Key(p.env.Keys, msg, count)
			return nil
		},
	}
}
