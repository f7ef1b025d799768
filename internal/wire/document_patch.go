package wire

import (
	"encoding/json"

	"corvid/api"
)

// PatchScript is a script and its arguments.
type PatchScript struct {
	Script string
	Values map[string]json.RawMessage `json:",omitempty"`
}

// DocumentPatch is the body of a patch by id.
type DocumentPatch struct {
	Patch          PatchScript
	PatchIfMissing PatchScript `json:",omitzero"`
}

// PatchStatus says what became of a patched document.
type PatchStatus string

// The statuses.
const (
	Patched              PatchStatus = "Patched"
	PatchNotModified     PatchStatus = "NotModified"
	PatchCreated         PatchStatus = "Created"
	PatchDocumentMissing PatchStatus = "DocumentDoesNotExist"
	PatchSkipped         PatchStatus = "Skipped"
)

// PatchStatuses says each of Corvid's in RavenDB's words.
var PatchStatuses = map[api.PatchStatus]PatchStatus{
	api.PatchChanged: Patched, api.PatchUnchanged: PatchNotModified, api.PatchCreated: PatchCreated,
	api.PatchMissing: PatchDocumentMissing, api.PatchSkipped: PatchSkipped,
}

// DocumentPatched is the reply to a patch by id.
type DocumentPatched struct {
	Status           PatchStatus
	ModifiedDocument json.RawMessage
	OriginalDocument json.RawMessage     `json:",omitempty"`
	Debug            *DocumentPatchDebug `json:",omitempty"`
	LastModified     string              `json:",omitempty"`
	ChangeVector     api.ChangeVector    `json:",omitempty"`
	Collection       string              `json:",omitempty"`
}

// DocumentPatchDebug has the lines that a script gave to output().
type DocumentPatchDebug struct{ Info []string }
