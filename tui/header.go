package tui

import (
	"strings"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// tabStyle is how much room the tabs that are not in front take.
type tabStyle struct {
	// letters is how much of a title is kept.
	letters int
	// tight halves the gaps, and names the modifier once for all tabs.
	tight bool
	// bare halves them again, and leaves out the program's name.
	bare bool
}

// With shortTitle a title is whole, unless it is among the shortTitles.
const wholeTitle, shortTitle = 99, 98

var shortTitles = strings.NewReplacer("Documents", "Docs")

// tabStyles are tried in order.
var tabStyles = []tabStyle{
	{wholeTitle, false, false}, {wholeTitle, true, false}, {wholeTitle, true, true}, {shortTitle, true, true}, {4, true, true}, {0, true, false}, {0, true, true},
}

// drawTabs shows each tab with the key that opens it now: digits are text while typing.
func (a *app) drawTabs(typing bool, style tabStyle) string {
	styles := a.env.Styles
	line, gap := " "+styles.Accent.Bold().Render("corvid")+" ", " "
	if style.tight {
		gap = ""
	}
	if style.bare {
		line = ""
	}
	named := false
	for _, tab := range a.tabs {
		action := a.env.Keys.Action(tab.action)
		key, badge := action.KeyLabel(), ""
		if tab.badge != nil {
			badge = tab.badge()
		}
		if tab.pane == a.active {
			line += gap + styles.CursorRow.Fill(styles.Title.Render(" "+key+" "+tab.title+" ")+badge)
			continue
		}
		if typing && !named {
			key, named = action.TypingKeyLabel(), style.tight
		}
		label := " " + styles.KeyHint.Render(key) + " "
		if title := tab.title; style.letters > 0 {
			if style.letters <= shortTitle {
				title = shortTitles.Replace(title)
			}
			label += styles.Muted.Render(title[:min(len(title), style.letters)]) + " "
		}
		if label += badge; style.bare {
			label = strings.TrimSuffix(label, " ")
		}
		line += gap + mouse.Button(styles, label, tab.action)
	}
	return line
}

// places words where the data is, at length and then briefly.
func (a *app) places() []string {
	if a.hasBar() {
		return []string{""}
	}
	styles := a.env.Styles
	name, dot := styles.Text.Render(termtext.Safe(a.env.DB.Name())), styles.Muted.Render(" · ")
	full := []string{name, styles.Muted.Render(a.env.Info.Kind)}
	from := styles.Muted.Render(termtext.Safe(a.link.Name)) + dot
	if !a.env.ReadOnly {
		return []string{from + strings.Join(full, dot), strings.Join(full, dot), from + name, name}
	}
	warning := styles.Warning.Render("read-only")
	long := strings.Join(append(full, warning), dot)
	return []string{from + long, long, name + dot + warning, warning}
}

func (a *app) drawHeader(typing bool) []string {
	if a.hasBar() {
		return []string{a.drawTabLine(typing), a.drawBar()}
	}
	return []string{a.drawTabLine(typing)}
}

func (a *app) drawTabLine(typing bool) string {
	var left, right string
	for _, style := range tabStyles {
		left = a.drawTabs(typing, style)
		for _, right = range a.places() {
			if termtext.Width(left)+termtext.Width(right)+2 <= a.width {
				return ui.Spread(left, mouse.Button(a.env.Styles, right, keymap.Databases)+" ", a.width)
			}
		}
	}
	return ui.Spread(left, termtext.Truncate(right+" ", max(a.width-termtext.Width(left), 0)), a.width)
}
