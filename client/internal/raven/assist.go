package raven

import (
	"context"
	"slices"
	"time"

	"corvid/api"
	"corvid/query"
)

func (d *database) Complete(ctx context.Context, text string, offset int) (api.Completions, error) {
	source, err := d.sampled(ctx)
	if err != nil {
		return api.Completions{}, err
	}
	return query.Complete(ctx, source, text, offset)
}

func (d *database) SuggestIndex(ctx context.Context, req api.QueryRequest) (api.IndexDefinition, error) {
	source, err := d.sampled(ctx)
	if err != nil {
		return api.IndexDefinition{}, err
	}
	return query.SuggestIndex(ctx, source, req)
}

// sample is a source in which each collection has only its oldest and latest documents.
type sample struct {
	ctx         context.Context
	db          *database
	collections []api.Collection
	indexes     []query.IndexInfo
}

func (d *database) sampled(ctx context.Context) (*sample, error) {
	collections, err := d.Collections(ctx)
	if err != nil {
		return nil, err
	}
	definitions, err := d.definitions(ctx, "")
	s := &sample{ctx: ctx, db: d, collections: collections}
	for _, definition := range definitions {
		if program := d.outlineOf(definition).program; program != nil {
			s.indexes = append(s.indexes, query.IndexInfo{Name: definition.Name, Program: program})
		}
	}
	return s, err
}

func (s *sample) Collections() []api.Collection { return s.collections }

func (s *sample) Indexes() []query.IndexInfo { return s.indexes }

func (s *sample) Scan(collection string) ([]query.Part, error) {
	const fromEachEnd, lifetime = 32, 30 * time.Second
	docs, known := s.db.samples.get(fold(collection))
	if !known {
		oldest, err := s.db.List(s.ctx, api.ListRequest{Collection: collection, Limit: fromEachEnd})
		docs = nil
		for _, entry := range oldest.Entries {
			docs = append(docs, entry.Document)
		}
		if err == nil && oldest.Total > fromEachEnd {
			err = s.db.ListLatest(s.ctx, api.LatestRequest{Collection: collection, Limit: fromEachEnd}, func(doc api.Document) error {
				docs = append(docs, doc)
				return nil
			})
		}
		if err != nil {
			return nil, err
		} else if len(docs) > 0 {
			s.db.samples.set(fold(collection), docs, lifetime)
		}
	}
	return []query.Part{func(yield func(query.Doc) bool) error {
		slices.Values(docs)(func(doc api.Document) bool { return yield(queryDoc(doc)) })
		return nil
	}}, nil
}

func queryDoc(doc api.Document) query.Doc {
	return query.Doc{ID: []byte(doc.ID), Body: doc.Body, Etag: doc.Etag, Stored: doc.JSON()}
}

func (s *sample) Load(id string) (query.Doc, bool, error) {
	docs, err := s.db.GetMany(s.ctx, []string{id})
	if err != nil || docs[0] == nil {
		return query.Doc{}, false, err
	}
	return queryDoc(*docs[0]), true, nil
}

func (*sample) Document(doc query.Doc) (api.Document, error) { return documentOf(doc.Stored) }
