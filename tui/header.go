package tui

import (
	"strings"

	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// tabStyle is how much room the tabs take.
type tabStyle struct {
	// tight halves the gaps, and names the modifier once for all tabs.
	tight bool
	// bare leaves one space between tabs, and leaves out the program's name.
	bare bool
	// short uses the shortTitles.
	short bool
	// untitled counts the last tabs that show only their key. A title is never cut, and the one in front always shows.
	untitled int
}

var shortTitles = strings.NewReplacer("Documents", "Docs")

// tabStyles are tried in order.
func (a *app) tabStyles() []tabStyle {
	styles := []tabStyle{{}, {tight: true}, {tight: true, bare: true}}
	for untitled := range len(a.tabs) + 1 {
		styles = append(styles, tabStyle{tight: true, bare: true, short: true, untitled: untitled})
	}
	return styles
}

// drawTabs shows each tab with the key that opens it now: digits are text while typing.
func (a *app) drawTabs(typing bool, style tabStyle) string {
	styles := a.env.Styles
	line, gap, pad := " "+styles.Accent.Bold().Render("corvid")+" ", " ", " "
	if style.bare {
		line, pad = "", ""
	} else if style.tight {
		gap = ""
	}
	modifier := ""
	for i, tab := range a.tabs {
		action := a.env.Keys.Action(tab.action)
		key, title, badge := action.KeyLabel(), " "+tab.title, ""
		if style.short {
			title = shortTitles.Replace(title)
		}
		if tab.badge != nil {
			badge = tab.badge()
		}
		if badge != "" {
			badge = " " + badge
		}
		if tab.pane == a.active {
			line += gap + styles.CursorRow.Fill(pad+styles.Title.Render(key+title)+badge+pad)
			continue
		}
		if whole := action.TypingKeyLabel(); typing && (!style.tight || whole != modifier+key) {
			key, modifier = whole, strings.TrimSuffix(whole, key)
		}
		if i >= len(a.tabs)-style.untitled {
			title = ""
		}
		line += gap + mouse.Button(styles, pad+styles.KeyHint.Render(key)+styles.Muted.Render(title)+badge+pad, tab.action)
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
	const margins = 3 // with a single space before it, the place would read as a tab's title
	var left, right string
	for _, style := range a.tabStyles() {
		left = a.drawTabs(typing, style)
		places := a.places()
		if style.untitled > 0 {
			places = places[len(places)-1:]
		}
		for _, right = range places {
			if termtext.Width(left)+termtext.Width(right)+margins <= a.width {
				return ui.Spread(left, mouse.Button(a.env.Styles, right, keymap.Databases)+" ", a.width)
			}
		}
	}
	return ui.Spread(left, termtext.Truncate(right+" ", max(a.width-termtext.Width(left), 0)), a.width)
}
