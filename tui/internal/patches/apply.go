package patches

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// maxQuoted is how many cells of a query or a description a question shows.
const maxQuoted = 180

func quote(text string) string { return termtext.SafeTruncate(ui.OneLine(text), maxQuoted) }

// confirm asks whether to apply what a preview showed.
func (p *Pane) confirm(r *report) {
	a := r.attempt
	if r.Changed == 0 {
		if r.Failed > 0 {
			p.env.Fail(fmt.Errorf("nothing to apply: the patch changes no document, and fails on %s", termtext.Count(r.Failed)))
		} else {
			p.env.Notify("Nothing would change")
		}
		return
	}
	title, verb, target := "Patch", "apply", quote(a.request.Query.Text)
	if a.request.Delete {
		title, verb = "Delete", "delete"
	}
	if index := a.request.Query.LuceneIndex; index != "" {
		target += " on " + index
	}
	which := "the " + termtext.Plural(r.Matched, "document")
	if r.Changed != r.Matched {
		which = termtext.Count(r.Changed) + " of " + which
	}
	question := dialog.Question{
		Title: title + " " + termtext.Plural(r.Changed, "document"), Verb: verb, Yes: func() { p.apply(a) },
		Text: fmt.Sprintf("%s %s in “%s” matching\n%s\n\n%s", title, which, p.env.DB.Name(), target, p.env.UndoHint()),
	}
	if slices.ContainsFunc(r.steps, func(s step) bool { return s.match != "" }) {
		question.Warning = "The script also puts or deletes other documents, which are not counted. "
	}
	if inexact := p.env.Info.Has(api.FeatureExactPatches); inexact != nil {
		question.Warning += inexact.Error() + ". "
	}
	if a.request.AllowStale {
		question.Warning += "The index is stale, so documents may be missed. "
	}
	if r.Failed > 0 {
		question.Warning += fmt.Sprintf("It fails on %s. Stop at the first, keeping the changes before it, or skip them?", termtext.Plural(r.Failed, "document"))
		question.Verb, question.OtherVerb = "apply up to the first", "skip failures"
		question.Other = func() { a.request.SkipFailures = true; p.apply(a) }
	}
	dialog.Ask(p.env, question)
}

func (p *Pane) apply(a attempt) {
	db, request := p.env.DB, a.request
	if saved, found := p.shelf.Contents().Find(a.item.Name); found && saved.Same(a.item) {
		request.Description = saved.Name
	}
	p.applied = a.item
	p.write(a, a.label("Applying"), func(ctx context.Context, progress api.ProgressFunc) (api.PatchResult, error) {
		request.Progress = progress
		return db.Patch(ctx, request)
	})
}

func (p *Pane) resumeBinding(op api.Operation) ui.Binding {
	return p.env.Writes(keymap.OutcomeResume, func() { p.askToResume(op) }).
		Unless(p.applying.Running(), busy).Unless(!op.Resumable, "this is not an unfinished patch")
}

func (p *Pane) askToResume(op api.Operation) {
	db := p.env.DB
	// The editors hold its text only if it was begun here.
	a := attempt{request: api.PatchRequest{Delete: op.Kind == api.OperationDelete}}
	if p.report != nil && p.report.Operation == op.ID {
		a = p.report.attempt
	}
	resume := func(skip bool) func() {
		return func() {
			p.write(a, "Resuming", func(ctx context.Context, progress api.ProgressFunc) (api.PatchResult, error) {
				return db.ResumePatch(ctx, api.ResumeRequest{Operation: op.ID, SkipFailures: skip, Progress: progress})
			})
		}
	}
	dialog.Ask(p.env, dialog.Question{
		Title: "Resume",
		Text: fmt.Sprintf("Go on with “%s”?\nIt has written %s, and takes the rest of the matches that it found then.",
			quote(op.Description), termtext.Plural(op.Documents, "document")),
		Verb: "resume", Yes: resume(false), OtherVerb: "resume, skipping failures", Other: resume(true),
	})
}

// write holds no keys, so that the other panes can be used meanwhile.
func (p *Pane) write(a attempt, label string, do func(context.Context, api.ProgressFunc) (api.PatchResult, error)) {
	finish := func(result api.PatchResult, err error) {
		r := newReport(p.env, a, result, err)
		r.written = true
		p.show(r)
		p.env.Wrote()
		switch here := p.env.HasKeyboard(p); {
		case errors.Is(err, api.ErrOutcomeUnknown): // shown already
		case err == nil:
			p.env.Notify(r.headline())
		case here && a.refusedAsStale(err):
			p.askAboutStale(a, p.apply)
		case errors.Is(err, context.Canceled):
			p.env.Notify(r.headline())
		case !here:
			p.env.Fail(fmt.Errorf("the patch stopped after %s: %w", termtext.Plural(result.Changed, "document"), err))
		}
	}
	p.previewing.Drop(p.env)
	p.listing = false
	ui.Start(p.env, &p.applying, ui.Work[api.PatchResult]{
		Label: label, Do: do, Done: func(result api.PatchResult) { finish(result, nil) }, Failed: finish,
	})
}

func (p *Pane) undoBinding() ui.Binding {
	op, exists := p.operations.current()
	undo := p.env.Writes(keymap.Undo, func() { p.env.AskToUndo(op.ID) }).As("undo this")
	if op.Kind == api.OperationUndo {
		undo = undo.As("redo")
	}
	return undo.Unless(!exists, "nothing has been written yet").Unless(op.UndoneBy != 0, "it is undone already")
}
