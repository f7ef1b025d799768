package dump

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// The words of @flags, but for HasAttachments, which a document adds itself.
const (
	HasRevisions   = "HasRevisions"
	Revision       = "Revision"
	DeleteRevision = "DeleteRevision"
	// IndexOutput marks what a reduce wrote, which RavenDB builds again rather than imports.
	IndexOutput = "Artificial, FromIndex"
)

// ReservedKey marks an attachment's header. In a document's own metadata it is left out.
const ReservedKey = "@export-type"

// maxRemembered bounds the memory for hashes. Content that is written twice only costs room.
const maxRemembered = 1 << 18

// Document writes a document or a revision, after the content that the section still lacks for it.
func (w *Writer) Document(doc api.Document, flags ...string) error {
	for _, attachment := range doc.Attachments {
		if err := w.stream(doc, attachment, slices.Contains(flags, Revision)); err != nil {
			return err
		}
	}
	if jsondoc.Get(doc.Metadata, ReservedKey) != nil {
		doc.Metadata = jsondoc.Without(doc.Metadata, func(name string) bool { return name == ReservedKey })
	}
	w.line = doc.AppendJSON(w.line[:0])
	switch words := strings.Join(flags, ", "); {
	case words == "":
	case len(doc.Attachments) > 0 || doc.Conflicted || doc.HasRevisions:
		const afterOwnFlags = `","@change-vector":`
		w.line = slices.Insert(w.line, bytes.LastIndex(w.line, []byte(afterOwnFlags)), []byte(", "+words)...)
	default:
		w.line = slices.Insert(w.line, len(w.line)-len("}}"), []byte(`,"@flags":"`+words+`"`)...)
	}
	return w.entry(w.line)
}

func (w *Writer) stream(doc api.Document, attachment api.Attachment, revision bool) error {
	if w.streamed[attachment.Hash] {
		return nil
	}
	if len(w.streamed) == maxRemembered {
		clear(w.streamed)
	}
	w.streamed[attachment.Hash] = true

	owner := "d"
	if revision {
		owner = "r|" + string(doc.ChangeVector)
	}
	var header jsondoc.ObjectBuilder
	header.Add("@metadata", []byte(`{"`+ReservedKey+`":"Attachment"}`))
	header.AddText("Hash", attachment.Hash)
	header.Add("Size", strconv.AppendInt(nil, attachment.Size, 10))
	header.AddText("Tag", strings.ToLower(doc.ID)+"|"+owner+"|"+strings.ToLower(attachment.Name)+"|"+attachment.Hash+"|"+strings.ToLower(attachment.ContentType))
	if err := w.entry(header.Bytes()); err != nil {
		return err
	}
	return w.content(w.out, attachment)
}
