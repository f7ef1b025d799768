// Package script runs the JavaScript of projections, indexes and patches on goja, in RavenDB's dialect.
//
// A script sees documents through lazy views of their bytes, and whatever it passes on or copies
// comes out with the text it had. Reading a member of null or undefined gives undefined. There
// are no files and no network, and each call is bounded in time, recursion and memory.
//
// Compiled scripts are safe to share. A runner belongs to one goroutine and needs no closing.
package script

import (
	"encoding/json"

	"corvid/api"
)

// Snippet is JavaScript cut from a larger text.
type Snippet struct {
	Source string
	// Offset is where Source starts in the enclosing text.
	Offset int
}

// Error is a script that does not compile, throws or passes a limit. It matches [api.ErrInvalid].
type Error struct {
	// Offset is the place in the enclosing text, or -1 if there is none.
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Unwrap returns [api.ErrInvalid].
func (e *Error) Unwrap() error { return api.ErrInvalid }

// Value is something handed to a script.
type Value struct {
	// JSON is compact, or nil for undefined. It is copied, so it need only last for the call.
	JSON []byte
	// ID is set for a stored document.
	ID string
	// Describe, if set, is called when the script asks for the document's metadata.
	Describe func() (api.Document, error)
}

// Host is what a script can reach beyond its arguments.
type Host struct {
	// Load serves load(). Its error ends the call and is returned as it is. If Load is nil,
	// load() throws.
	Load func(id string) (Value, bool, error)
	// Attachment reads the content of one for an index's map. If it is nil, that throws.
	Attachment func(api.Attachment) ([]byte, error)
	// Parameters are compact JSON, readable as $name and as args.name. Their values may be replaced between runs.
	Parameters map[string]json.RawMessage
}
