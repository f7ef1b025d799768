package tui

import (
	"context"
	"errors"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/palette"
	"corvid/tui/internal/ui"
)

func (a *app) showPalette() {
	here, elsewhere := a.actionEntries()
	var openID func(string)
	if a.current != nil {
		openID = func(id string) { a.documents.Find(id, func() { a.active, a.caller = a.documents, nil }) }
	}
	open := palette.Open(a.env, slices.Concat(here, a.contentEntries(), elsewhere, a.settingEntries()), openID)
	if errors.Is(a.outage.cause, api.ErrUnreachable) {
		return
	}
	on := a.link
	ui.Start(a.env, nil, ui.Work[[]string]{
		HoldBriefly: true,
		Do:          func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return on.backend.Databases(ctx) },
		Done:        func(names []string) { open.Add(a.databaseEntries(names)) },
		Failed:      func([]string, error) {}, // a key may be good for one database only, and the picker of databases says so
	})
}

// contentEntries lead to what the open database holds, as the panes know it.
func (a *app) contentEntries() (entries []palette.Entry) {
	if a.current == nil {
		return nil
	}
	add := func(place, name, help string, pane ui.Pane, show func() bool) {
		entries = append(entries, palette.Entry{Name: name, Help: help, Place: place, Run: func() {
			if show() {
				a.active, a.caller = pane, nil
			}
		}})
	}
	for _, c := range a.documents.Collections() {
		add("collection", c.Name, termtext.Plural(c.Count, "document"), a.documents, func() bool { return a.documents.Browse(c.Name) })
	}
	for _, index := range a.indexes.Indexes() {
		add("index", index.Name, index.Kind+", "+termtext.Plural(index.Entries, "entry"), a.indexes, func() bool { return a.indexes.Select(index.Name) })
	}
	for _, item := range a.queries.Saved() {
		add("saved query", item.Name, item.Text, a.queries, func() bool { a.queries.RunItem(item); return true })
	}
	return entries
}

func (a *app) databaseEntries(names []string) (entries []palette.Entry) {
	for _, name := range names {
		entry := palette.Entry{Name: name, Help: "Open it.", Place: "database", Run: func() { a.OpenDatabase(name) }}
		if a.isOpen(a.link, name) {
			entry.Help = "It is open now."
		}
		entries = append(entries, entry)
	}
	return entries
}

func (a *app) settingEntries() (entries []palette.Entry) {
	for _, to := range a.known {
		if a.options.Connect != nil && to.Name != a.link.Name {
			entries = append(entries, palette.Entry{Name: to.Name, Help: to.Detail, Place: "connection", Run: func() { a.connect(to, ConnectRequest{Name: to.Name}) }})
		}
	}
	for _, theme := range a.offeredThemes() {
		entries = append(entries, palette.Entry{Name: theme.Name, Help: theme.About, Place: "theme", Run: func() { a.keepTheme(theme.Name) }})
	}
	return entries
}
