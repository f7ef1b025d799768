package raven

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
)

// documentOf reads compact JSON, and shares no memory with it.
func documentOf(text []byte) (api.Document, error) {
	doc, err := draft.Document(text)
	if err != nil {
		return doc, unreadable(err)
	}
	doc.Etag = etagOf(doc.ChangeVector)
	return doc, nil
}

// storedJSON names no collection for a document that has none, since RavenDB would keep the word.
func storedJSON(doc api.Document) []byte {
	if doc.Collection != api.EmptyCollection {
		return doc.EditableJSON()
	}
	var object jsondoc.ObjectBuilder
	for member := range jsondoc.Members(doc.Body) {
		object.AddMember(member)
	}
	object.Add("@metadata", []byte(cmp.Or(string(doc.Metadata), "{}")))
	return object.Bytes()
}

// documentOrNil reads a member of a decoded reply.
func documentOrNil(text []byte) (*api.Document, error) {
	if len(text) == 0 || string(text) == "null" {
		return nil, nil
	}
	compact, err := jsondoc.Normalize(text)
	if err != nil {
		return nil, unreadable(err)
	}
	doc, err := documentOf(compact)
	return &doc, err
}

func (d *database) eachDocument(ctx context.Context, request transport.Request, each func(api.Document) error) (rest []byte, err error) {
	return d.eachResult(ctx, request, func(result []byte) error {
		doc, err := documentOf(result)
		if err != nil {
			return err
		}
		return each(doc)
	})
}

// found reads a reply that has a document or null for each of count things asked for.
func (d *database) found(ctx context.Context, request transport.Request, count int) (docs []*api.Document, err error) {
	_, err = d.eachResult(ctx, request, func(result []byte) error {
		doc, err := documentOrNil(result)
		docs = append(docs, doc)
		return err
	})
	if isAbsent(err) && count == 1 {
		return []*api.Document{nil}, nil
	}
	return docs, err
}

func noDocument(id string) error { return api.Errorf(api.ErrNotFound, "document %q not found", id) }

func (d *database) Get(ctx context.Context, id string) (api.Document, error) {
	docs, err := d.GetMany(ctx, []string{id})
	if err != nil {
		return api.Document{}, err
	} else if docs[0] == nil {
		return api.Document{}, noDocument(id)
	}
	return *docs[0], nil
}

func (d *database) GetMany(ctx context.Context, ids []string) ([]*api.Document, error) {
	known, err := d.load(ctx, ids, false)
	if err != nil {
		return nil, err
	}
	docs := make([]*api.Document, len(ids))
	for i, id := range ids {
		if doc := known[fold(id)]; doc != nil {
			docs[i] = new(*doc)
		}
	}
	return docs, nil
}

// load gives the documents that exist, by folded id.
func (d *database) load(ctx context.Context, ids []string, metadataOnly bool) (map[string]*api.Document, error) {
	known := map[string]*api.Document{}
	if ids = askable(ids); len(ids) == 0 {
		return known, nil
	}
	docs, err := d.found(ctx, read(http.MethodPost, "/docs", wire.DocumentIDs{IDs: ids}, "metadataOnly", strconv.FormatBool(metadataOnly)), len(ids))
	for _, doc := range docs {
		if doc != nil {
			known[fold(doc.ID)] = doc
		}
	}
	return known, err
}

// loadForWriting has a stand-in for a document in conflict, since a write may resolve it.
func (d *database) loadForWriting(ctx context.Context, ids []string, metadataOnly bool) (map[string]*api.Document, error) {
	known, err := d.load(ctx, ids, metadataOnly)
	if !errors.Is(err, api.ErrConflict) {
		return known, err
	}
	known = map[string]*api.Document{}
	for _, id := range ids {
		one, err := d.load(ctx, []string{id}, metadataOnly)
		if open, ok := errors.AsType[*api.ConflictError](err); ok {
			known[fold(id)] = standIn(open.Conflict)
		} else if err != nil {
			return nil, err
		} else {
			known[fold(id)] = one[fold(id)]
		}
	}
	return known, nil
}

func (d *database) ListByPrefix(ctx context.Context, req api.PrefixRequest) (docs []api.Document, err error) {
	request := get("/docs", "matches", req.Matches, "exclude", req.Exclude, "startAfter", req.StartAfter, "start", decimal(req.Skip), "pageSize", pageSize(req.Limit))
	request.Query.Set("startsWith", req.Prefix)
	_, err = d.eachDocument(ctx, request, func(doc api.Document) error {
		docs = append(docs, doc)
		return nil
	})
	return docs, err
}

func isAllDocuments(collection string) bool {
	return collection == "" || strings.EqualFold(collection, api.AllDocuments)
}

func (d *database) ListLatest(ctx context.Context, req api.LatestRequest, each func(api.Document) error) error {
	request := get("/streams/docs", "start", decimal(req.Skip), "pageSize", pageSize(req.Limit))
	if !isAllDocuments(req.Collection) {
		request.Path = "/collections/docs"
		request.Query.Set("name", req.Collection)
	}
	_, err := d.eachDocument(ctx, request, each)
	return err
}
