package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

// undoChoice picks the operation to take back.
type undoChoice func(context.Context, api.Database) (api.OperationID, error)

// latestChange leaves the choice to the backend.
func latestChange(context.Context, api.Database) (api.OperationID, error) { return 0, nil }

// latestUndo finds the last undo that no new change has followed, and that is not a redo itself.
func latestUndo(ctx context.Context, db api.Database) (api.OperationID, error) {
	operations, err := db.Operations(ctx, 1000)
	if err != nil {
		return 0, err
	}
	undoesAChange := map[api.OperationID]bool{}
	for _, op := range operations {
		undoesAChange[op.UndoneBy] = op.Kind != api.OperationUndo
	}
	for _, op := range operations {
		if op.Kind != api.OperationUndo {
			break
		}
		if undoesAChange[op.ID] {
			return op.ID, nil
		}
	}
	return 0, api.Errorf(api.ErrNotFound, "there is nothing to redo")
}

type undoPreview struct {
	api.UndoResult
	request api.UndoRequest
	diff    *diff.Diff
}

func (a *app) undoBinding(id keymap.ID, choose undoChoice) ui.Binding {
	return a.env.Needs(api.FeatureUndo, a.env.Writes(id, func() { a.askToUndo(choose) }))
}

func (a *app) AskToUndo(operation api.OperationID) {
	a.askToUndo(func(context.Context, api.Database) (api.OperationID, error) { return operation, nil })
}

func (a *app) askToUndo(choose undoChoice) {
	if a.undoing.Running() {
		a.Fail(errors.New("another undo is under way"))
		return
	}
	db, asked := a.env.DB, time.Now()
	ui.Start(a.env, &a.undoing, ui.Work[undoPreview]{
		Label: "Looking at what would change", HoldBriefly: true,
		Do: func(ctx context.Context, progress api.ProgressFunc) (undoPreview, error) {
			id, err := choose(ctx, db)
			if err != nil {
				return undoPreview{}, err
			}
			result, err := db.Undo(ctx, api.UndoRequest{Operation: id, DryRun: true, Progress: progress})
			// Naming the operation keeps a write that comes in between from being undone in its place.
			preview := undoPreview{UndoResult: result, request: api.UndoRequest{Operation: result.Undone.ID}}
			if len(result.Samples) > 0 && !reopens(result) {
				preview.diff = diff.Compute(ui.Comparable(result.Samples[0].Before), ui.Comparable(result.Samples[0].After))
			}
			return preview, err
		},
		Done: func(preview undoPreview) {
			if time.Since(asked) < ui.Briefly {
				a.confirmUndo(preview)
			} else {
				a.Interject("The undo is ready to confirm", func() { a.confirmUndo(preview) })
			}
		},
		Failed: func(_ undoPreview, err error) {
			if errors.Is(err, api.ErrNotFound) {
				a.Notify(strings.ToUpper(err.Error()[:1]) + err.Error()[1:])
			} else {
				a.env.Report(err)
			}
		},
	})
}

func (a *app) confirmUndo(preview undoPreview) {
	verb, description := "Undo", preview.Undone.Description
	if preview.Undone.Kind == api.OperationUndo {
		verb, description = "Redo", strings.TrimPrefix(description, "Undo: ")
	}
	question := dialog.Question{
		Title: verb, Verb: strings.ToLower(verb), Warning: describeSkipped(preview.UndoResult),
		Text: fmt.Sprintf("%s “%s”, from %s?\n%s", verb, description, termtext.Ago(preview.Undone.Time, time.Now()), describeEffect(preview.UndoResult)),
		Yes:  func() { a.undo(preview.request, verb+"ne: "+description) },
	}
	if preview.diff != nil {
		question.Diff, question.Before, question.After = preview.diff, preview.Samples[0].ID+" now", "afterwards"
	}
	dialog.Ask(a.env, question)
}

// reopens says that an undo brings conflicts back. A diff could show only one of their sides.
func reopens(result api.UndoResult) bool {
	settled := func(change api.DocumentChange) bool { return change.After == nil || !change.After.Conflicted }
	whole := result.Undone.Kind == api.OperationResolve || len(result.Samples) == result.Restored+result.Removed
	return whole && len(result.Samples) > 0 && !slices.ContainsFunc(result.Samples, settled)
}

func describeEffect(result api.UndoResult) string {
	if reopens(result) {
		return "This opens " + termtext.Plural(result.Restored, "conflict") + " again, on every node."
	}
	var effects []string
	if result.Restored > 0 {
		effects = append(effects, "restores "+termtext.Plural(result.Restored, "document"))
	}
	if result.Removed > 0 {
		effects = append(effects, "removes "+termtext.Plural(result.Removed, "document"))
	}
	if len(effects) == 0 {
		return "This changes no document."
	}
	return "This " + strings.Join(effects, " and ") + "."
}

func describeSkipped(result api.UndoResult) string {
	const named = 3
	if result.SkippedCount == 0 {
		return ""
	}
	var list []string
	for _, skipped := range result.Skipped[:min(len(result.Skipped), named)] {
		list = append(list, skipped.ID+" ("+skipped.Reason+")")
	}
	if result.SkippedCount > named {
		list = append(list, termtext.Ellipsis)
	}
	return termtext.Plural(result.SkippedCount, "document") + " left alone: " + strings.Join(list, ", ")
}

func (a *app) undo(request api.UndoRequest, notice string) {
	db := a.env.DB
	ui.Start(a.env, &a.undoing, ui.Work[api.UndoResult]{
		Label: "Undoing", HoldBriefly: true,
		Do: func(ctx context.Context, progress api.ProgressFunc) (api.UndoResult, error) {
			request.Progress = progress
			return db.Undo(ctx, request)
		},
		Done: func(result api.UndoResult) {
			if result.SkippedCount > 0 {
				notice += ". " + describeSkipped(result)
			}
			a.Notify(notice)
			a.Wrote()
		},
		Failed: func(result api.UndoResult, err error) {
			switch done := termtext.Plural(result.Restored+result.Removed, "document"); {
			case errors.Is(err, api.ErrOutcomeUnknown): // shown already, and the count means nothing
			case errors.Is(err, context.Canceled):
				a.Notify("The undo was cancelled after " + done + ". Asking again does the rest")
			default:
				a.Fail(fmt.Errorf("the undo stopped after %s, and asking again does the rest: %w", done, err))
			}
			a.Wrote()
		},
	})
}
