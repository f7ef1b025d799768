package source

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/jsonstream"
)

var errNotCouch = errors.New("not CouchDB's output")

// isCouch wants rows of CouchDB's shape, because an ordinary document may have rows too.
func isCouch(head []byte) bool {
	s := jsonstream.New(bytes.NewReader(head))
	counted, listed := false, false
	err := s.Object(func(name string) error {
		switch name {
		case "total_rows", "offset", "update_seq":
			counted = counted || name == "total_rows"
			_, _, err := s.Value()
			return err
		case "rows":
			listed = true
			return s.Array(func() error {
				row, _, err := s.Value()
				if err != nil {
					return err
				}
				has := func(name string) bool { return jsondoc.Get(row, name) != nil }
				if has("key") && (has("value") || has("error")) && (counted || has("id")) || jsondoc.Get(row, "doc", "_id") != nil {
					return errFound
				}
				return errNotCouch
			})
		default:
			return errNotCouch
		}
	})
	// The head may end before the first row does.
	return errors.Is(err, errFound) || counted && listed && (err == nil || errors.Is(err, api.ErrDamaged))
}

// readCouch also takes several pages of output, joined together.
func readCouch(f *File, emit Emit) error {
	s := f.jsonText()
	member := func(name string) error {
		if name == "rows" {
			return s.Array(func() error { return f.couchRow(s, emit) })
		}
		value, at, err := s.Value()
		if err == nil && name == "error" {
			return api.Errorf(api.ErrDamaged, "the rows end at %s with CouchDB's error %.200s", at, value)
		}
		return err
	}
	for {
		if more, err := s.More(); !more {
			return err
		}
		if err := s.Object(member); err != nil {
			return err
		}
	}
}

func (f *File) couchRow(s *jsonstream.Stream, emit Emit) error {
	row, at, err := s.Value()
	if err != nil {
		return err
	}
	doc, value := jsondoc.Get(row, "doc"), jsondoc.Get(row, "value")
	if jsondoc.KindOf(doc) != jsondoc.Object && jsondoc.Get(value, "_id") != nil {
		doc = value
	}
	onlyRevision := jsondoc.Get(value, "rev") != nil && textOf(row, "id") == textOf(row, "key")
	switch {
	case jsondoc.Get(row, "error") != nil:
		return emit(unsupported("rows that CouchDB did not find", 1))
	case onlyRevision && string(jsondoc.Get(value, "deleted")) == "true", string(jsondoc.Get(doc, "_deleted")) == "true":
		return emit(unsupported("deleted documents", 1))
	case strings.HasPrefix(textOf(doc, "_id"), "_design/"):
		return emit(unsupported("design documents", 1))
	case jsondoc.KindOf(doc) == jsondoc.Object:
		return f.couchDocument(doc, at, emit)
	case onlyRevision && jsondoc.Len(value) == 1:
		return invalidAt(at, "these rows hold no documents; fetch them again with _all_docs?include_docs=true")
	default:
		// One document may emit many rows, so its id cannot be theirs.
		f.note("rows without a document are stored as they are; a view fetched with include_docs=true gives the documents")
		return emit(valueEntry(row, at))
	}
}

func (f *File) couchDocument(doc []byte, at api.Position, emit Emit) error {
	entry := Entry{Kind: Attached, At: at}
	bookkeeping := []string{"_rev", "_revisions", "_revs_info", "_conflicts", "_deleted_conflicts", "_local_seq", "_attachments"}
	if f.req.IDField == "" {
		entry.ID, bookkeeping = textOf(doc, "_id"), append(bookkeeping, "_id")
		if err := CheckID("_id", entry.ID); err != nil {
			return emit(badRow(at, err.Error()))
		}
	}
	entry.JSON = without(doc, bookkeeping...)
	stubs := 0
	for attachment := range jsondoc.Members(jsondoc.Get(doc, "_attachments")) {
		data := jsondoc.Get(attachment.Value, "data")
		if data == nil {
			stubs++
			continue
		}
		content, err := base64.StdEncoding.DecodeString(jsondoc.Text(data))
		if err != nil {
			return emit(badRow(at, fmt.Sprintf("the attachment %.60q is not valid base64", attachment.Key())))
		}
		entry.Contents = append(entry.Contents, bytes.NewReader(content))
		entry.Attachments = append(entry.Attachments, api.Attachment{Name: attachment.Key(), ContentType: textOf(attachment.Value, "content_type")})
	}
	if err := emit(entry); err != nil || stubs == 0 {
		return err
	}
	return emit(unsupported("attachments without content", stubs))
}
