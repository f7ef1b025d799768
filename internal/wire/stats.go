package wire

import "corvid/api"

// Size is an amount of storage.
type Size struct {
	SizeInBytes int64
	HumaneSize  string
}

// DatabaseStatistics counts what a database holds.
type DatabaseStatistics struct {
	CountOfDocuments          int
	CountOfIndexes            int
	CountOfRevisionDocuments  int
	CountOfTombstones         int
	CountOfUniqueAttachments  int
	CountOfAttachments        int
	CountOfConflicts          int
	CountOfDocumentsConflicts int
	CountOfCounterEntries     int
	CountOfTimeSeriesSegments int
	LastDocEtag               api.Etag
	LastDatabaseEtag          api.Etag
	DatabaseChangeVector      api.ChangeVector
	DatabaseID                string `json:"DatabaseId"`
	SizeOnDisk                Size
	Indexes                   []IndexSummary
}

// CollectionStatistics counts documents by collection.
type CollectionStatistics struct {
	CountOfDocuments int
	CountOfConflicts int
	Collections      map[string]int
}

// DetailedCollectionStatistics is [CollectionStatistics] with an object for each collection.
type DetailedCollectionStatistics struct {
	CountOfDocuments int
	CountOfConflicts int
	Collections      map[string]CollectionDetails
}

// CollectionDetails describes one collection. Corvid keeps no sizes by collection.
type CollectionDetails struct {
	Name             string
	CountOfDocuments int
}
