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
	// Skip and Take page a query that does not end in paging of its own. A nil Take is all.
	Skip int  `json:",omitempty"`
	Take *int `json:",omitempty"`
	// Duplicates gives a document once for each of its matching entries in a named index.
	Duplicates bool `json:",omitempty"`
	// Total fills [QueryResult.Total], which may take a second pass.
	Total bool `json:",omitempty"`
	// Entries gives the matching entries of a named index in place of their documents.
	Entries bool `json:",omitempty"`
	// Projection says where a projection on a named index finds its fields.
	Projection Projection `json:",omitempty"`
	// EagerIndex has a query over a collection earn its auto index at once. [QueryResult.Index] then
	// names that, even if it is not built yet.
	EagerIndex bool `json:",omitempty"`
}

// Projection is where fields are read. The zero value takes stored ones from the index, and others from the document.
type Projection string

// The other choices. With those that end in OrFail, a field that is not there is an error, not null.
const (
	FromIndex          Projection = "index"
	FromIndexOrFail    Projection = "index or fail"
	FromDocument       Projection = "document"
	FromDocumentOrFail Projection = "document or fail"
)

// Row is one result of a query.
type Row struct {
	// JSON is compact. A whole document has its @metadata last.
	JSON json.RawMessage
	// ID names the document that the row is, or was projected from. It is empty for a row
	// that comes from many, such as a group.
	ID string
	// Whole says that the row is the stored document, not a projection of it.
	Whole bool
	// Entry says that the row is an index's own: a result of reduce, or one of [QueryRequest.Entries].
	Entry bool `json:",omitempty"`
	// Score is its rank, if the query searches or boosts.
	Score *float64 `json:",omitempty"`
}

// QueryResult describes a finished query.
type QueryResult struct {
	// Rows counts all rows, also those past [QueryRequest.Limit].
	Rows int
	// Total counts the rows that there would be without the query's own limit, or its last Skip and Take.
	Total int `json:",omitempty"`
	// Scalar says that the one row is a single answer, such as a count, and not a list of one.
	Scalar bool
	// Scanned counts the documents read.
	Scanned  int
	Duration time.Duration
	Warnings []Warning

	// Language is "LINQ", "RQL" or "Lucene".
	Language string
	// Collection is what a query over one collection names.
	Collection string `json:",omitempty"`
	// Index names the index that was used, if any. Only a query that names it can be Stale.
	Index string
	Stale bool
	// Includes are the documents that the rows refer to by the query's included paths, each once.
	Includes []Document
	// IncludedPaths are those paths, if the query is RQL.
	IncludedPaths []string `json:",omitempty"`
	Plan          *Plan
	// RevisionPaths and RevisionsBefore are what RQL's "include revisions(…)" asks the caller to fetch for
	// the rows' documents: the revisions whose change vectors are at the paths, and the latest before the time.
	RevisionPaths   []string  `json:",omitempty"`
	RevisionsBefore time.Time `json:",omitzero"`
	// Timings is set by RQL's "include timings()".
	Timings *Timings `json:",omitempty"`
	// Explanations is set by RQL's "include explanations()". It says why each row scored as it did,
	// under the row's id or the value of the field that the query names.
	Explanations map[string][]string `json:",omitempty"`
}

// Timings splits [QueryResult.Duration] into parsing and choosing what to read, reading it, and [QueryRequest.Total].
type Timings struct{ Plan, Run, Total time.Duration }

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
