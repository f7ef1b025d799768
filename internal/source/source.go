// Package source lets the query package read an engine's snapshot. Neither knows the other.
package source

import (
	"io"

	"corvid/api"
	"corvid/engine"
	"corvid/query"
)

// Snapshot is a [query.Source], and has the methods of [query.IndexSource] that read documents.
type Snapshot struct{ snapshot *engine.Snapshot }

var _ query.Source = Snapshot{}

// Of adapts a snapshot, for as long as that lasts.
func Of(snapshot *engine.Snapshot) Snapshot { return Snapshot{snapshot} }

func (s Snapshot) Collections() []api.Collection { return s.snapshot.Collections() }

func (s Snapshot) LastEtag() api.Etag { return s.snapshot.LastEtag() }

func (s Snapshot) Scan(collection string) ([]query.Part, error) { return s.ScanAfter(collection, 0) }

func (s Snapshot) ScanAfter(collection string, after api.Etag) ([]query.Part, error) {
	parts, err := s.snapshot.ScanAfter(collection, after)
	adapted := make([]query.Part, len(parts))
	for i, part := range parts {
		adapted[i] = adapt(part)
	}
	return adapted, err
}

func (s Snapshot) At(collection string, etags []api.Etag) query.Part {
	return adapt(s.snapshot.At(collection, etags))
}

func adapt(part engine.Part) query.Part {
	return func(yield func(query.Doc) bool) error {
		return part(func(raw engine.Raw) bool { return yield(query.Doc(raw)) })
	}
}

func (s Snapshot) Load(id string) (query.Doc, bool, error) {
	raw, found, err := s.snapshot.Load(id)
	return query.Doc(raw), found, err
}

func (s Snapshot) Document(doc query.Doc) (api.Document, error) {
	return s.snapshot.Document(engine.Raw(doc))
}

// AppendDocument appends the JSON of what Document returns.
func (s Snapshot) AppendDocument(dst []byte, doc query.Doc) ([]byte, error) {
	return s.snapshot.AppendDocument(dst, engine.Raw(doc))
}

func (s Snapshot) CopyAttachment(w io.Writer, attachment api.Attachment) error {
	return s.snapshot.CopyAttachment(w, attachment)
}
