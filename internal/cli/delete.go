package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type deleteOptions struct {
	expect expectationFlag
	bulkFlags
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
	}
	text := command.Flags().String("query", "", "delete the documents that this `TEXT` returns")
	flags := addQueryFlags(command)
	addIfMatch(command, &options.expect)
	options.addTo(command)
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
			if req.Explain {
				return a.explain(ctx, db, req)
			}
			return a.previewAndRun(ctx, db, api.PatchRequest{Query: req, Delete: true}, options.bulkFlags, deleting)
		})
	})
	return command
}

// deleteByID deletes all of the documents or none. That resolves the conflict of one.
func (a *app) deleteByID(ctx context.Context, db api.Database, ids []string, options deleteOptions) error {
	all, err := loadAll(ctx, db, ids)
	if err != nil {
		return err
	}
	docs, missing := all.docs, all.missing
	for _, conflict := range all.conflicts {
		docs = append(docs, api.Document{ID: conflict.ID, ChangeVector: conflict.Vector})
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
	if err := a.beforeFinalWrite(ctx, "Delete "+termtext.Plural(len(seen), "document")+"?", options.yes); err != nil {
		return err
	}
	result, err := db.Batch(ctx, batch)
	if err != nil {
		return err
	}
	return a.printDeleted(deleteOutcome{Matched: len(seen), Deleted: len(seen), Operation: result.Operation})
}

var deleting = bulkKind{"delete", "deleted", func(r api.PatchResult, dryRun bool) any {
	outcome := deleteOutcome{Matched: r.Matched, Skipped: r.Skipped, DryRun: dryRun, Operation: r.Operation}
	if !dryRun {
		outcome.Deleted = r.Changed
	}
	return outcome
}}

func (a *app) printDeleted(outcome deleteOutcome) error {
	if outcome.DryRun {
		return printOutcome(a, outcome, "Would delete "+termtext.Plural(outcome.Matched, "document")+".")
	}
	return printOutcome(a, outcome, "Deleted "+termtext.Plural(outcome.Deleted, "document")+a.undoHint(outcome.Operation))
}
