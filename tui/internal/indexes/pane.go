// Package indexes is the pane that watches and defines indexes and transformers: a live list over
// the current one's definition, and screens of their own for editing, terms and errors.
package indexes

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Pane is the Indexes pane.
type Pane struct {
	env      *ui.Env
	watch    *watch
	list     *list
	detail   *detail
	onDetail bool
	// screen covers the list while it is open.
	screen screen
	// writes counts the deliveries of the change feed, which an index can take in between two looks.
	writes int
}

type screen interface {
	ui.View
	// unsaved names typed text that closing would lose, or is empty.
	unsaved() string
	// refresh is called when the indexes have been looked at again.
	refresh()
}

// New starts to watch the indexes, for the badge's sake also while the pane is hidden.
func New(env *ui.Env) *Pane {
	p := &Pane{env: env, detail: &detail{env: env}}
	p.watch = newWatch(env, p.refresh)
	p.list = &list{env: env, watch: p.watch, filter: ui.NewField(""), moved: p.detail.follow}
	p.watch.lookNow()
	return p
}

func (p *Pane) refresh() {
	p.list.refresh()
	if p.screen != nil {
		p.screen.refresh()
	}
}

// Activate looks again: an unused auto index goes without a sign.
func (p *Pane) Activate() { p.Reload() }

func (p *Pane) Changed(api.Changes) {
	p.writes++
	p.watch.expect()
}

func (p *Pane) Reload() {
	p.detail.outdated = true
	p.watch.lookNow()
}

// Expect keeps an eye on the indexes for a moment, since one may be about to appear.
func (p *Pane) Expect() { p.watch.expect() }

// Polling reports whether another look at the indexes is under way or due.
func (p *Pane) Polling() bool { return p.watch.due || p.watch.looking.Running() }

// Receive has nothing to pass on: only editors of JSON send themselves messages.
func (p *Pane) Receive(tea.Msg) {}

func (p *Pane) Unsaved() string {
	if p.screen == nil {
		return ""
	}
	return p.screen.unsaved()
}

// Draft opens a definition as a new index, and reports whether it could.
func (p *Pane) Draft(definition api.IndexDefinition) bool {
	if !p.free() {
		return false
	}
	p.editIndex(definition, "")
	return true
}

func (p *Pane) closeScreen() { p.screen = nil }

// Badge counts the indexes that are catching up and those that are paused, for the header.
func (p *Pane) Badge() string {
	var signs []string
	counts := map[condition]int{}
	for _, index := range p.watch.indexes {
		counts[conditionOf(index)]++
	}
	for _, c := range []condition{stale, paused} {
		if counts[c] > 0 {
			signs = append(signs, c.style(p.env.Styles).Render(c.sign()+termtext.Count(counts[c])))
		}
	}
	return strings.Join(signs, " ")
}

func (p *Pane) Draw(width, height int) string {
	const factsWidth, twoPanelsWidth = 46, 110
	styles := p.env.Styles
	switch {
	case p.screen != nil:
		return p.screen.Draw(width, height)
	case p.watch.empty():
		return p.welcome().Draw(styles, width, height)
	}
	listHeight := min(max(p.list.rows(), 3)+2, height/2)
	top := ui.Focusable(styles, p.list.draw(width, listHeight, !p.onDetail), !p.onDetail, func() { p.onDetail = false }) + "\n"
	current := p.list.current()
	detail := func(alone bool, width int) string {
		drawn := p.detail.draw(current, alone, p.onDetail, width, height)
		return ui.Focusable(styles, drawn, p.onDetail, func() { p.onDetail, p.list.filtering = true, false })
	}
	if height -= listHeight; width < twoPanelsWidth || current.index == nil {
		return top + detail(true, width)
	}
	return top + ui.Beside(
		detail(false, width-factsWidth),
		factsPanel(styles, *current.index).Draw(styles, factsWidth, height))
}

func (p *Pane) welcome() ui.Panel {
	styles := p.env.Styles
	return ui.Panel{Title: "Indexes", Focused: true, Content: func(width, height int) string {
		switch {
		case p.watch.problem != nil:
			return "\n" + ui.Inset(ui.Problem(styles, p.watch.problem, width-2))
		case !p.watch.loaded:
			return ""
		}
		lines := append([]string{styles.Title.Render("There are no indexes yet.")}, ui.Paragraph(styles.Muted,
			"Queries work without them. An index makes one fast on a large collection, searches text, or keeps totals up to date.", min(width-2, 60))...)
		if lines = append(lines, ""); p.env.ReadOnly {
			lines = append(lines, styles.Muted.Render("The database is open read-only."))
		} else {
			lines = append(lines, p.env.Offer(keymap.IndexNew, "Define an index on your data"))
			if !p.env.Lacks(api.FeatureTransformers) {
				lines = append(lines, p.env.Offer(keymap.IndexNewTransformer, "Define a transformer, to reshape results"))
			}
		}
		return ui.Centered(lines...)(width, height)
	}}
}
