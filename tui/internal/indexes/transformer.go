package indexes

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// transformerEditor is the screen that writes one transformer.
type transformerEditor struct {
	form
	original api.Transformer
	source   *source
}

func (p *Pane) editTransformer(t api.Transformer, storedAs string) *transformerEditor {
	e := &transformerEditor{original: t, source: newSource(p.env, t.Source, "from r in results select new { … }")}
	e.form = form{
		pane: p, env: p.env, stored: key{storedAs, true}, name: newLine(p.env, t.Name, "a name"),
		parts:   func() []part { return []part{e.name, e.source} },
		changed: func() bool { return e.name.dirty() || e.source.Dirty() },
	}
	e.focusOn(e.source)
	p.screen = e
	return e
}

func (e *transformerEditor) Controls() ui.Controls {
	return e.controls(ui.On(keymap.EditorSave, e.saveTransformer))
}

func (e *transformerEditor) saveTransformer() {
	db, transformer := e.env.DB, api.Transformer{Name: e.typedName(), Source: e.source.code()}
	e.save(saving{
		exists: func(ctx context.Context, name string) (bool, error) {
			all, err := db.Transformers(ctx)
			return slices.ContainsFunc(all, func(t api.Transformer) bool { return strings.EqualFold(t.Name, name) }), err
		},
		put: func(ctx context.Context) error { return db.PutTransformer(ctx, transformer) },
		refused: func(err error) {
			e.focusOn(e.source)
			e.source.mark(err)
		},
	})
}

func (e *transformerEditor) Draw(width, height int) string {
	styles, below := e.env.Styles, ""
	if e.problem != nil {
		problem, rows := e.drawProblem(width, height/3)
		below, height = "\n"+problem, height-rows
	}
	panel := e.source.panel("Projection", e.focus == e.source).OnFocus(e.focuser(e.source))
	panel.Status = styles.Muted.Render(`use results, LoadDocument(id), Parameter("Name")`)
	return e.source.Overlay(e.drawName(width)+"\n"+panel.Draw(styles, width, height-lineHeight)+below, 0, lineHeight)
}
