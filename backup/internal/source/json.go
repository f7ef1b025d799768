package source

import (
	"bytes"

	"corvid/backup/internal/jsonstream"
	"corvid/internal/jsondoc"
)

func startsWith(opener byte) func(head []byte) bool {
	return func(head []byte) bool {
		first, err := jsonstream.New(bytes.NewReader(head)).Peek()
		return err == nil && first == opener
	}
}

func isOneObject(head []byte) bool {
	s := jsonstream.New(bytes.NewReader(head))
	value, _, err := s.Value()
	if err != nil || jsondoc.KindOf(value) != jsondoc.Object {
		return false
	}
	more, err := s.More()
	return err == nil && !more
}

// readValues takes any run of objects and arrays of objects, which covers a JSON file,
// JSON Lines, and several of those joined together.
func readValues(s *jsonstream.Stream, emit Emit) error {
	document := func() error {
		object, at, err := s.Value()
		if err != nil {
			return err
		}
		if kind := jsondoc.KindOf(object); kind != jsondoc.Object {
			return invalidAt(at, "a document must be a JSON object, but this is "+kind.String())
		}
		return emit(documentEntry(object, metadataOf(object), at))
	}
	for {
		if more, err := s.More(); !more {
			return err
		}
		next, err := s.Peek()
		switch {
		case err != nil:
		case next == '[':
			err = s.Array(document)
		case next == ',': // lines copied out of an array keep their commas
			_, err = s.Take(',')
		default:
			err = document()
		}
		if err != nil {
			return err
		}
	}
}
