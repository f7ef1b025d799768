package engine

import (
	"corvid/api"
	"corvid/internal/draft"
)

// Draft is a document on its way into the database.
type Draft = draft.Draft

// DraftOf splits a compact JSON object into body and metadata.
func DraftOf(object []byte) (Draft, error) { return draft.Of(object) }

// DraftOfPut does a put's parsing, which needs no transaction.
func DraftOfPut(put api.Put) (Draft, error) { return draft.OfPut(put) }

var checkName, checkAttachmentName = draft.CheckName, draft.CheckAttachmentName
