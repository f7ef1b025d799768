package dump

import (
	"cmp"

	"corvid/api"
	"corvid/internal/wire"
)

type indexEntry[Definition any] struct {
	Type            wire.IndexType
	IndexDefinition Definition
}

// Index writes an index with its source text.
func (w *Writer) Index(index api.IndexDefinition) error {
	static := wire.IndexDefinitionOf(index)
	return encodeEntry(w, indexEntry[wire.IndexDefinition]{static.Type, static})
}

type autoIndex struct {
	Name               string
	Collections        []string
	LockMode, Priority int
	MapFields          []autoField
}

type autoField struct {
	Name, Indexing string
	Aggregation    int
}

// AutoIndex writes an auto index, which RavenDB knows only by its collection and paths.
func (w *Writer) AutoIndex(index api.IndexDefinition, collection string, paths []string) error {
	const normalPriority = 1
	auto := autoIndex{Name: index.Name, Collections: []string{collection}, Priority: normalPriority}
	for _, path := range paths {
		auto.MapFields = append(auto.MapFields, autoField{Name: path, Indexing: cmp.Or(string(index.Fields[path].Indexing), wire.DefaultIndexing)})
	}
	return encodeEntry(w, indexEntry[autoIndex]{wire.AutoMap, auto})
}
