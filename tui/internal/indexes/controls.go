package indexes

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

func (p *Pane) Controls() ui.Controls {
	newIndex := p.env.Writes(keymap.IndexNew, p.newIndex)
	newTransformer := p.env.Needs(api.FeatureTransformers, p.env.Writes(keymap.IndexNewTransformer, p.newTransformer))
	switch {
	case p.screen != nil:
		return p.screen.Controls()
	case p.watch.empty():
		return ui.Controls{Bindings: []ui.Binding{newIndex, newTransformer}}
	case p.list.filtering:
		return p.list.filterControls()
	}
	e := p.list.current()
	some := func(b ui.Binding) ui.Binding { return b.Unless(e.name == "", "nothing matches the filter") }
	index := func(b ui.Binding) ui.Binding {
		return some(b).Unless(e.isTransformer, "this is a transformer, not an index")
	}
	working := func(b ui.Binding) ui.Binding {
		return index(b).Unless(e.index != nil && e.index.State == api.IndexFaulty, "the index is faulty")
	}
	pause := p.env.Writes(keymap.IndexPause, func() { p.control(e.name, api.PauseIndex, "Pausing", "Paused") })
	if e.index != nil && e.index.State == api.IndexPaused {
		pause = p.env.Writes(keymap.IndexPause, func() { p.control(e.name, api.ResumeIndex, "Resuming", "Resumed") }).As("resume")
	}
	bindings := slices.Concat([]ui.Binding{
		working(ui.On(keymap.ListOpen, func() { p.env.ShowQuery(indexQuery(e.name)) }).As("query")),
		some(p.env.Writes(keymap.IndexEdit, func() { p.edit(e) })),
		newIndex,
		working(ui.On(keymap.IndexErrors, func() { p.showErrors(e.name) }).As("errors")).Unless(e.index == nil || e.index.Errors == 0, "the index has skipped nothing"),
		working(ui.On(keymap.IndexTerms, func() { p.showTerms(*e.index) }).As("terms")).Unless(e.index == nil || len(e.index.Fields) == 0, "the index has no fields yet"),
		working(pause),
		some(p.env.Writes(keymap.IndexDelete, func() { p.askToDelete(e) })),
		index(p.env.Writes(keymap.IndexReset, func() { p.askToReset(*e.index) })),
		newTransformer,
		ui.On(keymap.ListFilter, func() { p.onDetail, p.list.filtering = false, true }),
		some(ui.On(keymap.ListCopy, func() { p.copy(e) })).Quietly(),
	}, ui.Focus(func(int) { p.onDetail = !p.onDetail }))
	switch {
	case p.onDetail:
		return p.detail.pager.Controls(p.env, append(bindings, ui.On(keymap.Back, func() { p.onDetail = false }))...)
	case p.list.filtered():
		bindings = slices.Insert(bindings, 1, ui.On(keymap.Back, p.list.clearFilter).As("clear filter"))
	}
	return ui.Controls{Bindings: bindings, Widget: p.list.update, Scopes: []keymap.Scope{keymap.List}}
}

// withDefinition acts on an index's definition as it is now.
func (p *Pane) withDefinition(name string, then func(api.IndexDefinition)) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[api.IndexDefinition]{
		Label: "Loading " + name, Hold: true, Done: then,
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.IndexDefinition, error) { return db.Index(ctx, name) },
	})
}

func (p *Pane) edit(e entry) {
	if e.isTransformer {
		p.editTransformer(*e.transformer, e.name)
		return
	}
	p.withDefinition(e.name, func(definition api.IndexDefinition) { p.editIndex(definition, e.name) })
}

func (p *Pane) copy(e entry) {
	if e.isTransformer {
		p.env.Do(clipboard.Request(e.transformer.Source))
		return
	}
	p.withDefinition(e.name, func(definition api.IndexDefinition) {
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		if err := encoder.Encode(definition); err != nil {
			p.env.Fail(err)
			return
		}
		p.env.Do(clipboard.Request(text.String()))
	})
}

func (p *Pane) control(name string, action api.IndexAction, doing, done string) {
	db := p.env.DB
	p.write(doing, done, name, func(ctx context.Context) error { return db.ControlIndex(ctx, name, action) })
}

func (p *Pane) write(doing, done, name string, change func(context.Context) error) {
	ui.Write(p.env, doing+" "+name, done+" "+name, func(ctx context.Context) (struct{}, error) { return struct{}{}, change(ctx) })
}

func (p *Pane) askToReset(index api.IndexStats) {
	dialog.Ask(p.env, dialog.Question{
		Title: "Reset 1 index", Verb: "reset",
		Text: fmt.Sprintf("Drop the %s of %s and build it again? Queries on it are stale until that is done.",
			termtext.Plural(index.Entries, "entry"), index.Name),
		Yes: func() { p.control(index.Name, api.ResetIndex, "Resetting", "Reset") },
	})
}

func (p *Pane) askToDelete(e entry) {
	db := p.env.DB
	question := dialog.Question{
		Title: "Delete 1 " + e.noun(), Verb: "delete", Warning: "This cannot be undone.",
		Text: "Delete the transformer " + e.name + "?",
		Yes: func() {
			p.write("Deleting", "Deleted", e.name, func(ctx context.Context) error { return db.DeleteTransformer(ctx, e.name) })
		},
	}
	if e.index != nil {
		question.Text = fmt.Sprintf("Delete the index %s, with its definition and its %s?", e.name, termtext.Plural(e.index.Entries, "entry"))
		question.Yes = func() { p.control(e.name, api.DeleteIndex, "Deleting", "Deleted") }
	}
	dialog.Ask(p.env, question)
}
