package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// lobby stands in for the panes on a server that lacks the database which the studio was to open.
type lobby struct{ env *ui.Env }

func (lobby) Activate()           {}
func (lobby) Changed(api.Changes) {}
func (lobby) Reload()             {}
func (lobby) Receive(tea.Msg)     {}
func (lobby) Unsaved() string     { return "" }

func (l lobby) Controls() ui.Controls {
	return ui.Controls{Bindings: []ui.Binding{ui.On(keymap.Databases, l.env.ChooseDatabase)}}
}

func (l lobby) Draw(width, height int) string {
	styles := l.env.Styles
	content := ui.Centered(styles.Title.Render("No database is open."), "", l.env.Offer(keymap.Databases, "Choose a database or a connection"))
	return ui.Panel{Title: "Corvid", Focused: true, Content: content}.Draw(styles, width, height)
}
