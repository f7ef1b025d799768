package source

import (
	"bytes"
	"errors"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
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

// hasObjectLine recognises JSON Lines whose first line is bad.
func hasObjectLine(head []byte) bool {
	_, rest, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	return bytes.HasPrefix(rest, []byte(`{"`))
}

// readValues takes any run of objects and arrays of objects, which covers a JSON file,
// JSON Lines, and several of those joined together.
func readValues(f *File, emit Emit) error {
	s := f.jsonText()
	for {
		if more, err := s.More(); !more {
			return err
		}
		next, err := s.Peek()
		switch {
		case err != nil:
		case next == '[':
			err = readArray(s, emit)
		case next == ',': // lines copied out of an array keep their commas
			_, err = s.Take(',')
		default:
			err = readLine(s, emit)
		}
		if err != nil {
			return err
		}
	}
}

// readLine can go on after bad JSON, since a line's end shows where the next document starts.
func readLine(s *jsonstream.Stream, emit Emit) error {
	value, at, err := s.Value()
	if err == nil {
		return emit(valueEntry(value, at))
	}
	fault, ok := errors.AsType[*api.SyntaxError](err)
	if !ok {
		return err
	}
	s.SkipBadValue()
	if strings.Contains(fault.Message, "not valid UTF-8") {
		fault.Message += "; --encoding names the file's encoding"
	}
	if fault.Position.Line == at.Line {
		return emit(badRow(fault.Position, fault.Message))
	}
	return emit(badRow(api.Position{Offset: at.Offset, Line: at.Line}, fault.Message+" at "+fault.Position.String()))
}

func valueEntry(value []byte, at api.Position) Entry {
	if kind := jsondoc.KindOf(value); kind != jsondoc.Object {
		return badRow(at, "a document must be a JSON object, but this is "+kind.String())
	}
	return documentEntry(value, metadataOf(value), at)
}

func readArray(s *jsonstream.Stream, emit Emit) error {
	return s.Array(func() error {
		value, at, err := s.Value()
		if err != nil {
			return err
		}
		return emit(valueEntry(value, at))
	})
}
