package dialog

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Box frames the lines of a pane's own dialog as the dialogs here are framed.
func Box(env *ui.Env, title string, lines []string, keys ui.Controls, width, height int) string {
	return box(env, title, lines, keys, width, height)
}

// Option is a row of a menu, which its action's key picks at once.
type Option struct {
	ID keymap.ID
	// Name and Text are plain, and may be stored text.
	Name, Text string
	// Pick is called once the menu has closed.
	Pick func()
}

// Offer opens a menu of one or more options.
func Offer(env *ui.Env, title, verb string, options []Option) {
	env.OpenDialog(&menu{env: env, title: title, verb: verb, options: options})
}

type menu struct {
	env         *ui.Env
	title, verb string
	options     []Option
	at          ui.Rows
}

func (m *menu) Controls() ui.Controls {
	pick := func(option Option) func() { return func() { m.env.CloseDialog(); option.Pick() } }
	bindings := []ui.Binding{ui.On(keymap.ListOpen, pick(m.options[m.at.Cursor])).As(m.verb), ui.On(keymap.Back, m.env.CloseDialog).As("cancel")}
	for _, option := range m.options {
		bindings = slices.Insert(bindings, 0, ui.On(option.ID, pick(option)).Quietly())
	}
	return ui.Controls{Bindings: bindings, Widget: func(msg tea.Msg) tea.Cmd {
		m.at.Key(m.env.Keys, msg, len(m.options))
		return nil
	}}
}

func (m *menu) Draw(width, height int) string {
	styles, nameWidth := m.env.Styles, 0
	width = min(width, boxWidth)
	for _, option := range m.options {
		nameWidth = max(nameWidth, termtext.Width(termtext.Safe(option.Name)))
	}
	rows := m.at.Draw(m.env, len(m.options), true, func(i, width int) string {
		option := m.options[i]
		return " " + m.env.Offer(option.ID, termtext.Pad(termtext.Safe(option.Name), nameWidth)) + "  " + styles.Muted.Render(termtext.SafeTruncate(option.Text, width))
	})
	return box(m.env, m.title, []string{rows(width-frameWidth, len(m.options))}, m.Controls(), width, height)
}
