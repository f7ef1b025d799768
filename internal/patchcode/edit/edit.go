package edit

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Patch is a parsed list of commands. It is safe for concurrent use.
type Patch struct {
	steps []step
	// Metadata says that a command may touch @metadata, so that documents must come with it.
	Metadata bool
}

type step struct {
	// offset is where it starts in the text.
	offset int
	json   []byte
	apply  func(document *node) error
}

// Error is a fault in a command, or in applying it.
type Error struct {
	// Offset is the place in the text.
	Offset  int
	Message string
	// Mismatch marks a value that was not as the command expected.
	Mismatch bool
}

func (e *Error) Error() string { return e.Message }

// mismatch is the error of a failed PrevVal or test.
type mismatch struct{ error }

// RavenDB's clients write a bare undefined, which is no JSON. Its stand-in has the same length, so
// that places in the text hold.
const undefined = `"\u0000u"`

var undefinedPrevVal = regexp.MustCompile(`(?i)([{,]\s*["']?PrevVal["']?\s*:\s*)undefined\b`)

// Parse reads an array of commands, or one. The error is an [*Error].
func Parse(text string) (*Patch, error) {
	source := []byte(text)
	compact, err := jsondoc.Normalize(source)
	if err != nil {
		source = undefinedPrevVal.ReplaceAll(source, []byte("${1}"+undefined))
		compact, err = jsondoc.Normalize(source)
	}
	if fault, ok := errors.AsType[*jsondoc.Error](err); ok {
		return nil, &Error{Offset: fault.Offset, Message: fault.Message}
	}
	if jsondoc.KindOf(compact) == jsondoc.Object {
		compact = fmt.Appendf(nil, "[%s]", compact)
	}
	if jsondoc.KindOf(compact) != jsondoc.Array || jsondoc.Len(compact) == 0 {
		return nil, &Error{Message: `expected commands, such as [{"Type": "Set", "Name": "IsArchived", "Value": true}]`}
	}
	patch, offset := &Patch{Metadata: bytes.Contains(compact, []byte("@metadata"))}, 0
	for object := range jsondoc.Elements(compact) {
		next := step{offset: offset, json: object}
		if next.offset, offset = locate(source, offset); jsondoc.Get(object, "op") != nil {
			next.apply, err = parseOperation(object)
		} else {
			next.apply, err = parseCommand(object)
		}
		if err != nil {
			return nil, &Error{Offset: next.offset, Message: err.Error()}
		}
		patch.steps = append(patch.steps, next)
	}
	return patch, nil
}

// locate finds the next object in the text as it was typed.
func locate(source []byte, from int) (start, end int) {
	for start = from; start < len(source); start++ {
		if source[start] != '{' {
			continue
		}
		if _, used, err := jsondoc.Scan(nil, source[start:], jsondoc.Typed); err == nil {
			return start, start + used
		}
	}
	return from, from
}

// Apply gives the patched document, which may be the same slice. The error is an [*Error].
func (p *Patch) Apply(document []byte) ([]byte, error) {
	root := newRoot(document)
	defer root.release()
	for _, s := range p.steps {
		if err := s.apply(root); err != nil {
			_, mismatched := errors.AsType[mismatch](err)
			return nil, &Error{Offset: s.offset, Message: err.Error(), Mismatch: mismatched}
		}
	}
	patched := root.text()
	if bytes.Count(patched, []byte("{"))+bytes.Count(patched, []byte("[")) > api.MaxDocumentDepth {
		if _, err := jsondoc.Normalize(patched); err != nil {
			return nil, &Error{Offset: p.steps[0].offset, Message: err.Error()}
		}
	}
	return patched, nil
}

// copyOf keeps repeated copies from doubling a document without end.
func copyOf(n *node) ([]byte, error) {
	text := n.text()
	if len(text) > api.MaxDocumentBytes/2 {
		return nil, fmt.Errorf("the copy would make the document larger than the limit of %d MiB", api.MaxDocumentBytes>>20)
	}
	return text, nil
}
