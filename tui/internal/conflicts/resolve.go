package conflicts

import (
	"context"
	"errors"
	"fmt"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

func (p *Pane) resolveFields() {
	d := p.shown
	if open := d.undecided(); open > 0 {
		d.seekUndecided()
		r, _ := d.current()
		p.env.Fail(ui.Reminder("choose a value for " + r.label() + " first"))
		return
	}
	p.confirm(d, d.result())
}

// comparison is a result beside what it replaces.
type comparison struct {
	base source
	diff *diff.Diff
}

// base is what a result is best compared with: the document now, the ancestor, or else the newest version.
func (d *draft) base() source {
	switch {
	case d.underReview():
		return d.sources[len(d.sources)-1]
	case d.plan.HasAncestor:
		return d.sources[0]
	}
	return d.sources[d.newestLive()]
}

// confirm shows a result, and saves it if the user agrees.
func (p *Pane) confirm(d *draft, r result) {
	db, base, gone := p.env.DB, d.base(), d.gone
	ui.Start(p.env, nil, ui.Work[comparison]{
		Label: "Comparing", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (comparison, error) {
			if gone {
				now, err := db.Get(ctx, r.ID)
				if now.Deleted = errors.Is(err, api.ErrNotFound); err != nil && !now.Deleted {
					return comparison{}, err
				}
				base, r.document.Attachments = source{Document: now, name: "theirs, stored now"}, now.Attachments
			}
			return comparison{base, diff.Compute(ui.Comparable(&base.Document), ui.Comparable(&r.document))}, nil
		},
		Done: func(c comparison) {
			question := dialog.Question{
				Title: "Resolve " + r.ID, Verb: "resolve", Text: r.describe(d) + " " + p.env.UndoHint(), Warning: d.news,
				Diff: c.diff, Before: c.base.title(), After: "result",
				Yes: func() {
					p.save(d, func(ctx context.Context) (api.BatchResult, error) {
						return db.Resolve(ctx, []api.Resolution{r.Resolution})
					})
				},
			}
			if gone {
				question.Title, question.Verb = "Save over "+r.ID, "save"
				question.Text = "Save your result over theirs, which stays in history? " + p.env.UndoHint()
				question.Yes = func() {
					p.save(d, func(ctx context.Context) (api.BatchResult, error) { return db.Batch(ctx, r.over(c.base.Document)) })
				}
			}
			dialog.Ask(p.env, question)
		},
	})
}

func (r result) describe(d *draft) string {
	switch {
	case r.Accept:
		return "Leave the document as the policy made it?"
	case r.Delete:
		return "Keep the delete? The other versions stay in history."
	case r.Take > 0:
		return "The result is the version of " + d.sources[d.firstVersion()+r.Take-1].title() + ". Save it?"
	}
	return "Save this in place of " + termtext.Plural(len(d.conflict.Versions), "version") + "?"
}

// over is the result as an ordinary write, for a conflict that is there no more.
func (r result) over(theirs api.Document) api.Batch {
	expect := api.IfMatch(theirs.ChangeVector)
	if theirs.Deleted {
		expect = api.IfAbsent()
	}
	if r.document.Deleted {
		return api.Batch{Commands: []api.Command{api.Delete{ID: r.ID, Expect: expect}}}
	}
	return api.Batch{Commands: []api.Command{api.Put{ID: r.ID, JSON: r.document.EditableJSON(), Expect: expect}}}
}

// save goes on to the next conflict. A failure leaves the choices and the editor as they are.
func (p *Pane) save(d *draft, write func(context.Context) (api.BatchResult, error)) {
	id := d.conflict.ID
	ui.Start(p.env, nil, ui.Work[api.BatchResult]{
		Label: "Resolving " + id, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.BatchResult, error) { return write(ctx) },
		Done: func(api.BatchResult) {
			p.loading.Drop(p.env)
			if p.typing, p.shown = nil, nil; p.visiting {
				p.focus = onList
			}
			p.env.Notify("Resolved " + id)
			p.endVisit()
			p.env.Wrote()
		},
		Failed: func(_ api.BatchResult, err error) {
			if !errors.Is(err, api.ErrOutcomeUnknown) {
				p.env.Report(fmt.Errorf("not resolved: %w", err))
			}
			p.refresh(true)
		},
	})
}
