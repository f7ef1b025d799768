package cli

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

func (a *app) indexShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show NAME",
		Short: "Print an index's definition; in a pipe, as JSON for 'index put --file'",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			definition, err := db.Index(ctx, args[0])
			if err != nil {
				return err
			}
			indexes, err := indexesNamed(ctx, db, definition.Name)
			if err != nil {
				return err
			}
			text := newSheet(a.width, definition.Name)
			for _, index := range indexes {
				text.add("State", stateInWords(index))
				text.add("Holds", termtext.Plural(index.Entries, "entry"), termtext.Plural(index.Errors, "error"), termtext.Bytes(index.SizeBytes))
			}
			describeDefinition(text, definition)
			return printOutcome(a, definition, text.String())
		}),
	}
}

// indexesNamed lists one index, or all for an empty name.
func indexesNamed(ctx context.Context, db api.Indexer, name string) ([]api.IndexStats, error) {
	indexes, err := db.Indexes(ctx)
	return slices.DeleteFunc(indexes, func(index api.IndexStats) bool { return name != "" && !strings.EqualFold(index.Name, name) }), err
}

func stateInWords(index api.IndexStats) string {
	state := strings.ToLower(string(index.State))
	switch {
	case index.State != api.IndexNormal:
	case index.Stale:
		state = "stale"
	default:
		state = "up to date"
	}
	if index.Reason != "" && !strings.EqualFold(index.Reason, state) {
		state += ": " + index.Reason
	}
	return state
}

func describeDefinition(text *sheet, definition api.IndexDefinition) {
	for _, name := range slices.Sorted(maps.Keys(definition.AdditionalSources)) {
		text.addCode("Source", "// "+name+"\n"+definition.AdditionalSources[name])
	}
	for i, source := range definition.Maps {
		text.addCode(fmt.Sprintf("Map %d", i+1), source)
	}
	text.addCode("Reduce", definition.Reduce)
	text.add("Output to", definition.OutputCollection)
	for _, field := range slices.Sorted(maps.Keys(definition.Fields)) {
		options := definition.Fields[field]
		words := []string{field + ": whole value"}
		if options.Indexing == api.IndexingNo {
			words[0] = field + ": not indexed"
		} else if options.Indexing != "" {
			words[0] = field + ": " + strings.ToLower(string(options.Indexing))
		}
		if options.Stored {
			words = append(words, "stored")
		}
		if options.Spatial {
			words = append(words, "spatial")
		}
		text.add("Field", append(words, options.Analyzer)...)
	}
}
