package wire

import (
	"encoding/json"
	"strings"
)

// SmugglerOptions say what an export or an import takes.
type SmugglerOptions struct {
	// OperateOnTypes of nil is RavenDB's default, which is all but tombstones.
	OperateOnTypes       *Flags   `json:",omitempty"`
	Collections          []string `json:",omitempty"`
	IncludeExpired       *bool    `json:",omitempty"`
	CompressionAlgorithm string   `json:",omitempty"`
	TransformScript      string   `json:",omitempty"`
	EncryptionKey        string   `json:",omitempty"`
	RemoveAnalyzers      bool     `json:",omitempty"`
	SkipRevisionCreation bool     `json:",omitempty"`
	SkipCorruptedData    bool     `json:",omitempty"`
}

// Flags is a set of .NET enum words. It is written as one string with commas, and also read from an array.
type Flags []string

// MarshalJSON joins the words.
func (f Flags) MarshalJSON() ([]byte, error) { return json.Marshal(strings.Join(f, ",")) }

// UnmarshalJSON takes both forms.
func (f *Flags) UnmarshalJSON(text []byte) error {
	var joined string
	if json.Unmarshal(text, &joined) != nil {
		return json.Unmarshal(text, (*[]string)(f))
	}
	*f = strings.FieldsFunc(joined, func(r rune) bool { return r == ',' || r == ' ' })
	return nil
}

// SmugglerResult is the result of an export, an import or a restore.
type SmugglerResult struct {
	Documents                              DocumentCounts
	RevisionDocuments, Indexes, Identities Counts
	Tombstones                             Counts
	// Messages say what was left out or cannot be used.
	Messages []string
}

// Counts is how many entries of one kind were taken.
type Counts struct{ ReadCount, ErroredCount int }

// DocumentCounts is [Counts] for documents.
type DocumentCounts struct {
	Counts
	Attachments Counts
}
