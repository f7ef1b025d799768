package indexes

import (
	"maps"

	"corvid/api"
	"corvid/tui/internal/state"
)

// parked is an unsaved index or transformer, as the state file keeps it.
type parked struct {
	StoredAs, Name string
	// Index or Transformer is what the edit started from.
	Index       *api.IndexDefinition `json:",omitempty"`
	Transformer *api.Transformer     `json:",omitempty"`
	// Source is the reduce of an index, or the projection of a transformer.
	Source     parkedSource
	Maps       []parkedSource              `json:",omitempty"`
	Output     string                      `json:",omitempty"`
	Fields     map[string]api.FieldOptions `json:",omitempty"`
	FieldNames []string                    `json:",omitempty"`
}

type parkedSource struct{ Original, Typed string }

func (s *source) park() parkedSource { return parkedSource{s.original, s.Text()} }

func (s *source) resume(p parkedSource) *source {
	if p.Typed != s.Text() {
		s.Set(p.Typed)
	}
	return s
}

// Park returns the unsaved edit, for [Pane.Resume]. Without one its text is empty.
func (p *Pane) Park() (state.Item, error) {
	if p.Unsaved() == "" {
		return state.Item{}, nil
	}
	var edit parked
	switch e := p.screen.(type) {
	case *indexEditor:
		edit = parked{
			StoredAs: e.stored.name, Name: e.name.Text(), Index: &e.original, Source: e.reduce.park(),
			Output: e.output.Text(), Fields: e.fields.options, FieldNames: e.fields.names,
		}
		for _, m := range e.maps {
			edit.Maps = append(edit.Maps, m.park())
		}
	case *transformerEditor:
		edit = parked{StoredAs: e.stored.name, Name: e.name.Text(), Transformer: &e.original, Source: e.source.park()}
	}
	return state.Pack(edit)
}

// Resume opens an edit that an earlier pane on the same database parked.
func (p *Pane) Resume(item state.Item) error {
	edit, err := state.Unpack[parked](item)
	switch {
	case err != nil:
		return err
	case edit.Transformer != nil:
		e := p.editTransformer(*edit.Transformer, edit.StoredAs)
		e.name.SetText(edit.Name)
		e.source.resume(edit.Source)
	case edit.Index != nil && len(edit.Maps) > 0:
		p.editIndex(*edit.Index, edit.StoredAs).resume(edit)
	}
	return nil
}

func (e *indexEditor) resume(edit parked) {
	e.name.SetText(edit.Name)
	e.output.SetText(edit.Output)
	e.fields.options, e.fields.names = map[string]api.FieldOptions{}, edit.FieldNames
	maps.Copy(e.fields.options, edit.Fields)
	e.reduce.resume(edit.Source)
	e.maps = nil
	for _, m := range edit.Maps {
		e.maps = append(e.maps, e.newMap(m.Original).resume(m))
	}
	e.focusOn(e.maps[0])
	e.learnFields()
}
