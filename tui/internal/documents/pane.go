// Package documents is the pane that browses and edits documents: collections, a grid and a
// JSON view side by side, and screens of their own for editing, history, attachments, comparing and what was deleted.
package documents

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/transfer"
	"corvid/tui/internal/ui"
)

// Pane is the Documents pane.
type Pane struct {
	env         *ui.Env
	focus       focus
	collections *collections
	listing     *listing
	viewer      *viewer
	importer    *transfer.Importer
	// screen covers the three panels while it is open.
	screen screen
}

type focus uint8

const (
	onCollections focus = iota
	onGrid
	onDocument
	panelCount
)

// screen is about one or more documents.
type screen interface {
	ui.View
	concerns(change api.Change) bool
	// reload is called when a document that concerns it may have changed.
	reload()
}

// New starts to load the pane.
func New(env *ui.Env, shelves *shelf.Shelves) *Pane {
	p := &Pane{env: env, focus: onGrid, viewer: newViewer(env), importer: transfer.NewImporter(env)}
	p.listing = newListing(env, shelves, p.viewer)
	p.collections = newCollections(env, p.listing.showCollection)
	p.collections.reload(true)
	return p
}

// Activate does nothing: the pane follows changes while it is hidden too.
func (p *Pane) Activate() {}

func (p *Pane) Changed(changes api.Changes) {
	touches := func(test func(api.Change) bool) bool {
		return changes.Overflow || slices.ContainsFunc(changes.Documents, test)
	}
	document := func(id string) func(api.Change) bool {
		return func(c api.Change) bool { return strings.EqualFold(c.ID, id) }
	}
	p.collections.reload(false)
	if touches(p.listing.covers) {
		p.listing.refresh(false)
	}
	p.listing.unmarkDeleted(changes)
	if touches(document(p.viewer.id())) {
		p.viewer.reload(false)
	}
	if p.screen != nil && touches(p.screen.concerns) {
		p.screen.reload()
	}
}

func (p *Pane) Reload() {
	p.collections.reload(true)
	p.listing.refresh(true)
	p.viewer.reload(true)
	if p.screen != nil {
		p.screen.reload()
	}
}

func (p *Pane) Receive(msg tea.Msg) {
	if edit, editing := p.screen.(*editing); editing {
		p.env.Do(edit.update(msg))
	}
}

func (p *Pane) Unsaved() string {
	if edit, editing := p.screen.(*editing); editing && edit.unsaved() {
		return edit.subject()
	}
	return ""
}

// Show opens a document, or the history of a deleted one, for another pane, and calls shown once it is there.
func (p *Pane) Show(id string, shown func()) {
	if !p.free() {
		return
	}
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.Document]{
		Label: "Loading " + id, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Document, error) { return lookUp(ctx, db, id) },
		Done: func(doc api.Document) {
			if p.screen = nil; doc.Deleted {
				p.showHistory(doc.ID)
			} else {
				p.open(doc)
			}
			shown()
		},
		Failed: func(_ api.Document, err error) { p.leadToConflict(err) },
	})
}

// open shows a document that need not be in the grid.
func (p *Pane) open(doc api.Document) {
	p.viewer.open(doc)
	p.focus = onDocument
}

func (p *Pane) closeScreen() { p.screen = nil }

// empty reports a database that is known to have no documents.
func (p *Pane) empty() bool { return p.collections.loaded && p.collections.total() == 0 }

func (p *Pane) Controls() ui.Controls {
	switch {
	case p.screen != nil:
		return p.screen.Controls()
	case p.empty() && p.focus != onDocument:
		return ui.Controls{Bindings: p.welcomeBindings()}
	case p.listing.filter.open:
		return p.listing.filterControls()
	case p.focus == onCollections:
		return p.collectionControls()
	case p.focus == onGrid:
		return p.gridControls()
	default:
		return p.documentControls()
	}
}

func (p *Pane) focusOn(next focus) {
	if next == onDocument && p.viewer.id() == "" {
		next = (p.focus + 1) % onDocument
	}
	if next != onDocument && p.focus == onDocument {
		p.viewer.close()
	}
	if next == onDocument {
		p.viewer.enter()
	}
	p.focus = next
}

func (p *Pane) moveFocus(to focus) func() { return func() { p.focusOn(to) } }

func (p *Pane) focusBindings() []ui.Binding {
	return []ui.Binding{
		ui.On(keymap.FocusNext, p.moveFocus((p.focus+1)%panelCount)).Quietly(),
		ui.On(keymap.FocusPrevious, p.moveFocus((p.focus+panelCount-1)%panelCount)).Quietly(),
	}
}
