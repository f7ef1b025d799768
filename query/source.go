// Package query answers LINQ, RQL and Lucene queries, filters and sorts listings, and runs the
// definitions of indexes and transformers, all with one evaluator over the stored bytes.
//
// It reads any [Source]. An index only narrows what is read: the conditions are tested on whatever
// it finds, so it cannot change an answer. docs/queries.md describes the languages.
package query

import (
	"strings"
	"sync"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/value"
)

// Doc is a stored document. Its bytes must stay valid until the call that reads it returns.
type Doc struct {
	ID, Body []byte
	Etag     api.Etag
	// Stored means something only to [Source.Document].
	Stored []byte
}

// Part is a run of documents in etag order. Parts may run concurrently, each at most once.
type Part func(yield func(Doc) bool) error

// Source is one snapshot of a database.
type Source interface {
	Collections() []api.Collection
	// Scan returns a collection as parts of about 4096 documents, in order. The name ignores
	// case, [api.AllDocuments] means all, and an unknown one has no parts. A query may call it
	// several times, also while parts are running, but never twice at once.
	Scan(collection string) ([]Part, error)
	// Load finds a document by id, which it may keep. It is safe for concurrent use.
	Load(id string) (Doc, bool, error)
	// Document returns a copy with its metadata. It is safe for concurrent use.
	Document(Doc) (api.Document, error)
}

// store is a Source as the evaluator sees it.
type store struct {
	source   Source
	scanning sync.Mutex
}

func (s *store) Collections() []api.Collection { return s.source.Collections() }

func (s *store) Scan(collection string) ([]eval.Part, error) {
	s.scanning.Lock()
	defer s.scanning.Unlock()
	parts, err := s.source.Scan(collection)
	return evalParts(parts), err
}

func evalParts(parts []Part) []eval.Part {
	adapted := make([]eval.Part, len(parts))
	for i, part := range parts {
		adapted[i] = func(yield func(*value.Document) bool) error {
			var current value.Document
			return part(func(d Doc) bool {
				current = value.Document(d)
				return yield(&current)
			})
		}
	}
	return adapted
}

func (s *store) Load(id string) (value.Document, bool, error) {
	// The evaluator only lends its strings: they lie in a snapshot, or in memory that it uses again.
	d, found, err := s.source.Load(strings.Clone(id))
	return value.Document(d), found, err
}

func (s *store) Describe(d *value.Document) (api.Document, error) { return s.source.Document(Doc(*d)) }
