package ui

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/ui/mouse"
)

// Pager scrolls through text that is only read. It lays the text out again only when the width or
// the theme changes. The zero Pager is empty.
type Pager struct {
	layout func(width int) []string
	lines  []string
	width  int
	styles themes.Styles
	// scroll.Cursor is the first line shown, and lastTop the furthest that can go.
	scroll  Rows
	lastTop int
}

// Show starts at the top of a new text.
func (p *Pager) Show(layout func(width int) []string) { *p = Pager{layout: layout} }

// Controls scrolls with the keys that the host's bindings leave.
func (p *Pager) Controls(env *Env, own ...Binding) Controls {
	return Controls{Bindings: own, Scopes: []keymap.Scope{keymap.List}, Widget: func(msg tea.Msg) tea.Cmd {
		p.scroll.Key(env.Keys, msg, p.lastTop+1)
		return nil
	}}
}

// Draw fills a panel with the text, and says in its border when there is more.
func (p *Pager) Draw(styles *themes.Styles, panel Panel, width, height int) string {
	if p.layout != nil && (width != p.width || *styles != p.styles) {
		p.lines, p.width, p.styles = p.layout(width-4), width, *styles
	}
	rows := max(height-2, 0)
	p.lastTop = max(len(p.lines)-rows, 0)
	p.scroll.SetHeight(rows)
	p.scroll.Clamp(p.lastTop + 1)
	if p.scroll.Cursor < p.lastTop {
		panel.Position = styles.Muted.Render("more ↓")
	}
	panel.Content = func(int, int) string {
		return Inset(p.lines[p.scroll.Cursor:min(p.scroll.Cursor+rows, len(p.lines))])
	}
	return mouse.Mark(styles, panel.Draw(styles, width, height), p.scroll.Scrolling())
}
