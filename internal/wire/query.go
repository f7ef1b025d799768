package wire

import (
	"encoding/json"

	"corvid/api"
)

// Query is the body of POST and DELETE ~/queries, and of POST ~/streams/queries.
type Query struct {
	Query                  string
	QueryParameters        map[string]json.RawMessage `json:",omitempty"`
	WaitForNonStaleResults bool                       `json:",omitempty"`
	// WaitForNonStaleResultsTimeout is a .NET time span, or a number of milliseconds.
	WaitForNonStaleResultsTimeout json.RawMessage `json:",omitempty"`
	ProjectionBehavior            string          `json:",omitempty"`
	SkipDuplicateChecking         bool            `json:",omitempty"`
	// SkipStatistics spares the count of all matches.
	SkipStatistics bool `json:",omitempty"`
	// Start and PageSize page a query that has no limit of its own.
	Start    int  `json:",omitempty"`
	PageSize *int `json:",omitempty"`
}

// Projections maps each ProjectionBehavior to its meaning.
var Projections = map[string]api.Projection{
	"": "", "Default": "", "FromIndex": api.FromIndex, "FromIndexOrThrow": api.FromIndexOrFail,
	"FromDocument": api.FromDocument, "FromDocumentOrThrow": api.FromDocumentOrFail,
}

// PatchQuery is the body of PATCH ~/queries and ~/queries/test.
type PatchQuery struct{ Query Query }

// QueryStats opens a stream of query results. Some clients read its members in this order.
type QueryStats struct {
	ResultEtag     int64
	IsStale        bool
	IndexName      string
	TotalResults   int
	IndexTimestamp string
}

// CollectionIndex and the collection's name are the IndexName of a query that used no index.
const CollectionIndex = "collection/"

// QuerySummary is the reply to a query, but for its Results.
type QuerySummary struct {
	QueryStats
	LongTotalResults, SkippedResults, ScannedResults int
	LastQueryTime                                    string
	DurationInMs                                     int64
	NodeTag                                          string
	IncludedPaths                                    []string
	Includes                                         map[string]json.RawMessage
	RevisionIncludes                                 []RevisionInclude   `json:",omitempty"`
	Timings                                          *QueryTimings       `json:",omitempty"`
	Explanations                                     map[string][]string `json:",omitempty"`
	// Warnings is Corvid's own.
	Warnings []string `json:",omitempty"`
}

// QueryResult is the whole reply. A projection has "@projection" in its @metadata, and "@id" if it is of one document.
type QueryResult struct {
	QuerySummary
	Results []json.RawMessage
}

// QueryTimings is how long a step and its parts took.
type QueryTimings struct {
	DurationInMs int64
	Timings      map[string]QueryTimings
}

// QueryLine is one line of a stream in the format jsonl: the first has Stats, and the others an Item.
type QueryLine struct {
	Stats *QueryStats     `json:",omitempty"`
	Item  json.RawMessage `json:",omitempty"`
}

// QueryExplanation is the reply with debug=explain.
type QueryExplanation struct {
	IndexName string
	Results   []IndexChoice
}

// IndexChoice says why an index was used, or none.
type IndexChoice struct{ Index, Reason string }

// BulkResult is the result of a patch or delete by query. Details is filled only on request.
type BulkResult struct {
	Total   int
	Message string
	Details []BulkDetail
}

// BulkDeleted is the status of a match of a delete.
const BulkDeleted PatchStatus = "Deleted"

// BulkDetail is what became of one match.
type BulkDetail struct {
	ID           string           `json:"Id"`
	ChangeVector api.ChangeVector `json:",omitempty"`
	Status       PatchStatus
}

// PatchTrial is the reply of PATCH ~/queries/test.
type PatchTrial struct {
	Status                             PatchStatus
	ModifiedDocument, OriginalDocument json.RawMessage
	Debug                              PatchTrialDebug
}

// PatchTrialDebug has the script's output, and the other documents that it would change.
type PatchTrialDebug struct {
	Output  []string
	Actions PatchTrialActions
}

// PatchTrialActions lists those.
type PatchTrialActions struct {
	PutDocument    []PatchTrialPut
	DeleteDocument []string
}

// PatchTrialPut is a document that a script would store.
type PatchTrialPut struct {
	ID   string `json:"Id"`
	Data json.RawMessage
}

// SetParameters reads them from a JSON object.
func (q *Query) SetParameters(object string) error {
	if err := json.Unmarshal([]byte(object), &q.QueryParameters); err != nil {
		return api.Errorf(api.ErrInvalid, "the query's parameters must be a JSON object: %w", err)
	}
	return nil
}
