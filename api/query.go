package api

import (
	"encoding/json"
	"time"
)

// QueryRequest is a query and its parameters.
type QueryRequest struct {
	Text string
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
