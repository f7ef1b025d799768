package api

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// Indexer defines indexes and watches them. They are built in the background. Names ignore case,
// and an unknown one is [ErrNotFound].
type Indexer interface {
	// Indexes lists the state of every index, by name. It is cheap enough to poll.
	Indexes(ctx context.Context) ([]IndexStats, error)
	// Index returns the latest definition, also while the one before it still answers queries.
	Index(ctx context.Context, name string) (IndexDefinition, error)
	// PutIndex defines an index, and does nothing if the definition is the same. A changed one
	// builds beside the old and takes over when it is current. One that does not compile is
	// refused with a [*DefinitionError].
	PutIndex(ctx context.Context, definition IndexDefinition) error
	// ControlIndex does something to an index. Pausing an empty name pauses all, also those yet to be
	// defined, and resuming it resumes all that are not disabled.
	ControlIndex(ctx context.Context, name string, action IndexAction) error
	// WaitForIndex returns once the latest definition has taken in every write made before the
	// call. An empty name waits for all that are working. Waiting for a named index that is
	// paused or faulty fails at once, with [ErrStale].
	WaitForIndex(ctx context.Context, name string) error
	// IndexErrors lists the first thousand documents that an index had to skip.
	IndexErrors(ctx context.Context, name string) ([]IndexError, error)
	// IndexTerms lists the distinct values of a field in order, or its words if it is for search.
	IndexTerms(ctx context.Context, req TermsRequest) ([]Term, error)
	// TestIndex runs a definition over a sample of documents, and saves nothing.
	TestIndex(ctx context.Context, req IndexTestRequest) (IndexTest, error)
}

// IndexDefinition is an index as its author wrote it.
type IndexDefinition struct {
	Name string
	// Maps and Reduce are C# LINQ or RavenDB's JavaScript form, told apart by their text.
	Maps   []string
	Reduce string                  `json:",omitempty"`
	Fields map[string]FieldOptions `json:",omitempty"`
	// OutputCollection, if set, gets a document for each result of Reduce.
	OutputCollection string `json:",omitempty"`
	// ReferencePattern, such as "days/{Day:yyyy-MM-dd}", makes an id of a result's fields. The document of
	// that id, in ReferenceCollection or else "<OutputCollection>/References", lists the results' documents.
	ReferencePattern    string `json:",omitempty"`
	ReferenceCollection string `json:",omitempty"`
	// AdditionalSources is JavaScript, by file name, that runs before the maps.
	AdditionalSources map[string]string `json:",omitempty"`
	// MissingAsNull has "F = null" find the entries that lack F too.
	MissingAsNull bool `json:",omitempty"`

	// The rest can change without a new build. An empty Lock or Priority leaves the index's as it is.
	Lock     IndexLock     `json:",omitempty"`
	Priority IndexPriority `json:",omitempty"`
	// Remarks is JSON that is kept for the author's tools, and has no effect.
	Remarks json.RawMessage `json:",omitempty"`
}

// References names the collection of the documents of ReferencePattern, and is empty without one.
func (d IndexDefinition) References() string {
	if d.ReferencePattern == "" {
		return ""
	}
	return cmp.Or(d.ReferenceCollection, d.OutputCollection+"/References")
}

// IndexLock guards a definition against [Indexer.PutIndex] and imports. The zero value is none.
type IndexLock string

// The locks. Both refuse a changed definition as a fault in [PartLock]. RavenDB's clients, which put
// their indexes at every start, are not told of that for the first.
const (
	LockedIgnore IndexLock = "LockedIgnore"
	LockedError  IndexLock = "LockedError"
)

// IndexPriority says how soon an index takes in a write that nobody waits for. The zero value is normal.
type IndexPriority string

// The other priorities.
const (
	PriorityLow  IndexPriority = "Low"
	PriorityHigh IndexPriority = "High"
)

// AutoIndexPrefix starts the names of the indexes that a database makes and drops by itself.
const AutoIndexPrefix = "Auto/"

// IsAutoIndex reports whether a name starts with [AutoIndexPrefix], in any case.
func IsAutoIndex(name string) bool {
	return strings.HasPrefix(strings.ToLower(name), strings.ToLower(AutoIndexPrefix))
}

// AllFields is the key in [IndexDefinition.Fields] for the fields that have no options of their own.
const AllFields = "__all_fields"

// FieldOptions says how one field of an index is kept.
type FieldOptions struct {
	Indexing FieldIndexing `json:",omitempty"`
	// Analyzer splits a search field into words. Empty is the standard one.
	Analyzer string `json:",omitempty"`
	// Stored makes projections read the index's value of the field rather than the document's.
	Stored bool `json:",omitempty"`
	// Spatial comes only in imports, and makes the index faulty.
	Spatial bool `json:",omitempty"`
}

// FieldIndexing says how a field is compared. The zero value compares whole values without case.
type FieldIndexing string

// The other ways to compare.
const (
	IndexingSearch FieldIndexing = "Search"
	IndexingExact  FieldIndexing = "Exact"
	// IndexingNo keeps no keys: a condition on the field reads every entry.
	IndexingNo FieldIndexing = "No"
)

// DefinitionError is a fault in one part of a definition. It matches [ErrInvalid], and wraps a
// [*SyntaxError] if the fault has a place in that part's text.
type DefinitionError struct {
	Part DefinitionPart
	// Map counts from zero, for [PartMap].
	Map int
	Err error
}

// DefinitionPart names a part of an [IndexDefinition].
type DefinitionPart string

// The parts of a definition.
const (
	PartName   DefinitionPart = "name"
	PartMap    DefinitionPart = "map"
	PartReduce DefinitionPart = "reduce"
	PartFields DefinitionPart = "fields"
	PartOutput DefinitionPart = "output collection"
	PartLock   DefinitionPart = "lock"
)

func (e *DefinitionError) Error() string {
	if e.Part == PartMap {
		return fmt.Sprintf("map %d: %v", e.Map+1, e.Err)
	}
	return fmt.Sprintf("%s: %v", e.Part, e.Err)
}

// Unwrap returns [ErrInvalid] and the fault.
func (e *DefinitionError) Unwrap() []error { return []error{ErrInvalid, e.Err} }

// IndexAction is something to do to an index.
type IndexAction string

// The actions. A pause outlasts a restart; a reset builds the index again from nothing.
const (
	PauseIndex  IndexAction = "pause"
	ResumeIndex IndexAction = "resume"
	ResetIndex  IndexAction = "reset"
	DeleteIndex IndexAction = "delete"
	// DisableIndex is a pause that resuming all indexes does not end.
	DisableIndex IndexAction = "disable"
	// ClearIndexErrors hides the errors so far. Their documents stay skipped.
	ClearIndexErrors IndexAction = "clear errors"

	UnlockIndex       IndexAction = "unlock"
	LockIndexIgnoring IndexAction = "lock, ignoring changes"
	LockIndexRefusing IndexAction = "lock, refusing changes"

	SetPriorityLow    IndexAction = "low priority"
	SetPriorityNormal IndexAction = "normal priority"
	SetPriorityHigh   IndexAction = "high priority"
)

// IndexState says whether an index is working.
type IndexState string

// The states of an index.
const (
	IndexNormal IndexState = "Normal"
	IndexPaused IndexState = "Paused"
	// IndexFaulty cannot be built or queried. [IndexStats.Reason] says why.
	IndexFaulty IndexState = "Faulty"
)

// IndexStats is the state of one index. While it is Replacing, Entries and Errors are those of the
// old definition, and the measures of progress those of the new.
type IndexStats struct {
	Name    string
	State   IndexState
	Stale   bool
	Entries int
	Errors  int

	// Kind is "map", "multi-map", "map-reduce" or "multi-map-reduce".
	Kind        string
	Auto        bool
	Replacing   bool
	Collections []string
	// Loads says that its maps load documents, which may be of other collections.
	Loads bool
	// Fields are the names in its entries, and SearchFields those of them that are for search.
	Fields, SearchFields []string

	// Reason says in words why it is stale or faulty.
	Reason string
	// Lag is about how many writes it has yet to take in, and Progress how far it is with them, from 0 to 1.
	Lag      int
	Progress float64
	// Rate is the writes that it has lately taken in per second.
	Rate      float64
	SizeBytes int64

	// Disabled is a kind of [IndexPaused].
	Disabled   bool          `json:",omitempty"`
	JavaScript bool          `json:",omitempty"`
	Lock       IndexLock     `json:",omitempty"`
	Priority   IndexPriority `json:",omitempty"`
	// Etag is the last write that it has taken in, and LastIndexed when it did.
	Etag        Etag      `json:",omitempty"`
	LastIndexed time.Time `json:",omitzero"`
}

// IndexError is a document that an index skipped.
type IndexError struct {
	// ID is empty when a reduce failed.
	ID      string
	Message string
	Time    time.Time
}

// TermsRequest asks for the values of one field.
type TermsRequest struct {
	Index, Field string
	// After, if set, is the JSON of a term. Only later ones are listed.
	After json.RawMessage `json:",omitempty"`
	// Limit of zero means a thousand.
	Limit int
}

// Term is a value in an index, and the number of documents or reduce results that have it.
type Term struct {
	// Value is JSON. Text is in lower case unless its field is exact.
	Value json.RawMessage
	// Count is zero where the server does not tell it.
	Count int
}

// IndexTestRequest is a definition to try. It needs no name.
type IndexTestRequest struct {
	Definition IndexDefinition
	// Documents is how many of each collection are mapped. Zero means a hundred.
	Documents int
}

// IndexTest is what a definition makes of a sample.
type IndexTest struct {
	Documents int
	// Entries come from the maps, each with the id of its document; Reduced comes from them.
	Entries, Reduced []Row
	Errors           []IndexError
}
