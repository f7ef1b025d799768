package indexes

// Park returns what opens the unsaved edit in a later pane on the same database, or nil if there is none.
func (p *Pane) Park() func(*Pane) {
	if p.Unsaved() == "" {
		return nil
	}
	switch e := p.screen.(type) {
	case *indexEditor:
		return e.reopenIn
	case *transformerEditor:
		return e.reopenIn
	}
	return nil
}

func (e *indexEditor) reopenIn(p *Pane) {
	again := p.editIndex(e.original, e.stored.name)
	again.name.SetText(e.name.Text())
	again.output.SetText(e.output.Text())
	again.fields.options, again.fields.names = e.fields.options, e.fields.names
	again.reduce.takeText(e.reduce)
	again.maps = nil
	for _, typed := range e.maps {
		m := again.newMap(typed.original)
		m.takeText(typed)
		again.maps = append(again.maps, m)
	}
	again.focusOn(again.maps[0])
	again.learnFields()
}

func (e *transformerEditor) reopenIn(p *Pane) {
	again := p.editTransformer(e.original, e.stored.name)
	again.name.SetText(e.name.Text())
	again.source.takeText(e.source)
}

func (s *source) takeText(typed *source) {
	if typed.Dirty() {
		s.Set(typed.Text())
	}
}
