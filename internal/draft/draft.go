// Package draft reads and checks documents on their way into a database.
package draft

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// Draft is a document on its way into the database.
type Draft struct {
	// ID may ask for a generated id, as [api.Put.ID] does.
	ID         string
	Collection string
	// Body and Metadata are as in [api.Document].
	Body, Metadata []byte

	// The rest is read only by imports.
	Attachments  []api.Attachment
	LastModified time.Time
	ChangeVector api.ChangeVector
}

const metadataKey = "@metadata"

// MaxTextBytes bounds a document as it is written, with room for the indentation of the largest.
const MaxTextBytes = 2 * api.MaxDocumentBytes

// ErrTextTooLarge is a text past [MaxTextBytes].
var ErrTextTooLarge error = &api.LimitError{What: "the document", Limit: fmt.Sprintf("%d MiB", api.MaxDocumentBytes>>20)}

// Of splits a compact JSON object into body and metadata. It reads @id and @collection, and
// drops the members that a database maintains itself. Body may be the input.
func Of(object []byte) (Draft, error) {
	if kind := jsondoc.KindOf(object); kind != jsondoc.Object {
		return Draft{}, api.Errorf(api.ErrInvalid, "a document must be a JSON object, not %s", kind)
	}
	draft := Draft{Body: object}
	if start, value, sure := jsondoc.FindMetadata(object); sure && value == nil {
		return draft, nil
	} else if sure {
		draft.Body = withoutField(object, start, len(object)-1)
		err := draft.readMetadata(value)
		return draft, err
	}
	found, start := false, 1
	for field := range jsondoc.Members(object) {
		end := start + len(field.RawKey) + 1 + len(field.Value)
		if field.Is(metadataKey) {
			if found {
				return Draft{}, api.Errorf(api.ErrInvalid, "the document has %s twice", metadataKey)
			}
			found, draft.Body = true, withoutField(object, start, end)
			if err := draft.readMetadata(field.Value); err != nil {
				return Draft{}, err
			}
		}
		start = end + 1
	}
	return draft, nil
}

// withoutField copies an object without the field at [start, end) and one comma beside it.
func withoutField(object []byte, start, end int) []byte {
	if start > 1 {
		start--
	} else if object[end] == ',' {
		end++
	}
	rest := make([]byte, 0, len(object)-(end-start))
	return append(append(rest, object[:start]...), object[end:]...)
}

func (d *Draft) readMetadata(metadata []byte) error {
	if kind := jsondoc.KindOf(metadata); kind != jsondoc.Object && kind != jsondoc.Null {
		return api.Errorf(api.ErrInvalid, "%s must be an object, not %s", metadataKey, kind)
	}
	var own jsondoc.ObjectBuilder
	for field := range jsondoc.Members(metadata) {
		var err error
		switch string(jsondoc.TextBytes(field.RawKey)) {
		case "@id":
			d.ID, err = metadataText(field)
		case "@collection":
			d.Collection, err = metadataText(field)
		case "@change-vector", "@last-modified", "@flags", "@etag", "@index-score", "@attachments", "@counters", "@timeseries":
		default:
			own.AddMember(field)
		}
		if err != nil {
			return err
		}
	}
	if !own.Empty() {
		d.Metadata = own.Bytes()
	}
	return nil
}

func metadataText(field jsondoc.Member) (string, error) {
	if kind := jsondoc.KindOf(field.Value); kind != jsondoc.String && kind != jsondoc.Null {
		return "", api.Errorf(api.ErrInvalid, "%s.%s must be a string, not %s", metadataKey, field.Key(), kind)
	}
	return jsondoc.Text(field.Value), nil
}

// Validate checks a draft against the limits.
func (d Draft) Validate() error {
	if err := CheckName("the id", d.ID); err != nil {
		return err
	}
	if err := CheckName("the collection name", d.Collection); err != nil {
		return err
	}
	if strings.EqualFold(d.Collection, api.AllDocuments) {
		return api.Errorf(api.ErrInvalid, "%s stands for all collections, and cannot hold a document", api.AllDocuments)
	}
	if len(d.Body)+len(d.Metadata) > api.MaxDocumentBytes {
		return &api.LimitError{What: fmt.Sprintf("document %q", d.ID), Limit: fmt.Sprintf("%d MiB", api.MaxDocumentBytes>>20)}
	}
	for _, attachment := range d.Attachments {
		if err := CheckAttachmentName(attachment.Name); err != nil {
			return err
		}
	}
	return nil
}

// CheckName checks a name against the limit. It is for ids too, which have the same limit.
func CheckName(what, name string) error {
	const limit = min(api.MaxIDBytes, api.MaxNameBytes)
	if len(name) > limit {
		return &api.LimitError{What: fmt.Sprintf("%s %.40q… (%d bytes)", what, name, len(name)), Limit: fmt.Sprintf("%d bytes", limit)}
	}
	if !utf8.ValidString(name) {
		return api.Errorf(api.ErrInvalid, "%s %q is not valid UTF-8", what, name)
	}
	return nil
}

// Normalize is [jsondoc.Normalize] with a fault as an [*api.SyntaxError], which has its line.
func Normalize(typed []byte) ([]byte, error) {
	compact, err := jsondoc.Normalize(typed)
	if fault, ok := errors.AsType[*jsondoc.Error](err); ok {
		return nil, &api.SyntaxError{Position: api.PositionIn(typed, fault.Offset), Message: fault.Message}
	}
	return compact, err
}

// OfPut does a put's parsing, which needs no transaction.
func OfPut(put api.Put) (Draft, error) {
	if len(put.JSON) > MaxTextBytes {
		return Draft{}, ErrTextTooLarge
	}
	compact, err := Normalize(put.JSON)
	if err != nil {
		return Draft{}, err
	}
	draft, err := Of(compact)
	if err != nil {
		return Draft{}, err
	}
	draft.ID = put.ID
	if put.Collection != "" {
		draft.Collection = put.Collection
	}
	if err := (Draft{Collection: put.DefaultCollection}).Validate(); err != nil {
		return Draft{}, err
	}
	return draft, draft.Validate()
}

// CheckAttachmentName also refuses an empty one.
func CheckAttachmentName(name string) error {
	if strings.TrimSpace(name) == "" {
		return api.Errorf(api.ErrInvalid, "an attachment needs a name")
	}
	return CheckName("the attachment name", name)
}

// CheckAttachmentSize lets a size that is known beforehand be refused before any content is read.
func CheckAttachmentSize(size int64) error {
	if size > api.MaxAttachmentBytes {
		return &api.LimitError{What: "the attachment", Limit: fmt.Sprintf("%d GiB", api.MaxAttachmentBytes>>30)}
	}
	return nil
}
