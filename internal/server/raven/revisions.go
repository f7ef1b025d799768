package raven

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"slices"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func revisionRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/revisions", Need: route.Read, Handle: serveRevisions},
		{Method: http.MethodGet, Path: "~/revisions/count", Need: route.Read, Handle: countRevisions},
		{Method: http.MethodGet, Path: "~/revisions/bin", Need: route.Read, Handle: serveRevisionsBin},
		{Method: http.MethodGet, Path: "~/revisions/config", Need: route.Read, Handle: serveRevisionsConfiguration},
		{Method: http.MethodPost, Path: "~/admin/revisions/config", Need: route.Manage, Handle: configureRevisions},
	}
}

// revisionJSON adds the flag by which clients tell a revision, or a delete, from a document.
func revisionJSON(revision api.Document, metadataOnly bool) json.RawMessage {
	flag := ", Revision"
	if revision.HasRevisions = true; revision.Deleted {
		flag = ", DeleteRevision"
	}
	text := appendDocument(nil, revision, metadataOnly)
	return slices.Insert(text, bytes.LastIndex(text, []byte(`","@change-vector":`)), []byte(flag)...)
}

func replyRevisions(c *route.Call, revisions []api.Document, total int, metadataOnly bool) error {
	reply := wire.Revisions{Results: []json.RawMessage{}, TotalResults: total}
	for _, revision := range revisions {
		reply.Results = append(reply.Results, revisionJSON(revision, metadataOnly))
	}
	return route.Reply(c, http.StatusOK, reply)
}

// revisionPaging tells a page of size zero, which is empty, from a limit of zero, which is none.
func revisionPaging(p *params) (skip, limit int, empty bool) {
	size := p.number("pageSize", -1)
	if size == 0 {
		return 0, 1, true
	}
	return p.number("start", 0), max(size, 0), false
}

func serveRevisions(c *route.Call) error {
	p := paramsOf(c)
	if p.has("changeVector") {
		return serveRevisionsByVector(c, p)
	}
	req, metadataOnly := api.RevisionsRequest{ID: p.required("id"), Until: p.moment("before")}, p.flag("metadataOnly")
	var empty bool
	if req.Skip, req.Limit, empty = revisionPaging(p); !req.Until.IsZero() {
		req.Skip, req.Limit = 0, 1
	}
	if p.err != nil {
		return p.err
	}
	page, err := c.DB.Revisions(c.Context(), req)
	if err != nil {
		return err
	} else if empty {
		page.Revisions = nil
	}
	return replyRevisions(c, page.Revisions, page.Total, metadataOnly)
}

func serveRevisionsByVector(c *route.Call, p *params) error {
	var vectors []api.ChangeVector
	for _, text := range p.all("changeVector") {
		vectors = append(vectors, api.ChangeVector(text))
	}
	metadataOnly := p.flag("metadataOnly")
	found, err := c.DB.GetRevisions(c.Context(), vectors)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	} else if len(found) == 1 && found[0] == nil {
		return replyEmpty(c, http.StatusNotFound)
	}
	reply := wire.Revisions{Results: make([]json.RawMessage, len(found)), TotalResults: len(found)}
	for i, revision := range found {
		if revision != nil {
			reply.Results[i] = revisionJSON(*revision, metadataOnly)
		}
	}
	return route.Reply(c, http.StatusOK, reply)
}

func countRevisions(c *route.Call) error {
	p := paramsOf(c)
	page, err := c.DB.Revisions(c.Context(), api.RevisionsRequest{ID: p.required("id"), Limit: 1})
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.RevisionsCount{RevisionsCount: page.Total})
}

func serveRevisionsBin(c *route.Call) error {
	p := paramsOf(c)
	req, empty := api.DeletedRequest{WithRevisions: true}, false
	req.Skip, req.Limit, empty = revisionPaging(p)
	// Older clients page by the etag to start at, and send zero or the largest number for the start.
	if etag := p.number("etag", 0); etag > 0 {
		req.Before = api.Etag(etag) + 1
	}
	if p.err != nil {
		return p.err
	} else if empty {
		return replyRevisions(c, nil, 0, false)
	}
	deleted, err := c.DB.ListDeleted(c.Context(), req)
	if err != nil {
		return err
	}
	return replyRevisions(c, deleted, len(deleted), false)
}

func serveRevisionsConfiguration(c *route.Call) error {
	rules, err := c.DB.RevisionRules(c.Context())
	if err != nil {
		return err
	} else if len(rules) == 0 {
		return replyEmpty(c, http.StatusNotFound)
	}
	return route.Reply(c, http.StatusOK, wire.RevisionsConfigurationOf(rules))
}

func configureRevisions(c *route.Call) error {
	configuration, err := route.Decode[*wire.RevisionsConfiguration](c)
	if err != nil {
		return err
	} else if configuration == nil {
		return api.Errorf(api.ErrInvalid, `the request has no configuration: send {"Default":{}} to keep all revisions, or {} for none`)
	}
	rules, err := configuration.Rules()
	if err == nil {
		err = c.DB.SetRevisionRules(c.Context(), rules)
	}
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.Configured{RaftCommandIndex: raftIndex})
}
