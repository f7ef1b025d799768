package documents

import (
	"context"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
)

// getMany is [api.Reader.GetMany], but gives a conflicted document as listings do, where that would fail.
func getMany(ctx context.Context, db api.Database, ids []string) ([]*api.Document, error) {
	docs, err := db.GetMany(ctx, ids)
	conflict, conflicted := conflictIn(err)
	at := slices.IndexFunc(ids, func(id string) bool { return strings.EqualFold(id, conflict.ID) })
	if !conflicted || at < 0 {
		return docs, err
	}
	var around [2][]*api.Document
	for i, others := range [][]string{ids[:at], ids[at+1:]} {
		if len(others) == 0 {
			continue
		}
		if around[i], err = getMany(ctx, db, others); err != nil {
			return nil, err
		}
	}
	return slices.Concat(around[0], []*api.Document{listedSide(conflict)}, around[1]), nil
}

func conflictIn(err error) (api.Conflict, bool) {
	if failure, conflicted := errors.AsType[*api.ConflictError](err); conflicted {
		return failure.Conflict, true
	}
	return api.Conflict{}, false
}

// listedSide is the newest version that is not a delete.
func listedSide(conflict api.Conflict) (side *api.Document) {
	for _, version := range conflict.Versions {
		if !version.Deleted && (side == nil || !version.LastModified.Before(side.LastModified)) {
			side = &version.Document
			side.Conflicted = true
		}
	}
	return side
}

// leadToConflict shows the conflict that an error is about, or else the error.
func (p *Pane) leadToConflict(err error) {
	if conflict, conflicted := conflictIn(err); conflicted {
		p.env.ShowConflict(conflict)
	} else {
		p.env.Report(err)
	}
}

// enterRow previews no further than the grid does: a conflicted document opens as its conflict.
func (p *Pane) enterRow() {
	if row := p.viewer.row; row != nil && row.Conflicted {
		p.withDocument(row.ID, p.open)
	} else {
		p.focusOn(onDocument)
	}
}

// offerConflict is for a save that met one. The editor stays as it is.
func (e *editing) offerConflict(conflict api.Conflict) {
	dialog.Ask(e.env, dialog.Question{
		Title: conflict.ID + " is in conflict", Verb: "show the conflict", Decline: "keep editing",
		Text: "Nodes have written versions that disagree, so nothing was saved. Your text stays in the editor, to save once that is resolved.",
		Yes:  func() { e.env.ShowConflict(conflict) },
	})
}

// conflictedAmong counts the ids that have an open conflict.
func conflictedAmong(ctx context.Context, db api.Database, ids []string) (count int, _ error) {
	wanted := make(map[string]bool, len(ids))
	for _, id := range ids {
		wanted[strings.ToLower(id)] = true
	}
	open, err := db.Conflicts(ctx, api.ConflictsRequest{})
	for _, conflict := range open {
		if wanted[strings.ToLower(conflict.ID)] {
			count++
		}
	}
	return count, err
}
