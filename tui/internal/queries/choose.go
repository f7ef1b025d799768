package queries

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/tui/internal/code"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/querybox"
	"corvid/tui/internal/ui"
)

func (p *Pane) chooseTransformer() {
	db, styles := p.env.DB, p.env.Styles
	none := dialog.Choice{Text: "None: the rows as the query gives them"}
	chosen := func() { p.adaptSettings(); p.keepDraft() }
	querybox.Choose(p.env, "Transformer", &p.transformer, chosen, none, func(ctx context.Context) (choices []dialog.Choice, err error) {
		transformers, err := db.Transformers(ctx)
		for _, t := range transformers {
			if t.Fault == "" {
				choices = append(choices, dialog.Choice{Name: t.Name, Preview: func(width int) []string { return code.Highlight(styles, t.Source, width) }})
			}
		}
		return choices, err
	})
}

// adaptSettings is [Pane.adaptEditor] for when the transformer may be another.
func (p *Pane) adaptSettings() {
	db, name := p.env.DB, p.transformer
	if name == "" {
		p.reading.Drop(p.env)
		p.transformerSource = ""
	} else {
		ui.Start(p.env, &p.reading, ui.Work[[]api.Transformer]{
			Hold: true,
			Do:   func(ctx context.Context, _ api.ProgressFunc) ([]api.Transformer, error) { return db.Transformers(ctx) },
			Done: func(all []api.Transformer) {
				p.transformerSource = ""
				if i := slices.IndexFunc(all, func(t api.Transformer) bool { return strings.EqualFold(t.Name, name) }); i >= 0 {
					p.transformerSource = all[i].Source
				}
				p.adaptEditor()
			},
		})
	}
	p.adaptEditor()
}
