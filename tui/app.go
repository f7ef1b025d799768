package tui

import (
	"cmp"
	"context"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/backups"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/documents"
	"corvid/tui/internal/indexes"
	"corvid/tui/internal/patches"
	"corvid/tui/internal/queries"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// app is the root model, and the [ui.Host] of the panes.
type app struct {
	// lifetime ends with the studio.
	lifetime context.Context
	options  Options
	current  opened
	// stores outlast a visit to another database, also where there is no state file.
	stores map[string]*state.Store

	env           *ui.Env
	info          api.BackendInfo
	terminal      terminal
	background    backgroundReply
	width, height int

	tabs      []tab
	active    ui.Pane
	documents *documents.Pane
	queries   *queries.Pane
	indexes   *indexes.Pane
	patches   *patches.Pane
	backups   *backups.Pane
	shelves   *shelf.Shelves
	// caller is the pane that had a document shown, until the user goes back or elsewhere.
	caller ui.Pane
	dialog ui.View
	status status

	interjections []interjection
	// waiting are the keys that came while work was holding them.
	waiting []tea.KeyMsg
}

type tab struct {
	title  string
	action keymap.ID
	pane   ui.Pane
	// badge is styled news to show after the title. It may be nil.
	badge func() string
}

func newApp(ctx context.Context, options Options, terminal terminal) (*app, error) {
	theme, auto, err := chooseTheme(options.Theme)
	if err != nil {
		return nil, err
	}
	first, err := openDatabase(ctx, ctx, options.Backend, cmp.Or(options.Database, api.DefaultDatabase))
	if err != nil {
		return nil, err
	}
	a := &app{
		lifetime: ctx, options: options, info: options.Backend.Info(), stores: map[string]*state.Store{},
		terminal: terminal, background: backgroundReply{awaited: auto},
	}
	a.build(first, theme.Styles(terminal.profile))
	return a, nil
}

// build makes the panes of a database. Each has an Env of its own, so that late work cannot reach another.
func (a *app) build(database opened, styles *themes.Styles) {
	a.current = database
	a.env = &ui.Env{
		Host: a, Backend: a.options.Backend, DB: database.db, ReadOnly: a.info.ReadOnly, Context: database.ctx,
		Styles: styles, Keys: keymap.Default(),
	}
	name := database.db.Name()
	if a.stores[name] == nil {
		a.stores[name] = state.New(a.options.StateFile, a.info.Location, name)
	}
	a.shelves = shelf.Open(a.env, a.stores[name])
	a.backups = backups.New(a.env, a.shelves)
	a.documents, a.queries, a.indexes = documents.New(a.env), queries.New(a.env, a.shelves), indexes.New(a.env)
	a.patches = patches.New(a.env, a.shelves)
	a.tabs = []tab{
		{title: "Documents", action: keymap.PaneDocuments, pane: a.documents},
		{title: "Query", action: keymap.PaneQuery, pane: a.queries},
		{title: "Indexes", action: keymap.PaneIndexes, pane: a.indexes, badge: a.indexes.Badge},
		{title: "Patch", action: keymap.PanePatch, pane: a.patches, badge: a.patches.Badge},
		{title: "Backups", action: keymap.PaneBackups, pane: a.backups, badge: a.backups.Badge},
	}
	a.active = a.documents
}

func (a *app) Init() tea.Cmd {
	if a.background.awaited {
		a.env.Do(askForBackground(a.terminal.out))
	}
	a.followChanges()
	return a.env.TakeCommands()
}

func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		a.width, a.height = msg.Width, msg.Height
	case tea.KeyMsg:
		a.receiveKey(msg)
	case ui.Callback:
		msg()
	case clipboard.CopyMsg:
		a.copy(msg.Text)
	default:
		for _, tab := range a.tabs {
			tab.pane.Receive(msg)
		}
	}
	a.pressWaitingKeys()
	a.interject()
	a.status.animate(a.env)
	return a, a.env.TakeCommands()
}

// changePause keeps a bulk write from redrawing the screen for each of its commits.
const changePause = 200 * time.Millisecond

func (a *app) followChanges() {
	env, feed := a.env, a.current.feed
	a.env.Do(func() tea.Msg {
		changes, open := <-feed
		if !open {
			return nil
		}
		return env.Callback(func() {
			for _, tab := range a.tabs {
				tab.pane.Changed(changes)
			}
			a.env.After(changePause, a.followChanges)
		})
	})
}

func (a *app) copy(text string) {
	out := a.terminal.out
	ui.Start(a.env, nil, ui.Work[int]{
		Do: func(context.Context, api.ProgressFunc) (int, error) {
			return len(text), clipboard.Copy(out, text, os.Getenv)
		},
		Done: func(size int) { a.Notify("Copied " + termtext.Bytes(size)) },
	})
}

func (a *app) Notify(text string) { a.status.notice, a.status.problem = text, nil }

func (a *app) Fail(err error) {
	a.status.notice, a.status.problem = "", err
	// They were typed for an outcome that did not come.
	a.waiting = nil
}

func (a *app) OpenDialog(dialog ui.View) { a.dialog = dialog }
func (a *app) CloseDialog()              { a.dialog = nil }

func (a *app) ShowDocument(id string) {
	a.documents.Show(id, func() { a.caller, a.active = a.active, a.documents })
}

func (a *app) Return() {
	if a.caller != nil {
		a.active, a.caller = a.caller, nil
	}
}

func (a *app) ShowQuery(query api.QueryRequest) {
	a.active, a.caller = a.queries, nil
	a.queries.Show(query)
}

func (a *app) DraftIndex(definition api.IndexDefinition) {
	if a.indexes.Draft(definition) {
		a.active, a.caller = a.indexes, nil
	}
}

func (a *app) DraftPatch(query api.QueryRequest) {
	a.active, a.caller = a.patches, nil
	a.patches.Draft(query)
}

func (a *app) HasKeyboard(pane ui.Pane) bool { return a.active == pane && a.dialog == nil }

func (a *app) Queried() { a.indexes.Expect() }

func (a *app) Wrote() {
	for _, tab := range a.tabs {
		tab.pane.Reload()
	}
}
