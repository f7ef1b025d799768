package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

func (a *app) indexPutCommand() *cobra.Command {
	var flags definitionFlags
	command := &cobra.Command{
		Use:   "put NAME",
		Short: "Define an index, or change one",
		Long:  "Define an index, or replace its whole definition. A changed index builds beside the old one, and takes over when it is current.",
		Args: cobra.MatchAll(arguments(1, 1), func(*cobra.Command, []string) error {
			if !flags.hasMaps() {
				return usageError("an index needs --map or --file")
			}
			return nil
		}),
		RunE: a.action(func(ctx context.Context, args []string) error {
			definition, err := flags.apply(ctx, a.console, api.IndexDefinition{})
			if err != nil {
				return err
			}
			definition.Name = args[0]
			return a.withDatabase(ctx, func(db api.Database) error {
				if err := db.PutIndex(ctx, definition); err != nil {
					return withDefinitionExcerpt(err, definition)
				}
				if err := a.warnOfTypos(ctx, db, definition); err != nil {
					return err
				}
				return printOutcome(a, named{definition.Name}, "Defined index "+definition.Name+".")
			})
		}),
	}
	flags.addTo(command)
	return command
}

func (a *app) indexTestCommand() *cobra.Command {
	var flags definitionFlags
	var req api.IndexTestRequest
	var mapOnly bool
	command := &cobra.Command{
		Use:   "test [NAME]",
		Short: "Print what a definition makes of some documents, and save nothing",
		Long:  "Print what a definition makes of some documents, and save nothing.\nWith NAME, the flags replace parts of that index's definition.",
		Args: cobra.MatchAll(arguments(0, 1), func(_ *cobra.Command, args []string) error {
			if len(args) == 0 && !flags.hasMaps() {
				return usageError("give the name of an index, --map or --file")
			}
			return atLeastOne("--documents", req.Documents)
		}),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) (err error) {
			if len(args) > 0 {
				if req.Definition, err = db.Index(ctx, args[0]); err != nil {
					return err
				}
			}
			if req.Definition, err = flags.apply(ctx, a.console, req.Definition); err != nil {
				return err
			}
			test, err := db.TestIndex(ctx, req)
			if err != nil {
				return withDefinitionExcerpt(err, req.Definition)
			}
			return a.printIndexTest(test, req.Definition.Reduce != "" && !mapOnly)
		}),
	}
	flags.addTo(command)
	command.Flags().IntVar(&req.Documents, "documents", 100, "map `N` documents of each collection")
	command.Flags().BoolVar(&mapOnly, "entries", false, "print the maps' entries, not what the reduce makes of them")
	return command
}

func (a *app) printIndexTest(test api.IndexTest, reduced bool) error {
	rows := test.Entries
	summary := termtext.Plural(len(rows), "entry") + " from " + termtext.Plural(test.Documents, "document")
	if reduced {
		rows = test.Reduced
		summary += ", reduced to " + termtext.Count(len(rows))
	}
	err := a.output().List(func(emit func([]byte) error) error {
		for _, row := range rows {
			if err := emit(withDocumentID(row)); err != nil {
				return err
			}
		}
		return nil
	})
	for _, failure := range test.Errors {
		a.note(fmt.Sprintf("warning: %s: %s", cmp.Or(failure.ID, "reduce"), failure.Message))
	}
	if err == nil && a.outTerminal && a.errTerminal {
		a.note(summary)
	}
	return err
}

// withDocumentID names an entry's document in the way that tables and CSV show as Id.
func withDocumentID(entry api.Row) []byte {
	if entry.ID == "" || jsondoc.Get(entry.JSON, "@metadata") != nil {
		return entry.JSON
	}
	var object, metadata jsondoc.ObjectBuilder
	for member := range jsondoc.Members(entry.JSON) {
		object.AddMember(member)
	}
	metadata.AddText("@id", entry.ID)
	object.Add("@metadata", metadata.Bytes())
	return object.Bytes()
}
