package node

import (
	"context"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/jsondoc"
	"corvid/query"
)

func (d *database) Query(ctx context.Context, req api.QueryRequest, each func(api.Row) error) (result api.QueryResult, err error) {
	err = d.View(ctx, func(s *engine.Snapshot) (err error) {
		result, err = query.Run(ctx, source{s}, req, each)
		return err
	})
	return result, err
}

func (d *database) List(ctx context.Context, req api.ListRequest) (page api.Page, err error) {
	if req.Filter == (api.Filter{}) && len(req.Sort.Path) == 0 {
		return d.DB.List(ctx, req)
	}
	err = d.View(ctx, func(s *engine.Snapshot) (err error) {
		page, err = query.List(ctx, source{s}, req)
		return err
	})
	for i := range page.Entries {
		entry := &page.Entries[i]
		entry.Body, entry.Abridged = jsondoc.Abridge(entry.Body, req.MaxBodyBytes)
	}
	return page, err
}

// source lets the query package read a snapshot. Neither package knows the other.
type source struct{ snapshot *engine.Snapshot }

func (s source) Collections() []api.Collection { return s.snapshot.Collections() }

func (s source) Scan(collection string) ([]query.Part, error) {
	parts, err := s.snapshot.Scan(collection)
	adapted := make([]query.Part, len(parts))
	for i, part := range parts {
		adapted[i] = func(yield func(query.Doc) bool) error {
			return part(func(raw engine.Raw) bool { return yield(query.Doc(raw)) })
		}
	}
	return adapted, err
}

func (s source) Load(id string) (query.Doc, bool, error) {
	raw, found, err := s.snapshot.Load(id)
	return query.Doc(raw), found, err
}

func (s source) Document(doc query.Doc) (api.Document, error) {
	return s.snapshot.Document(engine.Raw(doc))
}
