package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/draft"
)

// definitionFlags are the parts of an index on the command line.
type definitionFlags struct {
	file, reduce, output             string
	maps, sources, analyzers         []string
	searchFields, exactFields, store []string
}

func (f *definitionFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.maps, "map", nil, "a map's `SOURCE` in C# LINQ or JavaScript, or @FILE; repeat it for a multi-map")
	flags.StringVar(&f.reduce, "reduce", "", "the reduce's `SOURCE`, or @FILE")
	flags.StringSliceVar(&f.searchFields, "search", nil, "split `FIELD` into words, for full-text search")
	flags.StringSliceVar(&f.exactFields, "exact", nil, "compare `FIELD` with case")
	flags.StringSliceVar(&f.store, "store", nil, "let projections read the index's value of `FIELD`")
	flags.StringArrayVar(&f.analyzers, "analyzer", nil, "search a field with another analyzer, as `FIELD=NAME`")
	flags.StringVar(&f.output, "output-collection", "", "keep the reduce's results as documents in collection `NAME`")
	flags.StringArrayVar(&f.sources, "source", nil, "a JavaScript `FILE` to run before the maps")
	flags.StringVar(&f.file, "file", "", "start from the JSON that 'index show' prints, in `FILE` or - for stdin")
}

func (f *definitionFlags) hasMaps() bool { return len(f.maps) > 0 || f.file != "" }

// apply puts what the flags give in the place of what the definition, or --file, has.
func (f *definitionFlags) apply(ctx context.Context, c console, definition api.IndexDefinition) (_ api.IndexDefinition, err error) {
	if f.file != "" {
		if definition, err = c.readDefinition(ctx, f.file); err != nil {
			return definition, fmt.Errorf("%s: %w", inputName(f.file), err)
		}
	}
	if len(f.maps) > 0 {
		definition.Maps = make([]string, len(f.maps))
	}
	for i, source := range f.maps {
		if definition.Maps[i], err = c.readSource(ctx, source); err != nil {
			return definition, err
		}
	}
	if f.reduce != "" {
		if definition.Reduce, err = c.readSource(ctx, f.reduce); err != nil {
			return definition, err
		}
	}
	for _, path := range f.sources {
		if definition.AdditionalSources == nil {
			definition.AdditionalSources = map[string]string{}
		}
		if definition.AdditionalSources[filepath.Base(path)], err = c.readSource(ctx, "@"+strings.TrimPrefix(path, "@")); err != nil {
			return definition, err
		}
	}
	if f.output != "" {
		definition.OutputCollection = f.output
	}
	return definition, f.applyFields(&definition)
}

func (f *definitionFlags) applyFields(definition *api.IndexDefinition) error {
	change := func(set func(*api.FieldOptions), fields ...string) {
		for _, field := range fields {
			if definition.Fields == nil {
				definition.Fields = map[string]api.FieldOptions{}
			}
			options := definition.Fields[field]
			set(&options)
			definition.Fields[field] = options
		}
	}
	change(func(o *api.FieldOptions) { o.Stored = true }, f.store...)
	change(func(o *api.FieldOptions) { o.Indexing, o.Analyzer = api.IndexingExact, "" }, f.exactFields...)
	change(func(o *api.FieldOptions) { o.Indexing = api.IndexingSearch }, f.searchFields...)
	for _, assignment := range f.analyzers {
		field, analyzer, _ := strings.Cut(assignment, "=")
		if field == "" || analyzer == "" {
			return usageError("write --analyzer %q as FIELD=NAME", assignment)
		}
		change(func(o *api.FieldOptions) { o.Indexing, o.Analyzer = api.IndexingSearch, analyzer }, field)
	}
	for _, field := range f.exactFields {
		if definition.Fields[field].Indexing != api.IndexingExact {
			return usageError("field %s cannot be both exact and for search", field)
		}
	}
	return nil
}

// readSource takes text as it is, except that @FILE stands for a file's, and @- for stdin's.
func (c console) readSource(ctx context.Context, argument string) (string, error) {
	path, isFile := strings.CutPrefix(argument, "@")
	if !isFile {
		return argument, nil
	}
	text, err := c.readText(ctx, path, api.MaxQueryBytes)
	return string(text), err
}

func (c console) readDefinition(ctx context.Context, path string) (definition api.IndexDefinition, err error) {
	text, err := c.readText(ctx, path, api.MaxDocumentBytes)
	if err != nil {
		return definition, err
	}
	strict, err := draft.Normalize(text)
	if err != nil {
		return definition, withExcerpt(err, string(text))
	}
	decoder := json.NewDecoder(bytes.NewReader(strict))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&definition); err != nil {
		return definition, usageError("this is not a definition as 'index show' prints it: %w", err)
	}
	return definition, nil
}

// withDefinitionExcerpt is [withExcerpt] for whichever part of a definition is at fault.
func withDefinitionExcerpt(err error, definition api.IndexDefinition) error {
	switch fault, ok := errors.AsType[*api.DefinitionError](err); {
	case ok && fault.Part == api.PartMap && fault.Map < len(definition.Maps):
		return withExcerpt(err, definition.Maps[fault.Map])
	case ok && fault.Part == api.PartReduce:
		return withExcerpt(err, definition.Reduce)
	}
	return err
}
