package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
)

// bulkKind is how a patch or a delete by query is worded and printed.
type bulkKind struct {
	verb, done string
	// outcome is the object for programs.
	outcome func(result api.PatchResult, dryRun bool) any
}

var patching = bulkKind{"change", "changed", func(result api.PatchResult, dryRun bool) any { return patchOutcomeOf(result, dryRun) }}

type patchOutcome struct {
	Matched, Changed, Unchanged, Skipped, Failed int
	Untried                                      int `json:",omitempty"`
	DryRun                                       bool
	Operation                                    api.OperationID
	Failures                                     []patchFailure `json:",omitempty"`
	Samples                                      []changeSample `json:",omitempty"`
}

type patchFailure struct {
	ID           string `json:"Id"`
	Line, Column int
	Message      string
}

func patchOutcomeOf(r api.PatchResult, dryRun bool) patchOutcome {
	outcome := patchOutcome{Matched: r.Matched, Changed: r.Changed, Unchanged: r.Unchanged, Skipped: r.Skipped, Failed: r.Failed, Untried: r.Untried, DryRun: dryRun, Operation: r.Operation}
	for _, failure := range r.Failures {
		outcome.Failures = append(outcome.Failures, patchFailure{failure.ID, failure.Position.Line, failure.Position.Column, failure.Message})
	}
	outcome.Samples = samplesOf(changesOf(r))
	return outcome
}

func changesOf(result api.PatchResult) (changes []api.DocumentChange) {
	for _, sample := range result.Samples {
		changes = append(changes, sample.Changes...)
	}
	return changes
}

// previewAndRun asks first on a terminal, with what a dry run finds.
func (a *app) previewAndRun(ctx context.Context, db api.Database, req api.PatchRequest, f bulkFlags, kind bulkKind) error {
	req.AllowStale, req.SkipFailures = f.allowStale, f.skipFailures
	call := func(progress api.ProgressFunc) (api.PatchResult, error) {
		req.Progress = progress
		return db.Patch(ctx, req)
	}
	if req.DryRun = f.dryRun || !f.yes && a.interactive() && req.ID == ""; req.DryRun {
		preview, err := a.withProgress("tried", call)
		if err != nil {
			return err
		}
		words := describePreview(preview, kind)
		if f.dryRun || preview.Changed == 0 && preview.Failed == 0 {
			return printOutcome(a, kind.outcome(preview, f.dryRun), words)
		}
		if preview.Failed > 0 && !f.skipFailures {
			words += " It will stop at the first failure."
		}
		if !a.canUndo() {
			words += "\n" + a.noUndo()
		}
		if err := a.confirm(ctx, fmt.Sprintf("%s\nGo ahead in %s?", words, db.Name())); err != nil {
			return err
		}
	} else if err := a.beforeFinalWrite(ctx, "Go ahead in "+db.Name()+"?", f.yes); err != nil {
		return err
	}
	req.DryRun = false
	return a.runBulk(kind, call)
}

// withProgress also shows what the work had to say: warnings, output and failures.
func (a *app) withProgress(label string, work func(api.ProgressFunc) (api.PatchResult, error)) (api.PatchResult, error) {
	bar := a.newProgressBar(label)
	result, err := work(bar.update)
	bar.clear()
	a.tellOf(result, err)
	if errors.Is(err, api.ErrStale) {
		err = fmt.Errorf("%w (--wait, --allow-stale)", err)
	}
	return result, err
}

// tellOf leaves out the failure that is err, which is told last.
func (a *app) tellOf(result api.PatchResult, err error) {
	ending, _ := errors.AsType[*api.PatchError](err)
	a.warn(result.Warnings)
	for _, line := range result.Output {
		a.note("output: " + line)
	}
	for _, failure := range result.Failures[:min(len(result.Failures), namedSkips)] {
		if ending == nil || failure != *ending {
			a.note("fails: " + failure.Error())
		}
	}
}

func (a *app) runBulk(kind bulkKind, work func(api.ProgressFunc) (api.PatchResult, error)) error {
	result, err := a.withProgress(kind.done, work)
	switch {
	case err != nil && result.Operation != 0:
		return fmt.Errorf("%w\n%s had been %s; patch --resume %d goes on, and undo %[4]d takes it back",
			err, termtext.Plural(result.Changed, "document"), kind.done, result.Operation)
	case err != nil:
		return err
	}
	words := strings.ToUpper(kind.done[:1]) + kind.done[1:] + " " + describeCounts(result)
	return printOutcome(a, kind.outcome(result, false), words+a.undoHint(result.Operation))
}

func describePreview(result api.PatchResult, kind bulkKind) string {
	var text strings.Builder
	changes := changesOf(result)
	for _, change := range changes[:min(len(changes), previewDocuments)] {
		text.WriteString(diffOf(change))
	}
	return text.String() + "Would " + kind.verb + " " + describeCounts(result) + "."
}

func describeCounts(result api.PatchResult) string {
	text := termtext.Plural(result.Changed, "document")
	if result.Untried > 0 {
		text = "up to " + text
	}
	if result.Matched != result.Changed {
		text += " of " + termtext.Count(result.Matched) + " matched"
	}
	for _, part := range []struct {
		count int
		words string
	}{{result.Unchanged, "the same"}, {result.Skipped, "no longer matching"}, {result.Failed, "failing"}} {
		if part.count > 0 {
			text += ", " + termtext.Count(part.count) + " " + part.words
		}
	}
	return text
}

// withPatchExcerpt is [withExcerpt] for whichever text of a request a fault is in.
func withPatchExcerpt(err error, req api.PatchRequest) error {
	fault, ok := errors.AsType[*api.PatchError](err)
	if !ok || fault.Position.Line == 0 {
		return err
	}
	text := map[api.PatchPart]string{api.InQuery: req.Query.Text, api.InScript: req.Script, api.InCommands: req.Commands}[fault.In]
	return fmt.Errorf("%w\n%s", err, excerpt(text, fault.Position.Offset))
}
