package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type deleteOptions struct {
	query       api.QueryRequest
	expect      expectationFlag
	dryRun, yes bool
}

type deleteOutcome struct {
	Matched, Deleted, Skipped int
	DryRun                    bool
	Operation                 api.OperationID
}

func (a *app) deleteCommand() *cobra.Command {
	var options deleteOptions
	command := &cobra.Command{
		Use:   "delete ID...",
		Short: "Delete documents by id, or those that a query returns",
		Example: `  corvid delete --query 'Orders.Where(o => o.ShippedAt == null)' --dry-run
  corvid delete --query 'Company:companies/1-A' --lucene --index Orders/Totals --wait`,
	}
	text := command.Flags().String("query", "", "delete the documents that this `TEXT` returns")
	command.Flags().BoolVar(&options.dryRun, "dry-run", false, "only count what would be deleted")
	flags := addQueryFlags(command)
	addIfMatch(command, &options.expect)
	addYes(command, &options.yes)
	command.Args = func(_ *cobra.Command, ids []string) error {
		switch {
		case command.Flags().Changed("query") == (len(ids) > 0):
			return usageError("give either ids or --query")
		case options.expect.Checked && len(ids) != 1:
			return usageError("--if-match needs exactly one id")
		case len(ids) > 0 && flags.given():
			return usageError("--param, --wait, --timeout, --explain, --lucene and --index need --query")
		}
		return flags.check(command, ids)
	}
	command.RunE = a.action(func(ctx context.Context, ids []string) error {
		if len(ids) > 0 {
			return a.withDatabase(ctx, func(db api.Database) error { return a.deleteByID(ctx, db, ids, options) })
		}
		return a.withQuery(ctx, *text, flags, func(db api.Database, req api.QueryRequest) error {
			if options.query = req; req.Explain {
				return a.explain(ctx, db, req)
			}
			return a.deleteByQuery(ctx, db, options)
		})
	})
	return command
}

// deleteByID deletes all of the documents or none.
func (a *app) deleteByID(ctx context.Context, db api.Database, ids []string, options deleteOptions) error {
	docs, missing, err := loadAll(ctx, db, ids)
	if err != nil {
		return err
	}
	if expect := options.expect; expect.Checked {
		var actual api.ChangeVector
		if len(docs) > 0 {
			actual = docs[0].ChangeVector
		}
		if actual != expect.ChangeVector {
			return &api.ConcurrencyError{ID: ids[0], Expected: expect.ChangeVector, Actual: actual}
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("%w; nothing was deleted", notFound(missing))
	}
	var batch api.Batch
	seen := map[string]bool{}
	for _, doc := range docs {
		if !seen[doc.ID] {
			seen[doc.ID] = true
			batch.Commands = append(batch.Commands, api.Delete{ID: doc.ID, Expect: options.expect.Expectation})
		}
	}
	if options.dryRun {
		return a.printDeleted(deleteOutcome{Matched: len(seen), DryRun: true})
	}
	result, err := db.Batch(ctx, batch)
	if err != nil {
		return err
	}
	return a.printDeleted(deleteOutcome{Matched: len(seen), Deleted: len(seen), Operation: result.Operation})
}

func (a *app) deleteByQuery(ctx context.Context, db api.Database, options deleteOptions) error {
	previewed := options.dryRun || !options.yes && a.interactive()
	if previewed {
		preview, err := db.DeleteByQuery(ctx, api.DeleteByQuery{Query: options.query, DryRun: true})
		if err != nil {
			return err
		}
		a.warn(preview.Warnings)
		if options.dryRun || preview.Matched == 0 {
			return a.printDeleted(deleteOutcome{Matched: preview.Matched, DryRun: options.dryRun})
		}
		if err := a.confirm(ctx, fmt.Sprintf("Delete %s from %s?", termtext.Plural(preview.Matched, "document"), db.Name())); err != nil {
			return err
		}
	}
	bar := a.newProgressBar("deleted")
	result, err := db.DeleteByQuery(ctx, api.DeleteByQuery{Query: options.query, Progress: bar.update})
	bar.clear()
	if !previewed {
		a.warn(result.Warnings)
	}
	if err != nil && result.Deleted > 0 {
		return fmt.Errorf("%w; %s had been deleted%s", err, termtext.Plural(result.Deleted, "document"), a.undoHint(result.Operation))
	} else if err != nil {
		return err
	}
	return a.printDeleted(deleteOutcome{Matched: result.Matched, Deleted: result.Deleted, Skipped: result.Skipped, Operation: result.Operation})
}

func (a *app) printDeleted(outcome deleteOutcome) error {
	if outcome.DryRun {
		return printOutcome(a, outcome, "Would delete "+termtext.Plural(outcome.Matched, "document")+".")
	}
	words := "Deleted " + termtext.Plural(outcome.Deleted, "document")
	if outcome.Skipped > 0 {
		words += fmt.Sprintf(" and skipped %s that changed meanwhile", termtext.Count(outcome.Skipped))
	}
	return printOutcome(a, outcome, words+a.undoHint(outcome.Operation))
}
