package documents

import (
	"corvid/api"
	"corvid/tui/internal/state"
)

// parked is an unsaved edit, as the state file keeps it.
type parked struct {
	// Stored is the version that the text started from, so that saving still notices a later one.
	Stored         *api.Document `json:",omitempty"`
	ID, Collection string        `json:",omitempty"`
	Unanswered     []byte        `json:",omitempty"`
	Text           string
	Cursor         int
}

// Park returns the unsaved edit, for [Pane.Resume]. Without one its text is empty.
func (p *Pane) Park() (state.Item, error) {
	e, editing := p.screen.(*editing)
	if !editing || !e.unsaved() {
		return state.Item{}, nil
	}
	return state.Pack(parked{e.stored, e.fresh.ID, e.fresh.DefaultCollection, e.unanswered, e.editor.Text(), e.editor.Offset()})
}

// Resume opens an edit that an earlier pane on the same database parked.
func (p *Pane) Resume(item state.Item) error {
	edit, err := state.Unpack[parked](item)
	if err != nil {
		return err
	}
	saved := ""
	if edit.Stored != nil {
		saved = editableText(*edit.Stored)
	}
	e := p.startEditing(edit.Stored, saved)
	e.fresh, e.unanswered = api.Put{ID: edit.ID, DefaultCollection: edit.Collection}, edit.Unanswered
	p.env.Do(e.editor.Replace(0, e.editor.Len(), edit.Text))
	e.editor.MoveTo(edit.Cursor)
	e.compare()
	e.reload()
	return nil
}
