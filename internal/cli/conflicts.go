package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/jsondoc"
)

func (a *app) conflictsCommand() *cobra.Command {
	return group("conflicts", "See and resolve the documents that several nodes changed at once",
		reading(a.conflictsListCommand()), reading(a.conflictsShowCommand()), a.conflictsResolveCommand(), a.conflictsPolicyCommand())
}

type conflictRow struct {
	ID           string `json:"Id"`
	Collection   string
	Nodes        []string
	LastModified string
	HasDelete    bool
	SettledBy    api.PolicyKind `json:",omitempty"`
	ChangeVector api.ChangeVector
}

func (a *app) conflictsListCommand() *cobra.Command {
	var review bool
	command := &cobra.Command{
		Use:   "list",
		Short: "List the documents in conflict, by id",
		Args:  arguments(0, 0),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, _ []string) error {
			return a.output().List(func(emit func([]byte) error) error { return a.listConflicts(ctx, db, review, emit) })
		}),
	}
	command.Flags().BoolVar(&review, "review", false, "list those that a policy settled and nobody has looked at")
	return command
}

func (a *app) listConflicts(ctx context.Context, db api.Resolver, review bool, emit func([]byte) error) error {
	for page := (api.ConflictsRequest{Review: review, Limit: prefixPageSize}); ; {
		conflicts, err := db.Conflicts(ctx, page)
		if err != nil {
			return err
		}
		for _, c := range conflicts {
			row, err := jsondoc.Marshal(conflictRow{c.ID, c.Collection, c.Nodes, a.formatTime(c.Time), c.HasDelete, c.SettledBy, c.Vector})
			if err != nil {
				return err
			} else if err := emit(row); err != nil {
				return err
			}
			page.StartAfter = c.ID
		}
		if page.StartAfter == "" && a.forPeople() {
			a.note("There are none.")
		}
		if len(conflicts) < page.Limit {
			return nil
		}
	}
}

func (a *app) conflictsResolveCommand() *cobra.Command {
	var choice api.Resolution
	var file string
	command := &cobra.Command{
		Use:   "resolve ID",
		Short: "Settle a conflict, on every node",
	}
	flags := command.Flags()
	flags.IntVar(&choice.Take, "take", 0, "keep version `N`, counted from 1 as 'conflicts show' does")
	flags.BoolVar(&choice.Merge, "merge", false, "combine the versions, unless two changed one field")
	flags.StringVar(&file, "file", "", "keep the document in `FILE`, or - for stdin")
	flags.BoolVar(&choice.Delete, "delete", false, "delete the document")
	flags.BoolVar(&choice.Accept, "accept", false, "agree with what a policy made of it")
	flags.StringVar((*string)(&choice.Vector), "if-match", "", "go ahead only if the conflict still has this change `VECTOR`")
	ways := []string{"take", "merge", "file", "delete", "accept"}
	command.MarkFlagsOneRequired(ways...)
	command.MarkFlagsMutuallyExclusive(ways...)
	command.Args = func(command *cobra.Command, args []string) error {
		if flags.Changed("take") && choice.Take < 1 {
			return atLeastOne("--take", choice.Take)
		} else if flags.Changed("if-match") && choice.Vector == "" {
			return usageError("--if-match is empty")
		}
		return arguments(1, 1)(command, args)
	}
	command.RunE = a.action(func(ctx context.Context, args []string) (err error) {
		if choice.ID = args[0]; flags.Changed("file") {
			if choice.JSON, err = a.readDocument(ctx, file); err != nil {
				return err
			}
		}
		return a.withDatabase(ctx, func(db api.Database) error { return a.resolve(ctx, db, choice) })
	})
	return command
}

func (a *app) resolve(ctx context.Context, db api.Resolver, choice api.Resolution) error {
	result, err := db.Resolve(ctx, []api.Resolution{choice})
	if errors.Is(err, api.ErrConflict) {
		return fmt.Errorf("%w; %s", err, a.showHint(choice.ID))
	} else if err != nil {
		return withExcerpt(err, string(choice.JSON))
	}
	written, how := result.Results[0], "with the document given"
	switch written.Operation = result.Operation; {
	case choice.Take > 0:
		how = fmt.Sprintf("with version %d", choice.Take)
	case choice.Merge:
		how = "by merging"
	case choice.Delete:
		how = "by deleting it"
	case choice.Accept:
		how = "as it is"
	}
	return a.printWritten(written, "Resolved "+written.ID+" "+how)
}

func (a *app) showHint(id string) string {
	words := []string{"corvid", "conflicts", "show"}
	if a.database != api.DefaultDatabase {
		words = append(words, "--db", a.database)
	}
	if strings.HasPrefix(id, "-") {
		words = append(words, "--")
	}
	return "see: " + shellquote.Join(append(words, id)...)
}

// withShowHint says where to go from an error about one conflicted document.
func (a *app) withShowHint(err error) error {
	if fault, ok := errors.AsType[*api.ConflictError](err); ok {
		return fmt.Errorf("%w; %s", err, a.showHint(fault.Conflict.ID))
	}
	return err
}
