package wire

import (
	"encoding/json"

	"corvid/api"
)

// Documents is the reply to a load or a listing. A missing document is null in Results.
type Documents struct {
	Results          []json.RawMessage
	Includes         map[string]json.RawMessage
	RevisionIncludes []RevisionInclude `json:",omitempty"`
}

// RevisionInclude is a revision that came with a document, by its change vector or as the latest Before a time.
type RevisionInclude struct {
	ID           string `json:"Id"`
	ChangeVector api.ChangeVector
	Before       string `json:",omitempty"`
	Revision     json.RawMessage
}

// DocumentIDs is the body of a load whose ids are too many for its URL.
type DocumentIDs struct {
	IDs []string `json:"Ids"`
}

// DocumentStored is the reply to a put.
type DocumentStored struct {
	ID           string `json:"Id"`
	ChangeVector api.ChangeVector
}

// HiLoRange is a range of numbers for ids.
type HiLoRange struct {
	Prefix              string
	Low, High, LastSize int64
	ServerTag           string
	LastRangeAt         string
}

// NextIdentity is the number that was taken.
type NextIdentity struct{ NewIdentityValue int64 }

// SeededIdentity is the latest number after a seed.
type SeededIdentity struct{ NewSeedValue int64 }

// CollectionPreview is a page of a table. Its rows are summaries, which must never be saved.
type CollectionPreview struct {
	TotalResults     int
	AvailableColumns []string
	Results          []json.RawMessage
}
