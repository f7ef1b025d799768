package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/aymanbagabas/go-udiff"
	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

const (
	// A preview shows this many documents, and this many lines of each.
	previewDocuments = 3
	previewLines     = 24
	namedSkips       = 10
)

func (a *app) undoCommand() *cobra.Command {
	var list, dryRun, yes bool
	var limit int
	command := &cobra.Command{
		Use:   "undo [OPERATION]",
		Short: "Take back an operation, by default the latest",
		Long: `Take back an operation, by default the latest. Run again, it walks further back.
Documents that have changed since are left alone. Undoing an undo, by its number, redoes.`,
		Args: arguments(0, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			req := api.UndoRequest{DryRun: dryRun}
			switch {
			case list && len(args) > 0:
				return usageError("--list takes no operation")
			case list:
				return a.listOperations(ctx, db, limit)
			case len(args) > 0:
				number, err := strconv.ParseUint(args[0], 10, 64)
				if err != nil || number == 0 {
					return usageError("%q is not an operation's number; corvid undo --list shows them", args[0])
				}
				req.Operation = api.OperationID(number)
			}
			return a.undo(ctx, db, req, yes)
		}),
	}
	command.Flags().BoolVar(&list, "list", false, "list the operations, newest first")
	command.Flags().IntVar(&limit, "limit", 50, "with --list: at most `N` operations")
	command.Flags().BoolVar(&dryRun, "dry-run", false, "only show what would change")
	command.MarkFlagsMutuallyExclusive("list", "dry-run")
	addYes(command, &yes)
	return command
}

type operationRow struct {
	Operation   api.OperationID
	Time        string
	Description string
	Documents   int
	State       string
	Kind        api.OperationKind
	UndoneBy    api.OperationID
}

func (a *app) listOperations(ctx context.Context, db api.Database, limit int) error {
	if err := atLeastOne("--limit", limit); err != nil {
		return err
	}
	operations, err := db.Operations(ctx, limit)
	if err != nil {
		return err
	}
	return printList(a, operations, func(op api.Operation) operationRow {
		state := "Done"
		if op.UndoneBy != 0 {
			state = "Undone"
		} else if op.Unfinished {
			state = "Unfinished"
		}
		return operationRow{op.ID, a.formatTime(op.Time), op.Description, op.Documents, state, op.Kind, op.UndoneBy}
	})
}

type undoOutcome struct {
	Undone                     api.OperationID
	Description                string
	Restored, Removed, Skipped int
	DryRun                     bool
	Operation                  api.OperationID
	Samples                    []changeSample `json:",omitempty"`
}

type changeSample struct {
	ID            string `json:"Id"`
	Before, After json.RawMessage
}

func (a *app) undo(ctx context.Context, db api.Database, req api.UndoRequest, yes bool) error {
	if !req.DryRun && !yes && a.interactive() {
		preview, err := db.Undo(ctx, api.UndoRequest{Operation: req.Operation, DryRun: true})
		if err != nil {
			return err
		}
		if req.Operation = preview.Undone.ID; preview.Restored+preview.Removed > 1 {
			if err := a.confirm(ctx, a.describeUndo(preview, true)+"\nGo ahead?"); err != nil {
				return err
			}
		}
	}
	bar := a.newProgressBar("undone")
	req.Progress = bar.update
	result, err := db.Undo(ctx, req)
	bar.clear()
	if err != nil && result.Operation != 0 {
		return fmt.Errorf("%w; run undo %d again to do the rest", err, result.Undone.ID)
	} else if err != nil {
		return err
	}
	outcome := undoOutcome{
		Undone: result.Undone.ID, Description: result.Undone.Description, Restored: result.Restored, Removed: result.Removed,
		Skipped: result.SkippedCount, DryRun: req.DryRun, Operation: result.Operation,
	}
	outcome.Samples = samplesOf(result.Samples)
	if err := printOutcome(a, outcome, a.describeUndo(result, req.DryRun)); err != nil {
		return err
	}
	for _, skipped := range result.Skipped[:min(len(result.Skipped), namedSkips)] {
		a.note(fmt.Sprintf("skipped %q: %s", skipped.ID, skipped.Reason))
	}
	if result.SkippedCount > 0 && !req.DryRun {
		return api.Errorf(api.ErrConcurrency, "%s could not be taken back", termtext.Plural(result.SkippedCount, "document"))
	}
	return nil
}

func samplesOf(changes []api.DocumentChange) (samples []changeSample) {
	for _, change := range changes {
		samples = append(samples, changeSample{change.ID, editableJSON(change.Before), editableJSON(change.After)})
	}
	return samples
}

func editableJSON(doc *api.Document) json.RawMessage {
	if doc == nil {
		return nil
	}
	return doc.EditableJSON()
}

func (a *app) describeUndo(result api.UndoResult, dryRun bool) string {
	var text strings.Builder
	verb := "Undid"
	if dryRun {
		verb = "Would undo"
	}
	for _, change := range result.Samples[:min(len(result.Samples), previewDocuments)] {
		text.WriteString(diffOf(change))
	}
	fmt.Fprintf(&text, "%s operation %d (%s): %s restored, %s removed", verb, result.Undone.ID, result.Undone.Description,
		termtext.Count(result.Restored), termtext.Count(result.Removed))
	if result.SkippedCount > 0 {
		fmt.Fprintf(&text, ", %s skipped", termtext.Count(result.SkippedCount))
	}
	return text.String() + a.undoHint(result.Operation)
}

func diffOf(change api.DocumentChange) string {
	lines := func(doc *api.Document) string {
		if doc == nil {
			return ""
		}
		return string(jsondoc.Indent(doc.EditableJSON())) + "\n"
	}
	switch {
	case change.After == nil:
		return "remove " + change.ID + "\n"
	case change.Before == nil:
		return "add " + change.ID + "\n"
	}
	diff := strings.SplitAfter(udiff.Unified(change.ID+" now", change.ID+" afterwards", lines(change.Before), lines(change.After)), "\n")
	if len(diff) > previewLines {
		diff = append(diff[:previewLines], termtext.Ellipsis+"\n")
	}
	return strings.Join(diff, "")
}
