package documents

import (
	"context"
	"errors"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// withDocument acts on a document as it is now: a row may be abridged or a moment old.
func (p *Pane) withDocument(id string, then func(api.Document)) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.Document]{
		Label: "Loading " + id, Hold: true,
		Do:     func(ctx context.Context, _ api.ProgressFunc) (api.Document, error) { return db.Get(ctx, id) },
		Done:   then,
		Failed: func(_ api.Document, err error) { p.leadToConflict(err) },
	})
}

func (p *Pane) askForID() {
	db := p.env.DB
	dialog.AskText(p.env, dialog.Prompt{
		Title: "Open by id", Help: "Ids ignore case. A deleted document opens as its history.", Verb: "open",
		Suggest: func(ctx context.Context, typed string) (ids []string) {
			docs, _ := db.ListByPrefix(ctx, api.PrefixRequest{Prefix: typed, Limit: maxSuggestions}) // opening reports errors
			for _, doc := range docs {
				ids = append(ids, doc.ID)
			}
			return ids
		},
		Accept: p.openByID,
	})
}

const maxSuggestions = 5

func (p *Pane) openByID(id string, reject func(error)) { p.openTyped(id, p.env.CloseDialog, reject) }

// openTyped calls found just before it shows the document.
func (p *Pane) openTyped(id string, found func(), reject func(error)) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.Document]{
		Label: "Loading " + id, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Document, error) { return lookUp(ctx, db, id) },
		Done: func(doc api.Document) {
			if found(); doc.Deleted {
				p.showHistory(doc.ID)
			} else {
				p.open(doc)
			}
		},
		Failed: func(_ api.Document, err error) {
			if conflict, conflicted := conflictIn(err); conflicted {
				p.env.CloseDialog()
				p.env.ShowConflict(conflict)
			} else {
				reject(err)
			}
		},
	})
}

// lookUp forgives the spaces around a pasted id, and gives a tombstone for an id with only history.
func lookUp(ctx context.Context, db api.Database, id string) (api.Document, error) {
	doc, err := db.Get(ctx, id)
	if !errors.Is(err, api.ErrNotFound) {
		return doc, err
	}
	if _, historyErr := db.History(ctx, id); historyErr == nil {
		return api.Document{ID: id, Deleted: true}, nil
	}
	if trimmed := strings.TrimSpace(id); trimmed != id {
		return lookUp(ctx, db, trimmed)
	}
	return doc, err
}
