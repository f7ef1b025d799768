package api

import "corvid/internal/jsondoc"

// The limits on what a database takes. Past one, the error is a [*LimitError] or a
// [*SyntaxError] that names it, and nothing is written.
const (
	MaxDocumentBytes    = 64 << 20
	MaxDocumentDepth    = jsondoc.MaxDepth
	MaxIDBytes          = 512
	MaxNameBytes        = 512 // of a collection or an attachment
	MaxAttachmentBytes  = 2 << 30
	MaxQueryBytes       = 1 << 20
	MaxQueryDepth       = 200
	MaxRetainedVersions = 10_000
)
