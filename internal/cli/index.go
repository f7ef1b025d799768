package cli

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) indexCommand() *cobra.Command {
	return group("index", "Define indexes, watch them build, and look inside them",
		a.indexPutCommand(), reading(a.indexTestCommand()), reading(a.indexListCommand()), reading(a.indexShowCommand()),
		reading(a.indexWaitCommand()), reading(a.indexErrorsCommand()), reading(a.indexTermsCommand()),
		a.indexControlCommand(api.PauseIndex, "Paused", "Stop an index from taking in writes, until it is resumed"),
		a.indexControlCommand(api.ResumeIndex, "Resumed", "Let a paused index catch up"),
		a.indexControlCommand(api.ResetIndex, "Reset", "Build an index again from nothing"),
		a.indexControlCommand(api.DeleteIndex, "Deleted", "Delete an index and its definition"),
	)
}

// named is the outcome of a change to an index or a transformer.
type named struct{ Name string }

type indexRow struct {
	Name            string
	State           api.IndexState
	Stale           bool
	Entries, Errors int
	Kind            string
	Lag             int
	Reason          string
}

func indexRowOf(index api.IndexStats) indexRow {
	return indexRow{
		Name: index.Name, State: index.State, Stale: index.Stale, Entries: index.Entries, Errors: index.Errors,
		Kind: index.Kind, Lag: index.Lag, Reason: index.Reason,
	}
}

func (a *app) indexListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the indexes, and how far behind each is",
		Args:  arguments(0, 0),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, _ []string) error {
			indexes, err := db.Indexes(ctx)
			if err != nil {
				return err
			}
			return printList(a, indexes, indexRowOf)
		}),
	}
}

func (a *app) indexErrorsCommand() *cobra.Command {
	type row struct {
		ID            string `json:"Id"`
		Time, Message string
	}
	return &cobra.Command{
		Use:   "errors NAME",
		Short: "List the documents that an index had to skip",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			failures, err := db.IndexErrors(ctx, args[0])
			if err != nil {
				return err
			}
			return printList(a, failures, func(e api.IndexError) row { return row{e.ID, a.formatTime(e.Time), e.Message} })
		}),
	}
}

func (a *app) indexTermsCommand() *cobra.Command {
	type row struct {
		Term json.RawMessage
		// Count is nil where the server does not tell it.
		Count *int
	}
	var limit int
	command := &cobra.Command{
		Use:   "terms NAME FIELD",
		Short: "List a field's distinct values, or its words, with their counts",
		Args:  cobra.MatchAll(arguments(2, 2), func(*cobra.Command, []string) error { return atLeastOne("--limit", limit) }),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			terms, err := db.IndexTerms(ctx, api.TermsRequest{Index: args[0], Field: args[1], Limit: limit})
			if err != nil {
				return err
			}
			return printList(a, terms, func(term api.Term) row {
				if term.Count == 0 {
					return row{Term: term.Value}
				}
				return row{term.Value, &term.Count}
			})
		}),
	}
	command.Flags().IntVar(&limit, "limit", 1000, "print at most `N` terms")
	return command
}

func (a *app) indexControlCommand(action api.IndexAction, done, short string) *cobra.Command {
	var yes bool
	command := &cobra.Command{
		Use:   string(action) + " NAME",
		Short: short,
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			definition, err := db.Index(ctx, args[0])
			if err != nil {
				return err
			}
			name := definition.Name
			if action == api.DeleteIndex && !yes && a.interactive() {
				if err := a.confirm(ctx, fmt.Sprintf("Delete index %s? This cannot be undone.", name)); err != nil {
					return err
				}
			}
			if err := db.ControlIndex(ctx, name, action); err != nil {
				return err
			}
			return printOutcome(a, named{name}, done+" index "+name+".")
		}),
	}
	if action == api.DeleteIndex {
		addYes(command, &yes)
	}
	return command
}
