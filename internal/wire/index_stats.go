package wire

import (
	"cmp"
	"strings"

	"corvid/api"
)

// IndexType is the language and shape of an index.
type IndexType string

// The types that are not put together from JavaScript, Map and Reduce.
const (
	AutoMap     IndexType = "AutoMap"
	FaultyIndex IndexType = "Faulty"
)

func indexType(auto, javaScript, reduces bool) IndexType {
	kind := IndexType("Map")
	if reduces {
		kind += "Reduce"
	}
	switch {
	case auto:
		return "Auto" + kind
	case javaScript:
		return "JavaScript" + kind
	}
	return kind
}

// IndexState is whether an index is sound and enabled.
type IndexState string

// The states.
const (
	StateNormal   IndexState = "Normal"
	StateDisabled IndexState = "Disabled"
	StateError    IndexState = "Error"
)

// RunningStatus is whether an index takes in writes.
type RunningStatus string

// The statuses.
const (
	StatusRunning  RunningStatus = "Running"
	StatusPaused   RunningStatus = "Paused"
	StatusDisabled RunningStatus = "Disabled"
)

// DocumentSource is the SourceType of an index over documents.
const DocumentSource = "Documents"

// IndexSummary is an element of Indexes in ~/stats.
type IndexSummary struct {
	Name               string
	IsStale            bool
	State              IndexState
	Type               IndexType
	SourceType         string
	LockMode, Priority string
	// LastIndexingTime is in [api.TimeLayout], and nil before the first batch.
	LastIndexingTime *string
}

// IndexSummaries is never nil.
func IndexSummaries(indexes []api.IndexStats) []IndexSummary {
	summaries := make([]IndexSummary, len(indexes))
	for i, index := range indexes {
		summaries[i] = summaryOf(index)
	}
	return summaries
}

func summaryOf(index api.IndexStats) IndexSummary {
	summary := IndexSummary{
		Name: index.Name, IsStale: index.Stale, State: StateNormal, SourceType: DocumentSource,
		Type:     indexType(index.Auto, index.JavaScript, strings.HasSuffix(index.Kind, "reduce")),
		LockMode: cmp.Or(string(index.Lock), Unlocked), Priority: cmp.Or(string(index.Priority), NormalPriority),
	}
	if index.State == api.IndexFaulty {
		summary.State, summary.Type = StateError, FaultyIndex
	} else if index.Disabled {
		summary.State = StateDisabled
	}
	if !index.LastIndexed.IsZero() {
		summary.LastIndexingTime = new(index.LastIndexed.UTC().Format(api.TimeLayout))
	}
	return summary
}

// StatusOf says whether an index is running.
func StatusOf(index api.IndexStats) RunningStatus {
	switch {
	case index.Disabled:
		return StatusDisabled
	case index.State == api.IndexNormal:
		return StatusRunning
	}
	return StatusPaused
}

// IndexStats is one result of ~/indexes/stats.
type IndexStats struct {
	IndexSummary
	// Stale is IsStale under the name that some clients declare.
	Stale                     bool
	Status                    RunningStatus
	EntriesCount, ErrorsCount int
	MapErrors                 int
	MappedPerSecondRate       float64
	Collections               map[string]IndexCollectionStats
}

// IndexCollectionStats is how far an index is with one collection.
type IndexCollectionStats struct {
	LastProcessedDocumentEtag, LastProcessedTombstoneEtag int64
	DocumentLag, TombstoneLag                             int64
}

// IndexStatsOf puts the whole lag, which Corvid does not count by collection, under the first.
func IndexStatsOf(index api.IndexStats) IndexStats {
	stats := IndexStats{
		IndexSummary: summaryOf(index), Stale: index.Stale, Status: StatusOf(index), EntriesCount: index.Entries,
		ErrorsCount: index.Errors, MapErrors: index.Errors, MappedPerSecondRate: index.Rate, Collections: map[string]IndexCollectionStats{},
	}
	etag, lag := int64(index.Etag), int64(index.Lag)
	for _, name := range index.Collections {
		stats.Collections[name], lag = IndexCollectionStats{LastProcessedDocumentEtag: etag, LastProcessedTombstoneEtag: etag, DocumentLag: lag}, 0
	}
	return stats
}

// IndexProgress is one result of ~/indexes/progress, which lists only stale indexes.
type IndexProgress struct {
	Name               string
	Type               IndexType
	SourceType         string
	IsStale            bool
	IndexRunningStatus RunningStatus
	ProcessedPerSecond float64
	Collections        map[string]IndexCollectionProgress
}

// IndexCollectionProgress is what an index has yet to take in of one collection.
type IndexCollectionProgress struct {
	LastProcessedItemEtag, NumberOfItemsToProcess, TotalNumberOfItems                int64
	LastProcessedTombstoneEtag, NumberOfTombstonesToProcess, TotalNumberOfTombstones int64
}

// IndexProgressOf spreads the lag as [IndexStatsOf] does. sizes counts the documents of a collection.
func IndexProgressOf(index api.IndexStats, sizes func(collection string) int) IndexProgress {
	stats := IndexStatsOf(index)
	progress := IndexProgress{
		Name: index.Name, Type: stats.Type, SourceType: DocumentSource, IsStale: index.Stale, IndexRunningStatus: stats.Status,
		ProcessedPerSecond: index.Rate, Collections: map[string]IndexCollectionProgress{},
	}
	for name, c := range stats.Collections {
		progress.Collections[name] = IndexCollectionProgress{
			LastProcessedItemEtag: c.LastProcessedDocumentEtag, LastProcessedTombstoneEtag: c.LastProcessedTombstoneEtag,
			NumberOfItemsToProcess: c.DocumentLag, TotalNumberOfItems: max(int64(sizes(name)), c.DocumentLag),
		}
	}
	return progress
}

// IndexStaleness is the reply of ~/indexes/staleness.
type IndexStaleness struct {
	IsStale          bool
	StalenessReasons []string
}

// IndexingStatus is the reply of ~/indexes/status.
type IndexingStatus struct {
	Status  RunningStatus
	Indexes []IndexStatus
}

// IndexStatus is one index in that.
type IndexStatus struct {
	Name   string
	Status RunningStatus
}

// IndexErrors is one result of ~/indexes/errors.
type IndexErrors struct {
	Name   string
	Errors []IndexError
}

// IndexError is a document that an index skipped. Action is Map or Reduce.
type IndexError struct{ Timestamp, Document, Action, Error string }

// IndexTerms is the reply of ~/indexes/terms.
type IndexTerms struct {
	IndexName string
	Terms     []string
}

// The terms that stand for null and the empty string.
const (
	NullTerm  = "NULL_VALUE"
	EmptyTerm = "EMPTY_STRING"
)
