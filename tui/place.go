package tui

import (
	"slices"
	"strings"
	"time"

	"corvid/keymap"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// place keeps where the user is in the open database: the pane, and the edits that are not saved.
type place struct {
	pane  *shelf.Shelf
	edits []*keptEdit
	// shown is the pane that was last put on the shelf.
	shown ui.Pane
	due   bool
}

// editingPane has an edit that can be put away and opened again.
type editingPane interface {
	ui.Pane
	Park() (state.Item, error)
	Resume(state.Item) error
}

type keptEdit struct {
	pane  editingPane
	shelf *shelf.Shelf
	// text is what this studio last took from the shelf or put there. Without an edit of its own, it leaves another studio's alone.
	text   string
	failed bool
}

func (p *place) keeps(pane ui.Pane) bool {
	return slices.ContainsFunc(p.edits, func(e *keptEdit) bool { return e.pane == pane && e.shelf.Lasting() && !e.failed })
}

// resumeEdits brings the pane of an unsaved edit to the front. Read-only, the edits stay on their shelves.
func (a *app) resumeEdits() {
	a.place = place{pane: a.shelves.For("pane", nil)}
	if a.env.ReadOnly {
		return
	}
	a.place.edits = []*keptEdit{{pane: a.indexes, shelf: a.shelves.For("definition", nil)}, {pane: a.documents, shelf: a.shelves.For("document", nil)}}
	for _, edit := range a.place.edits {
		if draft := edit.shelf.Contents().Draft; draft.Text != "" {
			if err := edit.pane.Resume(draft); err != nil {
				a.Fail(err)
			} else {
				edit.text, a.active = draft.Text, edit.pane
			}
		}
	}
}

// reopenPane is for the start. A switch of database leads to its documents.
func (a *app) reopenPane() {
	left := keymap.ID(a.place.pane.Contents().Draft.Text)
	var resumed []string
	for _, tab := range a.tabs {
		if tab.action == left {
			a.active, a.place.shown = tab.pane, tab.pane
			tab.pane.Activate()
		}
		if text := tab.pane.Unsaved(); text != "" && a.place.keeps(tab.pane) {
			resumed = append(resumed, text+" in "+tab.title)
		}
	}
	if len(resumed) > 0 {
		a.status.notice = "Still unsaved: " + strings.Join(resumed, ", ")
	}
}

// notePlace follows every update. Edits are packed once a second at most, and only after a key, so an idle studio sets no timer.
func (a *app) notePlace(typed bool) {
	if a.current == nil {
		return
	}
	if a.active != a.place.shown {
		a.place.shown = a.active
		for _, tab := range a.tabs {
			if tab.pane == a.active && string(tab.action) != a.place.pane.Contents().Draft.Text {
				a.place.pane.SetDraft(state.Item{Text: string(tab.action)})
			}
		}
	}
	changed := func(e *keptEdit) bool {
		editing := e.pane.Unsaved() != ""
		return e.shelf.Lasting() && !e.failed && (editing && typed || editing != (e.text != ""))
	}
	if !a.place.due && slices.ContainsFunc(a.place.edits, changed) {
		a.place.due = true
		a.env.After(time.Second, func() { a.place.due = false; a.keepEdits() })
	}
}

func (a *app) keepEdits() {
	for _, edit := range a.place.edits {
		item, err := edit.pane.Park()
		if edit.failed = err != nil; edit.failed {
			a.Fail(err)
		} else if item.Text != edit.text {
			edit.text = item.Text
			edit.shelf.SetDraft(item)
		}
	}
}
