package api

import (
	"encoding/json"
	"time"
)

// QueryRequest is a query and its parameters.
type QueryRequest struct {
	// Text is LINQ or RQL, told apart by how it starts.
	Text string
	// LuceneIndex, if set, makes Text a condition in Lucene's syntax on the index of this name.
	LuceneIndex string
	// Transformer names one that the rows pass through. It reads Parameters too.
	Transformer string
	// Wait, if positive, is how long a query on a named index waits for the writes made before it
	// began. After that it fails with [ErrStale].
	Wait time.Duration
	// Explain fills [QueryResult.Plan].
	Explain bool
	// Parameters are JSON values, which the text names as $name.
	Parameters map[string]json.RawMessage
	// Limit, if positive, is how many rows are delivered. The rest are only counted.
	Limit int
}

// Row is one result of a query.
type Row struct {
	// JSON is compact. A whole document has its @metadata last.
	JSON json.RawMessage
	// ID names the document that the row is, or was projected from. It is empty for a row
	// that comes from many, such as a group.
	ID string
	// Whole says that the row is the stored document, not a projection of it.
	Whole bool
}

// QueryResult describes a finished query.
type QueryResult struct {
	// Rows counts all rows, also those past [QueryRequest.Limit].
	Rows int
	// Scalar says that the one row is a single answer, such as a count, and not a list of one.
	Scalar bool
	// Scanned counts the documents read.
	Scanned  int
	Duration time.Duration
	Warnings []Warning

	// Language is "LINQ", "RQL" or "Lucene".
	Language string
	// Index names the index that was used, if any. Only a query that names it can be Stale.
	Index string
	Stale bool
	// Includes are the documents that the rows refer to by the query's included paths, each once.
	Includes []Document
	Plan     *Plan
}

// Plan says how a query was answered.
type Plan struct {
	// Reason says in a sentence or two why it was a scan, or how the index was used.
	Reason string
	// Entries counts the index entries read.
	Entries int
	// RQL is the same query in RQL. If it has none, NoRQL says what stands in the way.
	RQL, NoRQL string
}

// Warning is a doubt about a query that ran all the same, such as a field that no document has.
type Warning struct {
	Message string
	// Position is zero when the warning is about no place in particular.
	Position Position
}

// String gives the position, if any, and the message.
func (w Warning) String() string {
	if w.Position.Line == 0 {
		return w.Message
	}
	return w.Position.String() + ": " + w.Message
}
