package api

import "encoding/json"

// DocumentPatch changes one document within a [Batch], by either Script or Commands. A fault in it,
// or on the document, is a [*PatchError] and fails the batch.
type DocumentPatch struct {
	ID     string
	Expect Expectation
	// SkipOnMismatch makes a failed Expect [PatchSkipped], instead of an error.
	SkipOnMismatch bool

	Script Script
	// Commands is as in [PatchRequest].
	Commands string

	// If there is no such document, CreateIfMissing is stored as it is, or else IfMissing runs on an empty one.
	CreateIfMissing []byte
	IfMissing       Script

	// ReturnDocuments fills [PatchOutcome.Before] and [PatchOutcome.After].
	ReturnDocuments bool
}

// Script is the body of a JavaScript function whose `this` is a document.
type Script struct {
	Text string
	// Args are JSON values, which the text reads as args.name or $name.
	Args map[string]json.RawMessage
}

// PatchStatus says what became of the document of a [DocumentPatch].
type PatchStatus string

// The statuses.
const (
	PatchChanged   PatchStatus = "changed"
	PatchUnchanged PatchStatus = "unchanged"
	PatchCreated   PatchStatus = "created"
	PatchMissing   PatchStatus = "missing"
	PatchSkipped   PatchStatus = "skipped"
)

// PatchOutcome is what a [DocumentPatch] did.
type PatchOutcome struct {
	Status PatchStatus
	// Before and After are nil where there is no document.
	Before, After *Document
	// Output has the lines that the script gave to output().
	Output []string
}
