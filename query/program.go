package query

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/script"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// IndexProgram is a compiled index definition. It never changes, and is safe for concurrent use.
type IndexProgram struct {
	definition api.IndexDefinition
	outline
	analyzers map[string]words.Analyzer
	// referencing makes an id of a result. It is nil without a pattern.
	referencing *syntax.Call
	// start makes the part of a worker that depends on the language.
	start func(ctx context.Context, documents *store) (mapReducer, error)
}

// outline is what the text of a definition tells.
type outline struct {
	collections, fields []string
	// dynamic says that entries can have fields beyond those.
	dynamic bool
	// fansOut says that a document can have several entries.
	fansOut, loads bool
	// copies maps the paths that every document's one entry copies to their fields.
	copies map[string]string
	boosts map[string]float64
}

// CompileIndex checks a definition's maps, reduce and field options, and fails with an [*api.DefinitionError].
func CompileIndex(definition api.IndexDefinition) (*IndexProgram, error) {
	p := &IndexProgram{definition: definition, analyzers: map[string]words.Analyzer{}}
	compile := p.compileLINQ
	if len(definition.Maps) == 0 {
		return nil, &api.DefinitionError{Part: api.PartMap, Err: errors.New("an index needs a map")}
	} else if script.IsIndex(definition.Maps[0]) {
		compile = p.compileScripts
	}
	if err := compile(); err != nil {
		return nil, err
	}
	if err := p.compileReferences(); err != nil {
		return nil, &api.DefinitionError{Part: api.PartOutput, Err: fmt.Errorf("the pattern %q: %w", definition.ReferencePattern, err)}
	}
	for _, field := range slices.Sorted(maps.Keys(definition.Fields)) {
		if err := p.readOptions(field, definition.Fields[field]); err != nil {
			return nil, &api.DefinitionError{Part: api.PartFields, Err: fmt.Errorf("%q: %w", field, err)}
		}
	}
	return p, nil
}

func (p *IndexProgram) readOptions(field string, options api.FieldOptions) (err error) {
	switch {
	case options.Spatial:
		return errors.New("spatial fields are not supported")
	case !slices.Contains([]api.FieldIndexing{"", api.IndexingSearch, api.IndexingExact, api.IndexingNo}, options.Indexing):
		return fmt.Errorf("indexing is Search, Exact, No or empty, not %q", options.Indexing)
	case options.Indexing == api.IndexingSearch || options.Analyzer != "" && options.Indexing == "":
		// Options outlive their fields in old definitions, but words that no one can find are a slip.
		if field != api.AllFields && !p.has(field) {
			return fmt.Errorf("the index has no such field to search; it has %s", strings.Join(p.fields, ", "))
		}
		p.analyzers[field], err = words.Named(options.Analyzer)
	}
	return err
}

// Collections are those that the maps read. One may be [api.AllDocuments].
func (p *IndexProgram) Collections() []string { return p.collections }

// Fields are the names in its entries, as far as the text tells.
func (p *IndexProgram) Fields() []string { return p.fields }

// SearchFields are those that are split into words. [api.AllFields] stands for names not known yet.
func (p *IndexProgram) SearchFields() (fields []string) {
	for _, field := range slices.Concat(p.fields, slices.Sorted(maps.Keys(p.analyzers))) {
		if p.analyzer(field) != nil && !slices.Contains(fields, field) && (field != api.AllFields || p.dynamic) {
			fields = append(fields, field)
		}
	}
	return fields
}

// Kind is as in [api.IndexStats].
func (p *IndexProgram) Kind() string {
	kind := "map"
	if len(p.definition.Maps) > 1 {
		kind = "multi-map"
	}
	if p.Reduces() {
		kind += "-reduce"
	}
	return kind
}

// Reduces reports whether queries see the results of a reduce.
func (p *IndexProgram) Reduces() bool { return strings.TrimSpace(p.definition.Reduce) != "" }

// Loads reports whether the maps load other documents.
func (p *IndexProgram) Loads() bool { return p.loads }

// Covers gives the paths by which the index can serve a query that does not name it.
func (p *IndexProgram) Covers() (covered Wish) {
	for _, path := range slices.Sorted(maps.Keys(p.copies)) {
		if p.copyOf(path).Keyed {
			covered = Wish{Collection: p.collections[0], Paths: append(covered.Paths, path)}
		}
	}
	return covered
}

func (p *IndexProgram) has(field string) bool { return p.dynamic || slices.Contains(p.fields, field) }

func (p *IndexProgram) options(field string) api.FieldOptions {
	if options, own := p.definition.Fields[field]; own {
		return options
	}
	return p.definition.Fields[api.AllFields]
}

// analyzer is nil for a field that is not for search.
func (p *IndexProgram) analyzer(field string) words.Analyzer {
	if _, own := p.definition.Fields[field]; own {
		return p.analyzers[field]
	}
	return p.analyzers[api.AllFields]
}

// field describes a field to the planner. A search field has no keys, which would repeat its text.
func (p *IndexProgram) field(name string) plan.Field {
	if !p.has(name) || !slices.Contains(p.fields, name) && strings.ContainsAny(name, ".[") {
		return plan.Field{}
	}
	indexing := p.options(name).Indexing
	field := plan.Field{Name: name, Casing: value.Casing(indexing != api.IndexingExact), Analyzer: p.analyzer(name), Boost: 1}
	field.Keyed = field.Analyzer == nil && indexing != api.IndexingNo
	if boost, boosted := p.boosts[name]; boosted {
		field.Boost = boost
	}
	return field
}

// copyOf describes the field that copies a path, if it compares as the documents do.
func (p *IndexProgram) copyOf(path string) plan.Field {
	name, copied := p.copies[path]
	if field := p.field(name); copied && field.Keyed && field.Casing == value.IgnoreCase {
		return field
	}
	return plan.Field{}
}
