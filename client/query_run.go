package client

import (
	"bytes"
	"context"
	"reflect"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/include"
)

func (q queryParts) report(result api.QueryResult) {
	if q.stats != nil {
		*q.stats = result
	}
}

// collect keeps rows for later. An application's unmarshalers must not run inside the database's call,
// which would take their panics for damage.
func collect(rows *[]api.Row) func(api.Row) error {
	return func(row api.Row) error {
		row.JSON = bytes.Clone(row.JSON)
		*rows = append(*rows, row)
		return nil
	}
}

// All runs the query. The session tracks the rows that are whole documents.
func (q Query[T]) All(ctx context.Context) (rows []*T, err error) {
	req, err := q.request()
	if err != nil {
		return nil, err
	}
	s := q.session
	var found []api.Row
	result, err := s.request().Query(ctx, req, collect(&found))
	if q.report(result); err != nil {
		return nil, err
	}
	var docs []*api.Document
	for _, row := range found {
		if !row.Whole || q.source != reflect.TypeFor[T]() {
			item, err := itemOfRow[T](s.store, row)
			if err != nil {
				return nil, err
			}
			rows = append(rows, item.Value)
			continue
		}
		doc, err := draft.Document(row.JSON)
		if docs = append(docs, &doc); err == nil {
			rows, err = appendListed(rows, s, doc)
		}
		if err != nil {
			return nil, err
		}
	}
	s.rememberIncluded(include.Referenced(docs, pathsOf(q.includes)), result.Includes)
	return rows, nil
}

// First returns the first row, which may be a single answer such as a sum, or fails with [api.ErrNotFound].
func (q Query[T]) First(ctx context.Context) (*T, error) {
	enough := 1 + len(q.session.deletes) // All leaves those out
	if q.text != "" {
		q.base.Limit = enough
	} else if q.base.Take == nil || *q.base.Take > enough {
		q = q.Take(enough)
	}
	rows, err := q.All(ctx)
	if err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return nil, api.Errorf(api.ErrNotFound, "the query found nothing")
	}
	return rows[0], nil
}

// Count counts the matches, whatever Skip and Take say.
func (q Query[T]) Count(ctx context.Context) (int, error) {
	q.order, q.includes = nil, nil
	req, err := q.Skip(0).Take(0).request()
	if req.Total = true; err != nil {
		return 0, err
	} else if q.text != "" {
		req.Take, req.Limit = nil, 1
	}
	result, err := q.session.request().Query(ctx, req, func(api.Row) error { return nil })
	if q.report(result); q.text != "" {
		return result.Rows, err
	}
	return result.Total, err
}

// Patch runs JavaScript on every match, as `this`, at once and in batches. See [api.Patcher]. Entities that the
// session holds stay as they were.
func (q Query[T]) Patch(ctx context.Context, script string, params Params) (api.PatchResult, error) {
	return q.with(params).change(ctx, api.PatchRequest{Script: script})
}

// Delete removes every match, as [Query.Patch] changes them.
func (q Query[T]) Delete(ctx context.Context) (api.PatchResult, error) {
	return q.change(ctx, api.PatchRequest{Delete: true})
}

func (q queryParts) change(ctx context.Context, req api.PatchRequest) (result api.PatchResult, err error) {
	if req.Query, err = q.request(); err != nil {
		return result, err
	} else if req.Query.Skip > 0 || req.Query.Take != nil {
		return result, api.Errorf(api.ErrInvalid, "a patch or delete takes every match: leave out Skip and Take")
	}
	clear(q.session.known)
	for _, d := range q.session.deletes {
		q.session.remember(d.id, nil)
	}
	return q.session.request().Patch(ctx, req)
}
