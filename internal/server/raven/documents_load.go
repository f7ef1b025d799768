package raven

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/include"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

var unsupportedIncludes = map[string]string{
	"counter": "counters", "cmpxchg": "compare-exchange values",
	"timeseries": "time series", "timeseriestime": "time series", "timeseriescount": "time series",
}

func loadDocuments(c *route.Call, p *params, ids []string) error {
	metadataOnly, before := p.flag("metadataOnly"), p.moment("revisionsBefore")
	if p.err != nil {
		return p.err
	}
	for name, feature := range unsupportedIncludes {
		if p.has(name) {
			return wire.Unsupported(feature)
		}
	}
	docs, err := loadWithIncludes(c.Context(), c.DB, ids, parsePaths(p.all("include")))
	if err != nil {
		return err
	} else if len(ids) == 1 && docs[0] == nil {
		c.WriteHeader(http.StatusNotFound)
		return nil
	}
	revisions := revisionIncludes{paths: parsePaths(p.all("revisions")), before: before}
	if err := revisions.add(c.Context(), c.DB, docs[:len(ids)]...); err != nil || unmodified(c, tagOfDocuments(slices.Concat(docs, revisions.found))) {
		return err
	}
	reply := wire.Documents{Results: make([]json.RawMessage, len(ids)), Includes: map[string]json.RawMessage{}, RevisionIncludes: revisions.reply}
	for i, doc := range docs {
		if doc != nil && i < len(ids) {
			reply.Results[i] = appendDocument(nil, *doc, metadataOnly)
		} else if doc != nil {
			reply.Includes[doc.ID] = includedJSON(*doc)
		}
	}
	return route.Reply(c, http.StatusOK, reply)
}

func parsePaths(texts []string) (paths []include.Path) {
	for _, text := range texts {
		paths = append(paths, include.Parse(text))
	}
	return paths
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

// loadWithIncludes returns the documents asked for and then those that they refer to, all as of one
// moment: it loads both together until the references have not changed meanwhile.
func loadWithIncludes(ctx context.Context, db api.Reader, ids []string, paths []include.Path) ([]*api.Document, error) {
	var loaded []string
	var conflicted []*api.Document
	for {
		docs, err := db.GetMany(ctx, slices.Concat(ids, loaded))
		if open, ok := errors.AsType[*api.ConflictError](err); ok && !slices.ContainsFunc(ids, sameID(open.Conflict.ID)) {
			if at := slices.IndexFunc(loaded, sameID(open.Conflict.ID)); at >= 0 {
				loaded = slices.Delete(loaded, at, at+1)
				conflicted = append(conflicted, &api.Document{ID: open.Conflict.ID, ChangeVector: open.Conflict.Vector, Conflicted: true})
				continue
			}
		}
		if err != nil {
			return nil, err
		}
		wanted := referencesOf(docs[:len(ids)], paths)
		for _, doc := range conflicted {
			wanted = slices.DeleteFunc(wanted, sameID(doc.ID))
		}
		if slices.Equal(wanted, loaded) {
			return append(docs, conflicted...), nil
		}
		loaded = wanted
	}
}

func referencesOf(docs []*api.Document, paths []include.Path) (ids []string) {
	for _, path := range paths {
		for _, doc := range docs {
			if doc == nil {
				continue
			}
			text := []byte(doc.Body)
			if path.InMetadata() {
				text = doc.JSON()
			}
			for id := range path.IDs(text) {
				ids = append(ids, strings.ToLower(id))
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func sameID(id string) func(string) bool {
	return func(other string) bool { return strings.EqualFold(id, other) }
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
