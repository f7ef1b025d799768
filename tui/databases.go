package tui

import (
	"context"
	"strings"

	"corvid/api"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// opened is a database with its change feed. Its context ends when the studio leaves it.
type opened struct {
	db    api.Database
	feed  <-chan api.Changes
	ctx   context.Context
	leave context.CancelFunc
}

// openDatabase can be cancelled through ctx, while what it returns lasts as long as studio.
func openDatabase(ctx, studio context.Context, backend api.Backend, name string) (o opened, err error) {
	if o.db, err = backend.Database(ctx, name); err != nil {
		return o, err
	}
	o.ctx, o.leave = context.WithCancel(studio)
	if o.feed, err = o.db.Watch(o.ctx); err != nil {
		o.leave()
	}
	return o, err
}

func (a *app) chooseDatabase() {
	backend := a.env.Backend
	ui.Start(a.env, nil, ui.Work[[]string]{
		Label: "Listing the databases", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return backend.Databases(ctx) },
		Done: func(names []string) {
			picker := dialog.Picker{Title: "Databases", Verb: "open"}
			for i, name := range names {
				choice := dialog.Choice{Text: name, Pick: func() { a.OpenDatabase(name) }}
				if a.isOpen(name) {
					choice.Detail, picker.Cursor = "open now", i
				}
				picker.Choices = append(picker.Choices, choice)
			}
			dialog.Pick(a.env, picker)
		},
	})
}

func (a *app) isOpen(name string) bool { return strings.EqualFold(name, a.env.DB.Name()) }

func (a *app) OpenDatabase(name string) {
	if a.isOpen(name) {
		return
	}
	a.leave("Open "+name, "open", func() { a.shelves.Flush(func() { a.switchTo(name) }) })
}

func (a *app) switchTo(name string) {
	backend := a.env.Backend
	ui.Start(a.env, nil, ui.Work[opened]{
		Label: "Opening " + name, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (opened, error) {
			return openDatabase(ctx, a.lifetime, backend, name)
		},
		Done: func(next opened) {
			a.current.leave()
			a.dialog, a.caller, a.interjections, a.status = nil, nil, nil, status{}
			a.Notify("Opened " + next.db.Name())
			a.build(next, a.env.Styles)
			a.followChanges()
		},
	})
}
