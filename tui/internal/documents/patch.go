package documents

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// draftPatch starts a patch of the marked documents, or else of one.
func (p *Pane) draftPatch(id string, marked []string) {
	db, ids := p.env.DB, marked
	if len(ids) == 0 {
		ids = []string{id}
	}
	ui.Start(p.env, nil, ui.Work[[]*api.Document]{
		Label: "Loading", Hold: true,
		Do:   func(ctx context.Context, _ api.ProgressFunc) ([]*api.Document, error) { return getMany(ctx, db, ids) },
		Done: func(docs []*api.Document) { p.env.DraftPatch(queryFor(ids, docs)) },
	})
}

// queryFor names the collection where there is only one, so that the script can complete its fields.
func queryFor(ids []string, docs []*api.Document) api.QueryRequest {
	source := "@all_docs"
	if !slices.ContainsFunc(docs, func(d *api.Document) bool { return d == nil || d.Collection != docs[0].Collection }) {
		source = code.Name(docs[0].Collection)
	}
	quoted := make([]string, len(ids))
	for i, id := range ids {
		quoted[i] = code.Quoted(id)
	}
	condition := "= " + quoted[0]
	if len(ids) > 1 {
		condition = "in (" + strings.Join(quoted, ", ") + ")"
	}
	return api.QueryRequest{Text: "from " + source + " where id() " + condition}
}
