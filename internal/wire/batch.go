package wire

import (
	"encoding/json"

	"corvid/api"
)

// CommandType names a command of a batch or a bulk insert.
type CommandType string

// The commands that Corvid carries out.
const (
	CommandPut              CommandType = "PUT"
	CommandDelete           CommandType = "DELETE"
	CommandPatch            CommandType = "PATCH"
	CommandBatchPatch       CommandType = "BatchPATCH"
	CommandJSONPatch        CommandType = "JsonPatch"
	CommandAttachmentPut    CommandType = "AttachmentPUT"
	CommandAttachmentDelete CommandType = "AttachmentDELETE"
	CommandAttachmentMove   CommandType = "AttachmentMOVE"
	CommandAttachmentCopy   CommandType = "AttachmentCOPY"
	CommandForceRevision    CommandType = "ForceRevisionCreation"
	CommandHeartBeat        CommandType = "HeartBeat"
)

// Batch is one transaction.
type Batch struct {
	Commands        []Command
	TransactionMode string `json:",omitempty"`
}

// CommandTarget is a document, and the version that it must be in.
type CommandTarget struct {
	ID string `json:"Id"`
	// ChangeVector is nil for no check, and empty for a document that must not exist.
	ChangeVector *api.ChangeVector `json:",omitempty"`
}

// Expectation is the target's check.
func (t CommandTarget) Expectation() api.Expectation {
	if t.ChangeVector == nil {
		return api.Expectation{}
	}
	return api.IfMatch(*t.ChangeVector)
}

// Command has the fields of every [CommandType].
type Command struct {
	Type CommandType
	CommandTarget
	Document                      json.RawMessage `json:",omitempty"`
	ForceRevisionCreationStrategy string          `json:",omitempty"`
	IDPrefixed                    bool            `json:"IdPrefixed,omitempty"`

	IDs             []CommandTarget `json:"Ids,omitempty"`
	Patch           PatchScript     `json:",omitzero"`
	PatchIfMissing  PatchScript     `json:",omitzero"`
	CreateIfMissing json.RawMessage `json:",omitempty"`
	JSONPatch       JSONPatch       `json:"JsonPatch,omitzero"`
	ReturnDocument  bool            `json:",omitempty"`

	Name            string `json:",omitempty"`
	ContentType     string `json:",omitempty"`
	DestinationID   string `json:"DestinationId,omitempty"`
	DestinationName string `json:",omitempty"`
	// ContentLength counts the bytes that follow an attachment's command in a bulk insert.
	ContentLength int64 `json:",omitempty"`
}

// JSONPatch has an array of RFC 6902 operations.
type JSONPatch struct{ Operations json.RawMessage }

// BatchResults has a result for each command, in order.
type BatchResults struct{ Results []CommandResult }

// CommandResult has the fields of every [CommandType]. Clients copy all of a put's into the document's metadata.
type CommandResult struct {
	Type CommandType

	MetaID           string           `json:"@id,omitempty"`
	MetaCollection   string           `json:"@collection,omitempty"`
	MetaChangeVector api.ChangeVector `json:"@change-vector,omitempty"`
	MetaLastModified string           `json:"@last-modified,omitempty"`
	MetaFlags        string           `json:"@flags,omitempty"`
	RevisionCreated  *bool            `json:",omitempty"`

	ID           string           `json:"Id,omitempty"`
	ChangeVector api.ChangeVector `json:",omitempty"`
	Deleted      *bool            `json:",omitempty"`

	PatchStatus      PatchStatus     `json:",omitempty"`
	LastModified     string          `json:",omitempty"`
	ModifiedDocument json.RawMessage `json:",omitempty"`

	Name                            string           `json:",omitempty"`
	Hash                            string           `json:",omitempty"`
	ContentType                     *string          `json:",omitempty"`
	Size                            *int64           `json:",omitempty"`
	DocumentChangeVector            api.ChangeVector `json:",omitempty"`
	DestinationID                   string           `json:"DestinationId,omitempty"`
	DestinationName                 string           `json:",omitempty"`
	DestinationDocumentChangeVector api.ChangeVector `json:",omitempty"`
}

// BulkInsertResult counts the commands that a bulk insert carried out.
type BulkInsertResult struct{ Total int }
