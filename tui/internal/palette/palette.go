// Package palette is the dialog that finds anything by a few letters of its name.
package palette

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Entry is something to do, or somewhere to go. Its texts are plain, and may be stored text.
type Entry struct {
	Name, Help string
	// Place is the pane of an action, or the kind of anything else.
	Place string
	Key   string
	// Disabled says why it cannot run.
	Disabled string
	// Remote marks an action of a view that is not open. It is listed only once something is typed.
	Remote bool
	// Run is called once the palette has closed, also to report what Disabled says.
	Run func()
}

// Palette is the open dialog.
type Palette struct {
	env     *ui.Env
	entries []Entry
	// openID may be nil.
	openID func(id string)
	filter *ui.Field
	shown  []match
	at     ui.Rows
}

// Open shows the entries, in their order until something is typed.
func Open(env *ui.Env, entries []Entry, openID func(id string)) *Palette {
	p := &Palette{env: env, entries: entries, openID: openID, filter: ui.NewField("")}
	p.filter.Placeholder = "an action, collection, index, saved query, database or id"
	p.narrow()
	env.OpenDialog(p)
	return p
}

// Add lists entries that took a while to find. A cursor that was moved stays on its entry.
func (p *Palette) Add(entries []Entry) {
	var current Entry
	if p.at.Cursor > 0 {
		current = *p.shown[p.at.Cursor].Entry
	}
	p.entries = append(p.entries, entries...)
	p.narrow()
	p.at.Cursor = max(slices.IndexFunc(p.shown, func(m match) bool {
		return m.Name == current.Name && m.Place == current.Place && m.Help == current.Help
	}), 0)
}

func (p *Palette) narrow() {
	p.shown, p.at.Cursor = find(p.entries, p.filter.Text()), 0
	id := strings.TrimSpace(p.filter.Text())
	if id == "" || p.openID == nil {
		return
	}
	// Text that looks like an id is one, unless it is part of a name, as Orders/By may be.
	at := len(p.shown)
	if strings.ContainsAny(id, "/0123456789") {
		if loose := slices.IndexFunc(p.shown, func(m match) bool { return m.closeness > inName }); loose >= 0 {
			at = loose
		}
	}
	p.shown = slices.Insert(p.shown, at, match{Entry: &Entry{Name: id, Help: "Open the document with this id.", Place: "id", Run: func() { p.openID(id) }}})
}

func (p *Palette) Controls() ui.Controls {
	accept := ui.Hint(keymap.FieldAccept).Quietly()
	if len(p.shown) > 0 {
		entry := p.shown[p.at.Cursor]
		accept = ui.On(keymap.FieldAccept, func() { p.env.CloseDialog(); entry.Run() }).As("go")
	}
	return ui.Controls{
		Bindings: []ui.Binding{accept, ui.On(keymap.FieldCancel, p.env.CloseDialog), ui.On(keymap.Commands, p.env.CloseDialog).Quietly()},
		Widget:   p.update, Typing: true,
	}
}

func (p *Palette) update(msg tea.Msg) tea.Cmd {
	if p.filter.Edit(msg) {
		p.narrow()
	} else if key, isKey := msg.(tea.KeyMsg); !isKey || !keymap.IsText(key) {
		p.at.Key(p.env.Keys, msg, len(p.shown))
	}
	return nil
}
