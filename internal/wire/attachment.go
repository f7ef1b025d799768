package wire

import "corvid/api"

// The headers that come with an attachment's content.
const (
	AttachmentHashHeader = "Attachment-Hash"
	AttachmentSizeHeader = "Attachment-Size"
)

// AttachmentStored is the reply to an upload.
type AttachmentStored struct {
	api.Attachment
	ChangeVector api.ChangeVector
	DocumentID   string `json:"DocumentId"`
}

// AttachmentSource is the body of a request for an attachment. Type is "Document" or "Revision".
type AttachmentSource struct {
	Type         string
	ChangeVector api.ChangeVector
}
