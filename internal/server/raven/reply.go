package raven

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
)

func replyEmpty(c *route.Call, status int) error {
	c.WriteHeader(status)
	return nil
}

// deleted answers a delete, for which it is no error that there was nothing.
func deleted(c *route.Call, err error) error {
	if err != nil && !errors.Is(err, api.ErrNotFound) {
		return err
	}
	return replyEmpty(c, http.StatusNoContent)
}

// orNotFound answers [api.ErrNotFound] with a bare 404, which clients take for null.
func orNotFound(c *route.Call, err error) error {
	if errors.Is(err, api.ErrNotFound) {
		return replyEmpty(c, http.StatusNotFound)
	}
	return err
}

func replyList[Item any](c *route.Call, items []Item) error {
	return route.Reply(c, http.StatusOK, struct{ Results []Item }{append([]Item{}, items...)})
}

func metadataTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(api.TimeLayout)
}

func documentOrNull(doc *api.Document) json.RawMessage {
	if doc == nil {
		return nil
	}
	return appendDocument(nil, *doc, false)
}

// appendDocument writes no @collection for a document that has none, as RavenDB does.
func appendDocument(dst []byte, doc api.Document, metadataOnly bool) []byte {
	if metadataOnly {
		doc.Body = nil
	}
	start := len(dst)
	if dst = doc.AppendJSON(dst); doc.Collection != api.EmptyCollection {
		return dst
	}
	// The first one after the body is the metadata's own.
	member := []byte(`"@collection":"` + api.EmptyCollection + `",`)
	start += len(doc.Body)
	start += bytes.Index(dst[start:], member)
	return slices.Delete(dst, start, start+len(member))
}

// includedJSON only marks a document in conflict, so that a session does not take one side for the document.
func includedJSON(doc api.Document) json.RawMessage {
	if !doc.Conflicted {
		return appendDocument(nil, doc, false)
	}
	var marker, metadata jsondoc.ObjectBuilder
	metadata.AddText("@id", doc.ID)
	metadata.AddText("@change-vector", string(doc.ChangeVector))
	metadata.Add("@conflict", []byte("true"))
	marker.Add(metadataMember, metadata.Bytes())
	return marker.Bytes()
}
