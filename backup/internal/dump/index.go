package dump

import (
	"cmp"
	"encoding/json"
	"slices"

	"corvid/api"
	"corvid/internal/script"
)

const (
	unlocked        = "Unlock"
	defaultIndexing = "Default"
	// geography is RavenDB's default for a spatial field, whose own settings Corvid does not keep.
	geography = `{"Type":"Geography","MaxTreeLevel":9,"MaxX":180,"MaxY":90,"MinX":-180,"MinY":-90,"Strategy":"GeohashPrefixTree","Units":"Kilometers"}`
)

type indexEntry[Definition any] struct {
	Type            string
	IndexDefinition Definition
}

type staticIndex struct {
	Name, Type, LockMode, Priority string
	OutputReduceToCollection       *string
	Configuration                  struct{}
	AdditionalSources              map[string]string
	Reduce                         *string
	Maps                           []string
	Fields                         map[string]staticField
}

type staticField struct {
	Analyzer, Indexing, Storage *string
	Spatial                     json.RawMessage
}

// Index writes an index with its source text.
func (w *Writer) Index(index api.IndexDefinition) error {
	kind := "Map"
	if index.Reduce != "" {
		kind += "Reduce"
	}
	if slices.ContainsFunc(index.Maps, script.IsIndex) {
		kind = "JavaScript" + kind
	}
	static := staticIndex{
		Name: index.Name, Type: kind, LockMode: unlocked, Priority: "Normal",
		OutputReduceToCollection: orNull(index.OutputCollection), AdditionalSources: index.AdditionalSources,
		Reduce: orNull(index.Reduce), Maps: index.Maps, Fields: map[string]staticField{},
	}
	if static.AdditionalSources == nil {
		static.AdditionalSources = map[string]string{}
	}
	_, hasDefaults := index.Fields[api.AllFields]
	for name, options := range index.Fields {
		static.Fields[name] = fieldOf(options, hasDefaults && name != api.AllFields)
	}
	return encodeEntry(w, indexEntry[staticIndex]{kind, static})
}

// fieldOf spells out the options that RavenDB would otherwise inherit from [api.AllFields].
func fieldOf(options api.FieldOptions, inherits bool) staticField {
	indexing, storage := string(options.Indexing), ""
	if options.Stored {
		storage = "Yes"
	}
	if inherits {
		indexing, storage = cmp.Or(indexing, defaultIndexing), cmp.Or(storage, "No")
	}
	field := staticField{Analyzer: orNull(options.Analyzer), Indexing: orNull(indexing), Storage: orNull(storage)}
	if options.Spatial {
		field.Spatial = json.RawMessage(geography)
	}
	return field
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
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
		auto.MapFields = append(auto.MapFields, autoField{Name: path, Indexing: cmp.Or(string(index.Fields[path].Indexing), defaultIndexing)})
	}
	return encodeEntry(w, indexEntry[autoIndex]{"AutoMap", auto})
}
