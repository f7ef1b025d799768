package documents

import (
	"context"
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

func (p *Pane) askToDelete(id string) {
	type preview struct {
		doc  api.Document
		diff *diff.Diff
	}
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[preview]{
		Label: "Loading " + id, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (preview, error) {
			doc, err := db.Get(ctx, id)
			return preview{doc, diff.Compute(ui.Comparable(&doc), nil)}, err
		},
		Done: func(found preview) {
			// Only the version that the question showed is deleted.
			command := api.Delete{ID: id, Expect: api.IfMatch(found.doc.ChangeVector)}
			dialog.Ask(p.env, dialog.Question{
				Title: "Delete 1 document", Text: "Delete " + found.doc.ID + "? " + p.env.UndoHint(), Verb: "delete",
				Diff: found.diff, Before: found.doc.ID, After: "deleted",
				Yes: func() { p.delete(command) },
			})
		},
		Failed: func(_ preview, err error) { p.leadToConflict(err) },
	})
}

func (p *Pane) askToDeleteMarked(ids []string) {
	if p.env.Lacks(api.FeatureConflicts) {
		p.confirmDeleteMarked(ids, 0)
		return
	}
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[int]{
		Label: "Looking for conflicts", Hold: true,
		Do:   func(ctx context.Context, _ api.ProgressFunc) (int, error) { return conflictedAmong(ctx, db, ids) },
		Done: func(conflicted int) { p.confirmDeleteMarked(ids, conflicted) },
	})
}

// nameSome lists the first ids, and counts the rest.
func nameSome(ids []string) string {
	const named = 8
	list := strings.Join(ids[:min(len(ids), named)], ", ")
	if len(ids) > named {
		list += fmt.Sprintf(" and %s more", termtext.Count(len(ids)-named))
	}
	return list
}

func (p *Pane) confirmDeleteMarked(ids []string, conflicted int) {
	commands := make([]api.Command, len(ids))
	for i, id := range ids {
		commands[i] = api.Delete{ID: id}
	}
	var warning string
	if conflicted > 0 {
		warning = "This also resolves " + termtext.Plural(conflicted, "open conflict") + ", against every version."
	}
	dialog.Ask(p.env, dialog.Question{
		Warning: warning,
		Title:   "Delete " + termtext.Plural(len(ids), "document"), Text: "Delete " + nameSome(ids) + "? " + p.env.UndoHint(), Verb: "delete",
		Yes: func() { p.delete(commands...) },
	})
}

func (p *Pane) delete(commands ...api.Command) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.BatchResult]{
		Label: "Deleting", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.BatchResult, error) {
			return db.Batch(ctx, api.Batch{Commands: commands})
		},
		Done: func(batch api.BatchResult) {
			deleted := 0
			for _, result := range batch.Results {
				delete(p.listing.marks, result.ID)
				if result.Existed {
					deleted++
				}
			}
			if deleted == 1 && len(commands) == 1 {
				p.env.Notify("Deleted " + batch.Results[0].ID)
			} else {
				p.env.Notify("Deleted " + termtext.Plural(deleted, "document"))
			}
			if p.focus == onDocument {
				p.goBack()
			}
			p.env.Wrote()
		},
	})
}
