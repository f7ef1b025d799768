package tui

import (
	"cmp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// markSign goes with a connection's colour, for terminals and eyes that show none.
const markSign = "◆"

// hasBar reports whether there is more to say about the connection than fits beside the tabs.
func (a *app) hasBar() bool {
	return a.link.Name != LocalConnection || a.link.Color != "" || a.outage.cause != nil || a.serving() != ""
}

func (a *app) serving() string {
	if a.link != a.home {
		return ""
	}
	return a.options.Serving
}

// drawBar is the header's second line: where the data is at the left, and how it is at the right.
func (a *app) drawBar() string {
	styles, info := a.env.Styles, a.link.backend.Info()
	dot, room := styles.Muted.Render(" · "), max(a.width/4, 12)
	label := termtext.SafeTruncate(strings.TrimPrefix(a.link.Name, "http://"), room)
	if a.link.Name == info.Location {
		label = termtext.SafeTruncate(strings.TrimPrefix(a.link.Name, "http://"), a.width/2)
	} else if commas := strings.Count(a.link.Name, ","); commas > 0 && cmp.Or(a.link.Detail, a.link.Name) == a.link.Name {
		label = termtext.Plural(commas+1, "node")
	}
	name := " " + styles.Title.Render(label)
	stroke, ink := "─", styles.Border
	if a.link.Color != "" {
		name, stroke, ink = styles.Badge.Render(" "+markSign+" "+label+" "), "━", styles.FocusedBorder
	}

	var database, node string
	if a.current != nil {
		database = styles.Text.Render(termtext.SafeTruncate(a.current.db.Name(), room))
	}
	if info.Remote && info.Location != a.link.Name {
		node = info.Location
	} else if url := a.serving(); url != "" {
		node = "serving " + url
	}
	kind, node := styles.Muted.Render(termtext.Safe(info.Kind)), termtext.Safe(node)
	shortNode := styles.Muted.Render(strings.NewReplacer("http://", "", "https://", "").Replace(node))

	var left, right string
	for _, brief := range []bool{false, true} {
		right = a.drawConditions(info, brief)
		for _, facts := range [][]string{{database, kind, styles.Muted.Render(node)}, {database, kind, shortNode}, {database, shortNode}} {
			left = name + "  " + strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" }), dot) + " "
			if gap := a.width - termtext.Width(left) - termtext.Width(right); gap >= 0 {
				return mouse.Button(styles, left, keymap.Databases) + ink.Render(strings.Repeat(stroke, gap)) + right
			}
		}
	}
	return ui.Spread(mouse.Button(styles, left, keymap.Databases), right, a.width)
}

func (a *app) drawConditions(info api.BackendInfo, brief bool) (text string) {
	styles := a.env.Styles
	if a.env.ReadOnly {
		text = " " + styles.Warning.Render("read-only") + " "
	}
	if a.outage.cause == nil && info.StandsInFor != "" {
		return text + " " + styles.Warning.Bold().Render("◐ failed over") + " "
	} else if a.outage.cause == nil {
		return text
	}
	words := " ✕ " + a.outage.word()
	if !brief {
		words += ", reconnecting"
	}
	return text + " " + styles.Warning.Reverse().Bold().Render(words+" ")
}
