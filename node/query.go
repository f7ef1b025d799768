package node

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/index"
	"corvid/internal/jsondoc"
	"corvid/internal/source"
	"corvid/query"
)

func (d *database) Query(ctx context.Context, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	var wish query.Wish
	result, err := read(ctx, d, req, func(s *reading) (api.QueryResult, error) {
		if req.EagerIndex {
			s.wish = func(wanted query.Wish) { wish = wanted }
		}
		return query.Run(ctx, s, req, each)
	})
	if err == nil && len(wish.Paths) > 0 {
		result.Index = cmp.Or(d.grant(ctx, wish, req.Wait), result.Index)
	}
	return result, err
}

// grant names the auto index for a query that has its answer already, and so cannot fail for want of one.
func (d *database) grant(ctx context.Context, wish query.Wish, wait time.Duration) string {
	name, isNew := d.indexes.Grant(ctx, wish)
	if isNew && wait > 0 {
		// Whoever waits may look at the index next. A large one is not worth holding the answer for.
		briefly, cancel := context.WithTimeout(ctx, min(wait, time.Second))
		defer cancel()
		_ = d.indexes.WaitForQuery(briefly, name)
	}
	return name
}

func (d *database) Complete(ctx context.Context, text string, offset int) (api.Completions, error) {
	return read(ctx, d, api.QueryRequest{}, func(s *reading) (api.Completions, error) { return query.Complete(ctx, s, text, offset) })
}

func (d *database) SuggestIndex(ctx context.Context, req api.QueryRequest) (api.IndexDefinition, error) {
	return read(ctx, d, api.QueryRequest{}, func(s *reading) (api.IndexDefinition, error) { return query.SuggestIndex(ctx, s, req) })
}

func (d *database) List(ctx context.Context, req api.ListRequest) (api.Page, error) {
	if req.Filter == (api.Filter{}) && len(req.Sort.Path) == 0 {
		return d.DB.List(ctx, req)
	}
	page, err := read(ctx, d, api.QueryRequest{}, func(s *reading) (api.Page, error) { return query.List(ctx, s, req) })
	for i := range page.Entries {
		entry := &page.Entries[i]
		entry.Body, entry.Abridged = jsondoc.Abridge(entry.Body, req.MaxBodyBytes)
	}
	return page, err
}

// read does what a request needs before its snapshot is taken, and then runs work on that snapshot.
func read[Result any](ctx context.Context, d *database, req api.QueryRequest, work func(*reading) (Result, error)) (result Result, err error) {
	var transformer api.Transformer
	if req.Transformer != "" {
		if transformer, err = d.usableTransformer(ctx, req.Transformer); err != nil {
			return result, err
		}
	}
	if err := d.waitFor(ctx, req); err != nil {
		return result, err
	}
	err = d.View(ctx, func(snapshot *engine.Snapshot) (err error) {
		s := d.reading(snapshot)
		defer s.release()
		s.transformer = transformer
		result, err = work(s)
		return err
	})
	return result, err
}

func (d *database) readSnapshot(snapshot *engine.Snapshot, work func(query.Source) error) error {
	s := d.reading(snapshot)
	defer s.release()
	return work(s)
}

func (d *database) waitFor(ctx context.Context, req api.QueryRequest) error {
	if req.Wait <= 0 {
		return nil
	}
	name := query.IndexOf(req)
	if name == "" {
		return nil
	}
	limited, cancel := context.WithTimeout(ctx, req.Wait)
	defer cancel()
	err := d.indexes.WaitForQuery(limited, name)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return api.Errorf(api.ErrStale, "index %q is still stale after %s", name, req.Wait)
	}
	return err
}

// reading is a snapshot with the indexes that a query opens on the way.
type reading struct {
	source.Snapshot
	snapshot    *engine.Snapshot
	indexes     *index.Manager
	transformer api.Transformer
	wish        func(query.Wish)

	mu sync.Mutex
	// readers has each index at one moment, however often a query asks.
	readers  map[string]query.IndexReader
	releases []func()
}

var _ query.IndexSource = (*reading)(nil)

func (d *database) reading(snapshot *engine.Snapshot) *reading {
	return &reading{Snapshot: source.Of(snapshot), snapshot: snapshot, indexes: d.indexes, wish: d.wish, readers: map[string]query.IndexReader{}}
}

func (s *reading) Indexes() []query.IndexInfo         { return s.indexes.Queryable() }
func (s *reading) Wish(wish query.Wish)               { s.wish(wish) }
func (s *reading) Transformer(string) (string, error) { return s.transformer.Source, nil }

func (s *reading) OpenIndex(name string) (query.IndexReader, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if reader := s.readers[strings.ToLower(name)]; reader != nil {
		return reader, nil
	}
	reader, release, err := s.indexes.ReaderAt(s.snapshot, name)
	if err != nil {
		return nil, err
	}
	s.readers[strings.ToLower(name)], s.releases = reader, append(s.releases, release)
	return reader, nil
}

func (s *reading) release() {
	for _, release := range s.releases {
		release()
	}
}
