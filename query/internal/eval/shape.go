package eval

// shape is what is known about a value before the query runs. Nil means nothing. Shapes serve
// to warn of misspelt fields, to tell documents from projections, and to find the groups whose
// elements need not be kept.
type shape struct {
	// path is where in the stored documents the value is read from.
	path *path
	// fields describes a new { … }.
	fields map[string]*shape
	// parts describes the tuple of a query expression's variables.
	parts []*shape
	// element describes those of a computed sequence.
	element *shape
	// group is the stage that made the value, which is a group.
	group *groupStage
	// exposed keeps a shape that is shared many times over from being walked each time.
	exposed bool
}

func (s *shape) isDocument() bool { return s != nil && s.path != nil && s.path.parent == nil }

func (s *shape) groupStage() *groupStage {
	if s == nil {
		return nil
	}
	return s.group
}

func (c *compiler) elementOf(s *shape) *shape {
	switch {
	case s == nil:
		return nil
	case s.path != nil:
		return &shape{path: c.m.program.child(s.path, anyElement, 0)}
	}
	return s.element
}

// expose records that the value is used in a way that is not followed here, so that any group
// in it must have its elements.
func (s *shape) expose() {
	if s == nil || s.exposed {
		return
	}
	s.exposed = true
	if s.group != nil {
		s.group.keepsItems = true
		s.group.key.shape.expose()
	}
	s.element.expose()
	for _, part := range s.parts {
		part.expose()
	}
}
