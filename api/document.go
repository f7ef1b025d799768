package api

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"corvid/internal/jsondoc"
)

// Etag numbers the writes to one database. A later write has a larger etag.
type Etag uint64

// ChangeVector identifies a version of a document across nodes, as "A:84-dbid" entries
// joined by a comma and a space.
type ChangeVector string

// Collections with a meaning of their own.
const (
	// EmptyCollection holds the documents that name no collection.
	EmptyCollection = "@empty"
	// HiLoCollection holds the state of HiLo ranges.
	HiLoCollection = "@hilo"
	// AllDocuments stands for every collection at once.
	AllDocuments = "@all_docs"
)

// TimeLayout is how metadata spells a time, always in UTC.
const TimeLayout = "2006-01-02T15:04:05.0000000Z"

// Document is one version of a document.
type Document struct {
	ID         string
	Collection string
	// Body is a compact JSON object without @metadata, byte for byte as it was stored.
	Body json.RawMessage `json:",omitempty"`
	// Metadata is a compact JSON object of the @metadata members that the database does not
	// maintain itself. It is empty when there are none.
	Metadata     json.RawMessage `json:",omitempty"`
	Attachments  []Attachment
	Etag         Etag
	ChangeVector ChangeVector
	LastModified time.Time
	// Deleted marks a tombstone, which has no body.
	Deleted bool
	// Conflicted marks the side of an open conflict that listings and queries show. See [Resolver].
	Conflicted bool `json:",omitempty"`
	// HasRevisions says that a [Reviser] lists some. Only a [Reader] sets it.
	HasRevisions bool `json:",omitempty"`
}

// JSON returns the document as one line of JSON with all of its metadata, @metadata last.
func (d Document) JSON() []byte {
	return d.AppendJSON(make([]byte, 0, len(d.Body)+len(d.Metadata)+256))
}

// AppendJSON appends what [Document.JSON] returns.
func (d Document) AppendJSON(dst []byte) []byte {
	dst = d.appendOwnParts(dst)
	if len(d.Attachments) > 0 {
		dst = append(dst, `,"@attachments":[`...)
		for i, attachment := range d.Attachments {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = attachment.appendJSON(dst)
		}
		dst = append(dst, ']')
	}
	if flags := d.flags(); flags != nil {
		dst = jsondoc.AppendString(append(dst, `,"@flags":`...), strings.Join(flags, ", "))
	}
	dst = jsondoc.AppendString(append(dst, `,"@change-vector":`...), string(d.ChangeVector))
	dst = jsondoc.AppendString(append(dst, `,"@id":`...), d.ID)
	return append(appendTime(append(dst, `,"@last-modified":"`...), d.LastModified.UTC()), `"}}`...)
}

// appendTime writes [TimeLayout] by way of RFC 3339, for which package time has a much quicker path.
func appendTime(dst []byte, t time.Time) []byte {
	dst = t.AppendFormat(dst, time.RFC3339)
	point := len(dst) - 1
	dst = strconv.AppendInt(dst[:point], int64(1e7+t.Nanosecond()/100), 10)
	dst[point] = '.'
	return append(dst, 'Z')
}

func (d Document) flags() (flags []string) {
	if len(d.Attachments) > 0 {
		flags = append(flags, "HasAttachments")
	}
	if d.HasRevisions {
		flags = append(flags, "HasRevisions")
	}
	if d.Conflicted {
		flags = append(flags, "Conflicted")
	}
	return flags
}

// EditableJSON returns the parts that a [Put] can change: the body, then @metadata with the
// collection and the document's own members.
func (d Document) EditableJSON() []byte {
	return append(d.appendOwnParts(nil), "}}"...)
}

// appendOwnParts leaves both the document and its @metadata open.
func (d Document) appendOwnParts(dst []byte) []byte {
	dst = append(dst, '{')
	if members := jsondoc.Inner(d.Body); len(members) > 0 {
		dst = append(append(dst, members...), ',')
	}
	dst = jsondoc.AppendString(append(dst, `"@metadata":{"@collection":`...), d.Collection)
	if members := jsondoc.Inner(d.Metadata); len(members) > 0 {
		dst = append(append(dst, ','), members...)
	}
	return dst
}

// Attachment describes a file attached to a document. Names ignore case.
type Attachment struct {
	Name string
	// Hash is the content's BLAKE2b-256 digest in base64.
	Hash        string
	ContentType string
	Size        int64
}

func (a Attachment) appendJSON(dst []byte) []byte {
	dst = jsondoc.AppendString(append(dst, `{"Name":`...), a.Name)
	dst = jsondoc.AppendString(append(dst, `,"Hash":`...), a.Hash)
	dst = jsondoc.AppendString(append(dst, `,"ContentType":`...), a.ContentType)
	dst = strconv.AppendInt(append(dst, `,"Size":`...), a.Size, 10)
	return append(dst, '}')
}
