package documents

import (
	"context"

	"corvid/api"
	"corvid/internal/sample"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

func (p *Pane) welcomeBindings() []ui.Binding {
	return []ui.Binding{
		p.env.Writes(keymap.DocumentSample, p.loadSample),
		p.env.Writes(keymap.DocumentImport, p.importer.Ask),
		p.env.Writes(keymap.DocumentNew, p.editNew),
		ui.On(keymap.Databases, p.env.ChooseDatabase).As("connect"),
		ui.On(keymap.DocumentOpenByID, p.askForID).Quietly(),
		ui.On(keymap.DocumentDeleted, p.showDeleted),
	}
}

func (p *Pane) welcome() ui.Panel {
	styles := p.env.Styles
	lines := []string{styles.Title.Render("This database is empty."), styles.Muted.Render("Its documents will show here, by collection."), ""}
	offer := func(id keymap.ID, what, more string) {
		lines = append(lines, p.env.Offer(id, termtext.Pad(what, 23))+styles.Muted.Render(more))
	}
	if p.env.ReadOnly {
		lines = append(lines, styles.Muted.Render("It is open read-only, so nothing can be added."))
	} else {
		offer(keymap.DocumentSample, "Load the sample data", "a small shop to try things on")
		offer(keymap.DocumentImport, "Import a file", "RavenDB, MongoDB, JSON, CSV")
		offer(keymap.DocumentNew, "Write a document", "")
	}
	offer(keymap.Databases, "Connect", "to a server or another database")
	return ui.Panel{Title: "Documents", Focused: true, Content: ui.Centered(lines...)}
}

func (p *Pane) loadSample() {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[int]{
		Label: "Loading the sample data", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (int, error) { return sample.Load(ctx, db) },
		Done: func(documents int) {
			p.env.Notify("Loaded " + termtext.Plural(documents, "document"))
			p.env.Wrote()
		},
	})
}
