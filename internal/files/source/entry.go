// Package source reads export files of every kind that can be imported, as one kind of [Entry].
//
// [Open] takes off compression and text encoding, then picks a format from the first bytes.
// Each format has a file of its own.
package source

import (
	"io"
	"strings"
	"time"

	"corvid/api"
)

// Kind says what an [Entry] stands for, and so which of its fields are set.
type Kind uint8

const (
	// Document is a current document: JSON, and whichever of ID, Collection, LastModified,
	// ChangeVector and Attachments the file gives.
	Document Kind = iota
	// Revision is an earlier version, with the fields of a Document.
	Revision
	// DeleteRevision is a Revision that records a delete.
	DeleteRevision
	// Content is the bytes of attachments that follow: Contents[0], and their Hash in Attachments[0].
	Content
	// Attached is a Document that brings the Contents of its Attachments, whose hashes are unknown.
	Attached
	// Tombstone removes the document ID, if it is in Collection or that is empty.
	Tombstone
	// AttachmentTombstone removes Attachments[0] from the document ID.
	AttachmentTombstone
	// Identity says that ids starting with ID have been handed out up to Number.
	Identity
	// Index is the definition of an index.
	Index
	// Transformer is the definition of a transformer.
	Transformer
	// Unsupported is Number things of the sort that What names, which no database takes.
	Unsupported
	// BadRow cannot be read, for the reason in What. The entries after it can.
	BadRow
)

// Entry is one thing in a file. JSON and Contents are valid only until the next entry.
type Entry struct {
	Kind Kind
	At   api.Position

	// JSON is a compact object, perhaps with @metadata. The fields below overrule that.
	JSON         []byte
	ID           string
	Collection   string
	LastModified time.Time
	ChangeVector api.ChangeVector
	Attachments  []api.Attachment

	Contents []io.Reader
	Number   int64
	What     string

	Index       *api.IndexDefinition
	Transformer *api.Transformer
}

// Emit receives a file's entries in order. Its error ends the reading.
type Emit func(Entry) error

func unsupported(what string, count int) Entry {
	return Entry{Kind: Unsupported, What: what, Number: int64(count)}
}

func badRow(at api.Position, why string) Entry { return Entry{Kind: BadRow, At: at, What: why} }

// CheckID refuses text from a field that, as an id, would ask for a generated one.
func CheckID(field, id string) error {
	if strings.TrimSpace(id) == "" || strings.HasSuffix(id, "/") || strings.HasSuffix(id, "|") {
		return api.Errorf(api.ErrInvalid, "the id field %q holds %q, but an id cannot be blank or end in / or |", field, id)
	}
	return nil
}

func invalidAt(at api.Position, message string) error {
	return &api.SyntaxError{Position: at, Message: message}
}
