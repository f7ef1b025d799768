package raven

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func documentRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/docs", Need: route.Read, Handle: getDocuments},
		// Read, because clients post long lists of ids. To store, the caller's database must take writes.
		{Method: http.MethodPost, Path: "~/docs", Need: route.Read, Handle: postDocuments},
		{Method: http.MethodHead, Path: "~/docs", Need: route.Read, Handle: headDocument},
		{Method: http.MethodPut, Path: "~/docs", Need: route.Write, Handle: putDocument},
		{Method: http.MethodDelete, Path: "~/docs", Need: route.Write, Handle: deleteDocument},
		{Method: http.MethodPatch, Path: "~/docs", Need: route.Write, Handle: patchDocument},
		{Method: http.MethodPost, Path: "~/bulk_docs", Need: route.Write, Streamed: true, Handle: serveBatch},
		{Method: http.MethodGet, Path: "~/streams/docs", Need: route.Read, Handle: streamDocuments},
		{Method: http.MethodGet, Path: "~/collections/docs", Need: route.Read, Handle: listCollection},
		{Method: http.MethodGet, Path: "~/studio/collections/preview", Need: route.Read, Handle: previewCollection},
		{Method: http.MethodPost, Path: "~/multi_get", Need: route.Read, Handle: serveMultiGet},
	}
}

func getDocuments(c *route.Call) error {
	p := paramsOf(c)
	if p.has("id") {
		return loadDocuments(c, p, p.all("id"))
	}
	return listDocuments(c, p, "")
}

// postDocuments loads what a client lists as {Ids: […]}, and stores any other body as a document.
func postDocuments(c *route.Call) error {
	p := paramsOf(c)
	body, err := io.ReadAll(c.Request.Body)
	if err != nil {
		return err
	} else if len(bytes.TrimSpace(body)) == 0 {
		return api.Errorf(api.ErrInvalid, "the request has no body: send a document, or {\"Ids\": […]} to load some")
	}
	compact, _ := jsondoc.Normalize(body) // the put says what is wrong with it
	if ids, isLoad := postedIDs(compact); isLoad && !p.has("id") {
		return loadDocuments(c, p, ids)
	}
	id := cmp.Or(p.text("id"), jsondoc.Text(jsondoc.Get(compact, "@metadata", "@id")))
	return storeDocument(c, api.Put{ID: id, JSON: body, Collection: p.text("collection"), DefaultCollection: api.CollectionOfID(id)})
}

func postedIDs(body []byte) (ids []string, isLoad bool) {
	for member := range jsondoc.Members(body) {
		isLoad = jsondoc.Len(body) == 1 && strings.EqualFold(member.Key(), "Ids") &&
			jsondoc.KindOf(member.Value) == jsondoc.Array && json.Unmarshal(member.Value, &ids) == nil
		break
	}
	return ids, isLoad
}

func putDocument(c *route.Call) error {
	p := paramsOf(c)
	id := p.required("id")
	body, err := io.ReadAll(io.LimitReader(c.Request.Body, draft.MaxTextBytes+1))
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	return storeDocument(c, api.Put{ID: id, JSON: body})
}

func storeDocument(c *route.Call, put api.Put) error {
	put.Expect = expectationOf(c)
	result, err := c.DB.Put(c.Context(), put)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusCreated, wire.DocumentStored{ID: result.ID, ChangeVector: result.ChangeVector})
}

func headDocument(c *route.Call) error {
	p := paramsOf(c)
	id := p.required("id")
	if p.err != nil {
		return p.err
	}
	doc, err := c.DB.Get(c.Context(), id)
	if err == nil {
		unmodified(c, string(doc.ChangeVector))
	}
	return orNotFound(c, err)
}

func deleteDocument(c *route.Call) error {
	p := paramsOf(c)
	del := api.Delete{ID: p.required("id"), Expect: expectationOf(c)}
	if p.err != nil {
		return p.err
	}
	_, err := c.DB.Delete(c.Context(), del)
	return deleted(c, err)
}
