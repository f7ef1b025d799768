package indexes

import (
	"fmt"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// columns are the widths in a row of the list. The kind has none in a narrow window.
type columns struct{ name, kind, rest int }

const (
	gap        = "  "
	stateWidth = 12
)

func measure(entries []entry, width int) (c columns) {
	const kindFrom = 72
	for _, e := range entries {
		c.name = max(c.name, termtext.Width(termtext.SafeTruncate(e.name, width)))
		if width >= kindFrom {
			c.kind = max(c.kind, termtext.Width(e.kind())+len(gap))
		}
	}
	c.name = min(c.name, max(width*9/25, 16))
	c.rest = width - 1 - c.name - len(gap) - c.kind
	return c
}

func (e entry) kind() string {
	switch {
	case e.index == nil:
		return "transformer"
	case e.index.Kind == "map" && len(e.index.SearchFields) > 0:
		return "full text"
	default:
		return termtext.Safe(e.index.Kind)
	}
}

func (c columns) draw(styles *themes.Styles, e entry, rates []float64) string {
	nameStyle := styles.Key
	if e.index != nil && e.index.Auto {
		nameStyle = styles.Muted
	}
	row := " " + termtext.Pad(nameStyle.Render(termtext.SafeTruncate(e.name, c.name)), c.name) + gap
	if c.kind > 0 {
		row += termtext.Pad(styles.Muted.Render(e.kind()), c.kind)
	}
	switch {
	case e.index != nil:
		return row + drawState(styles, *e.index, rates, c.rest-1)
	case e.transformer.Fault != "":
		return row + drawFault(styles, e.transformer.Fault, c.rest-1)
	default:
		return row
	}
}

func drawFault(styles *themes.Styles, reason string, width int) string {
	state := faulty.style(styles).Render(faulty.String()) + gap
	return state + styles.Muted.Render(termtext.SafeTruncate(ui.OneLine(reason), max(width-termtext.Width(state), 0)))
}

// drawState gives the room to what is moving: the count of entries waits until the index is done.
func drawState(styles *themes.Styles, index api.IndexStats, rates []float64, width int) string {
	c := conditionOf(index)
	if c == faulty {
		return drawFault(styles, index.Reason, width)
	}
	state, counts := c.style(styles).Render(c.String()), ""
	entries := styles.Muted.Render(termtext.Plural(index.Entries, "entry"))
	if index.Errors > 0 {
		counts = gap + styles.Error.Render("✕ "+termtext.Plural(index.Errors, "error"))
	}
	if index.Stale || index.Replacing {
		state = termtext.Pad(state, stateWidth-2)
		state += drawProgress(styles, index, rates, width-termtext.Width(state+counts))
	}
	if line := state + counts; termtext.Width(line+gap+entries) <= width {
		return ui.Spread(line, entries, width)
	}
	return state + counts
}

// drawProgress leaves out what there is no room for, the sparkline first.
func drawProgress(styles *themes.Styles, index api.IndexStats, rates []float64, width int) string {
	const widestBar, narrowestBar = 16, 6
	percent := styles.Text.Render(fmt.Sprintf("%3d%%", int(min(index.Progress, 0.999)*100)))
	choices := [][]string{{percent}}
	if conditionOf(index) == stale {
		// Fixed widths keep the row from twitching as the figures change.
		left := " " + styles.Muted.Render(termtext.Pad(timeLeft(index), len("99 min left")))
		rate := styles.Text.Render(termtext.PadLeft(ui.Rate(index.Rate), len("999k/s")))
		choices = [][]string{{percent, styles.Accent.Render(termtext.PadLeft(ui.Sparkline(rates), ratesKept)), rate, left}, {percent, rate, left}, {percent, left}, {percent}}
	}
	for _, parts := range choices {
		text := " " + strings.Join(parts, " ")
		if room := width - termtext.Width(text); room >= narrowestBar {
			return ui.Bar(styles, index.Progress, min(room, widestBar)) + text
		}
	}
	return percent
}
