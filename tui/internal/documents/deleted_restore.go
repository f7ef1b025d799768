package documents

import (
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// lastContent finds a document's latest version that is not a delete.
func lastContent(ctx context.Context, db api.Database, id string) (api.Etag, error) {
	versions, err := db.History(ctx, id)
	if err != nil {
		return 0, err
	}
	if i := slices.IndexFunc(versions, func(v api.Version) bool { return !v.Deleted }); i >= 0 {
		return versions[i].Etag, nil
	}
	return 0, api.Errorf(api.ErrNotFound, "history no longer has any content of %s", id)
}

func (d *deleted) askToRestore(ids []string) {
	count, content := termtext.Plural(len(ids), "document"), ", as it was when it was deleted? "
	if len(ids) > 1 {
		content = ", as they were when they were deleted? "
	}
	dialog.Ask(d.env, dialog.Question{
		Title: "Bring back " + count, Text: "Bring back " + nameSome(ids) + content + d.env.UndoHint(), Verb: "bring back",
		Yes: func() { d.restore(ids) },
	})
}

// restore is one operation, which fails whole if one of the ids is in use again.
func (d *deleted) restore(ids []string) {
	db, what := d.env.DB, termtext.Plural(len(ids), "document")
	if len(ids) == 1 {
		what = ids[0]
	}
	ui.Start(d.env, nil, ui.Work[api.BatchResult]{
		Label: "Bringing back " + what, Hold: true,
		Do: func(ctx context.Context, progress api.ProgressFunc) (api.BatchResult, error) {
			batch := api.Batch{Description: "Bring back " + what}
			for i, id := range ids {
				etag, err := lastContent(ctx, db, id)
				if err != nil {
					return api.BatchResult{}, err
				}
				batch.Commands = append(batch.Commands, api.VersionRestore{ID: id, Etag: etag, Expect: api.IfAbsent()})
				progress.Report(i, len(ids))
			}
			return db.Batch(ctx, batch)
		},
		Done: func(api.BatchResult) {
			d.env.Notify("Brought back " + what)
			d.env.Wrote()
			d.loading.Hold()
		},
	})
}
