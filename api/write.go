package api

import (
	"io"
	"time"
)

// Expectation is the condition on which a write goes ahead. Its zero value checks nothing.
type Expectation struct {
	// Checked turns the check on.
	Checked bool
	// ChangeVector is what the document must have now. Empty means that it must not exist.
	ChangeVector ChangeVector
}

// IfMatch expects the document to have this change vector.
func IfMatch(vector ChangeVector) Expectation {
	return Expectation{Checked: true, ChangeVector: vector}
}

// IfAbsent expects that there is no such document.
func IfAbsent() Expectation { return Expectation{Checked: true} }

// Command is one step of a [Batch]: a [Put], [Delete], [DeletePrefix], [DocumentPatch], [AttachmentUpload],
// [AttachmentDelete], [AttachmentCopy], [VersionRestore] or [KeepRevision].
type Command interface{ command() }

// Put stores a document. The attachments of the document it replaces stay.
type Put struct {
	// ID is the id, or asks for one: blank for a GUID, "users/" for one made of the etag and
	// node tag, "users|" for the next identity ("users/1").
	ID string
	// JSON is an object, with or without @metadata. It may be written as people type it
	// (unquoted keys, single quotes, trailing commas) and is stored as strict JSON.
	JSON []byte
	// Collection overrides @metadata.@collection. With neither, an existing document keeps its
	// collection and a new one goes to DefaultCollection. A document cannot change collection.
	Collection string
	// DefaultCollection is [EmptyCollection] when empty. See [CollectionOfID].
	DefaultCollection string
	Expect            Expectation
	// SkipUnchanged writes nothing if the document is already just so.
	SkipUnchanged bool
}

// Delete removes a document.
type Delete struct {
	ID     string
	Expect Expectation
}

// DeletePrefix removes every document whose id starts with Prefix, which must not be empty.
type DeletePrefix struct{ Prefix string }

func (Put) command()              {}
func (Delete) command()           {}
func (DeletePrefix) command()     {}
func (DocumentPatch) command()    {}
func (AttachmentUpload) command() {}
func (AttachmentDelete) command() {}
func (AttachmentCopy) command()   {}

// Batch is a list of commands that succeed or fail together. Each sees what those before it wrote.
// To an upload, an id such as "users/" means the document that the last put with that id made.
type Batch struct {
	Commands []Command
	// Description names the batch in the list of operations. By default it is made from the commands.
	Description string
	// DryRun gives the results that the batch would have, and writes nothing.
	DryRun bool
}

// WriteResult describes the version that a write made.
type WriteResult struct {
	ID           string
	Collection   string
	Etag         Etag
	ChangeVector ChangeVector
	LastModified time.Time
	// Existed tells a replace from a create, and a delete from one that found nothing.
	Existed bool
	// Operation is what to undo to take the write back. It is zero if nothing was written.
	Operation OperationID

	// Attachment is the one that was stored, copied or moved.
	Attachment Attachment `json:",omitzero"`
	// Source is the write to the document that an attachment was moved from.
	Source *WriteResult `json:",omitempty"`
	// Patch is set for a [DocumentPatch].
	Patch *PatchOutcome `json:",omitempty"`
}

// BatchResult has one result for each command, in order.
type BatchResult struct {
	Results   []WriteResult
	Operation OperationID
}

// AttachmentPut says where an attachment goes. Expect applies to the document, except that
// [IfAbsent] expects that it has no attachment of this name.
type AttachmentPut struct {
	ID          string
	Name        string
	ContentType string
	Expect      Expectation
}

// AttachmentUpload is an [AttachmentPut] within a batch. The contents of a batch's uploads are read in
// order, each to its end, before any command runs.
type AttachmentUpload struct {
	AttachmentPut
	Content io.Reader `json:"-"`
}

// AttachmentCopy gives a document, which may be the same, an attachment of another. It fails with
// [ErrConcurrency] if the name is taken there. Expect applies to the source, and the result is the target's.
type AttachmentCopy struct {
	ID, Name     string
	ToID, ToName string
	// Move removes the attachment from its source.
	Move   bool
	Expect Expectation
}

// AttachmentDelete names an attachment to remove. Expect applies to the document.
type AttachmentDelete struct {
	ID     string
	Name   string
	Expect Expectation
}

// Progress says how far long work has come, in documents.
type Progress struct {
	Done int
	// Total is zero while it is unknown.
	Total int
}

// ProgressFunc receives progress, possibly on another goroutine. It must return quickly.
type ProgressFunc func(Progress)

// Report calls f unless it is nil.
func (f ProgressFunc) Report(done, total int) {
	if f != nil {
		f(Progress{Done: done, Total: total})
	}
}
