package tui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/backups"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/conflicts"
	"corvid/tui/internal/documents"
	"corvid/tui/internal/indexes"
	"corvid/tui/internal/overview"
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

	// link is the connection in use, and home that of Options.Backend.
	link, home *link
	// candidate is open while the user decides whether to go there.
	candidate *link
	// known are the connections that the picker offers.
	known      []Connection
	dialer     *dialer
	connecting ui.Task
	outage     outage
	// current is nil until a database is open.
	current *opened
	// abandon ends the work and the feed of the current database.
	abandon context.CancelFunc
	// stores outlast a visit to another database, also where there is no state file.
	stores      map[string]*state.Store
	parked      map[string]parked
	preferences state.Preferences
	place       place

	env           *ui.Env
	looks         looks
	styles        *themes.Styles
	terminal      terminal
	background    backgroundReply
	width, height int

	tabs      []tab
	active    ui.Pane
	documents *documents.Pane
	queries   *queries.Pane
	indexes   *indexes.Pane
	patches   *patches.Pane
	conflicts *conflicts.Pane
	backups   *backups.Pane
	overview  *overview.Pane
	shelves   *shelf.Shelves
	// caller is the pane that had a document shown, until the user goes back or elsewhere.
	caller ui.Pane
	dialog ui.View
	// unfaded is a dialog that leaves the screen behind it in colour.
	unfaded ui.View
	status  status
	undoing ui.Task

	interjections []interjection
	// waiting are the keys and gestures that came while work was holding them.
	waiting []tea.Msg
	pointer pointer
}

type tab struct {
	title  string
	action keymap.ID
	pane   ui.Pane
	// badge is styled news to show after the title. It may be nil.
	badge func() string
}

func newApp(ctx context.Context, options Options, terminal terminal) (*app, error) {
	options.Keys = cmp.Or(options.Keys, keymap.Default())
	a := &app{
		lifetime: ctx, options: options, stores: map[string]*state.Store{}, parked: map[string]parked{},
		home: homeLink(options), known: slices.Clone(options.Connections), dialer: &dialer{connect: options.Connect, lifetime: ctx},
		preferences: state.NewPreferences(options.StateFile), styles: &themes.Styles{}, terminal: terminal,
	}
	_ = a.preferences.Sync() // the shelves report a file that cannot be used
	warning, err := a.chooseFirstTheme()
	if err != nil {
		return nil, err
	}
	first, missing := a.openFirst()
	if missing == nil {
		a.build(a.home, first)
		a.status.notice = options.Greeting
		if a.reopenPane(); warning != nil {
			a.Fail(warning)
		}
		return a, nil
	}
	if !options.Backend.Info().Remote || !isElsewhere(missing) {
		return nil, missing
	}
	names, err := options.Backend.Databases(ctx)
	if err != nil {
		return nil, missing
	}
	a.build(a.home, nil)
	a.pick(a.home, names, missing)
	return a, nil
}

// close is for when the update loop has ended.
func (a *app) close() (err error) {
	if a.shelves != nil {
		a.keepEdits()
		err = a.shelves.Close()
	}
	_ = a.preferences.Sync() // the shelves have reported on the same file
	return errors.Join(err, a.dialer.close())
}

// build makes the panes of a database, which may be nil. Each has an Env of its own, so that late work cannot reach another.
func (a *app) build(on *link, database *opened) {
	ctx, cancel := context.WithCancel(a.lifetime)
	info := on.backend.Info()
	a.link, a.current, a.abandon, a.undoing, *a.styles = on, database, cancel, ui.Task{}, *a.stylesFor(on.Connection)
	a.env = &ui.Env{Host: a, Backend: on.backend, Info: info, ReadOnly: info.ReadOnly, Mouse: !a.options.NoMouse, Context: ctx, Styles: a.styles, Keys: a.options.Keys}
	if database == nil {
		a.remember(on.Connection, "")
		a.active = lobby{a.env}
		return
	}
	context.AfterFunc(ctx, database.unwatch)
	a.env.DB = database.db
	name := database.db.Name()
	a.remember(on.Connection, name)
	a.rememberDatabase(name)
	key := a.storeKey()
	if a.stores[key] == nil {
		a.stores[key] = state.New(a.options.StateFile, on.place(), name)
	}
	a.shelves = shelf.Open(a.env, a.stores[key])
	a.backups = backups.New(a.env, a.shelves)
	a.documents, a.queries, a.indexes = documents.New(a.env, a.shelves), queries.New(a.env, a.shelves), indexes.New(a.env)
	a.patches, a.conflicts = patches.New(a.env, a.shelves), conflicts.New(a.env)
	a.overview = overview.New(a.env)
	a.tabs = []tab{
		{title: "Documents", action: keymap.PaneDocuments, pane: a.documents},
		{title: "Query", action: keymap.PaneQuery, pane: a.queries},
		{title: "Indexes", action: keymap.PaneIndexes, pane: a.indexes, badge: a.indexes.Badge},
		{title: "Patch", action: keymap.PanePatch, pane: a.patches, badge: a.patches.Badge},
		{title: "Conflicts", action: keymap.PaneConflicts, pane: a.conflicts, badge: a.conflicts.Badge},
		{title: "Backups", action: keymap.PaneBackups, pane: a.backups, badge: a.backups.Badge},
		{title: "Overview", action: keymap.PaneOverview, pane: a.overview},
	}
	a.active = a.documents
	a.unpark()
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
	case tea.MouseMsg:
		a.receiveMouse(msg)
	case ui.Callback:
		msg()
	case clipboard.CopyMsg:
		a.copy(msg)
	default:
		for _, tab := range a.tabs {
			tab.pane.Receive(msg)
		}
	}
	typed := len(a.waiting) > 0
	a.pressWaitingKeys()
	a.notePlace(typed)
	a.interject()
	if a.dialog == nil && !a.env.Busy() {
		a.dropCandidate()
	}
	if a.current != nil {
		a.overview.Attend()
	}
	a.status.animate(a.env)
	return a, a.env.TakeCommands()
}

func (a *app) copy(msg clipboard.CopyMsg) {
	out, text := a.terminal.out, msg.Text
	ui.Start(a.env, nil, ui.Work[int]{
		Do: func(context.Context, api.ProgressFunc) (int, error) {
			return len(text), clipboard.Copy(out, text, os.Getenv)
		},
		Done: func(size int) { a.Notify("Copied " + cmp.Or(msg.What, termtext.Bytes(size))) },
	})
}
