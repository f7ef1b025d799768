package api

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

// Command is one step of a [Batch]: a [Put] or a [Delete].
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
}

// Delete removes a document.
type Delete struct {
	ID     string
	Expect Expectation
}

func (Put) command()    {}
func (Delete) command() {}

// Batch is a list of commands that succeed or fail together.
type Batch struct {
	Commands []Command
	// Description names the batch in the list of operations. By default it is made from the commands.
	Description string
}

// WriteResult describes the version that a write made.
type WriteResult struct {
	ID           string
	Collection   string
	Etag         Etag
	ChangeVector ChangeVector
	// Existed tells a replace from a create, and a delete from one that found nothing.
	Existed bool
	// Operation is what to undo to take the write back. It is zero if nothing was written.
	Operation OperationID
}

// BatchResult has one result for each command, in order.
type BatchResult struct {
	Results   []WriteResult
	Operation OperationID
}

// AttachmentPut says where an attachment goes. Expect applies to the document.
type AttachmentPut struct {
	ID          string
	Name        string
	ContentType string
	Expect      Expectation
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
