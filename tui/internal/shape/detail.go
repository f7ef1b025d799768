package shape

import (
	"slices"
	"strings"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// detailOf counts a field's types and its values, side by side where there is room.
func detailOf(styles *themes.Styles, f *field) ui.Panel {
	const besideFrom, kindsWidth = 66, 30
	panel := ui.Panel{Title: f.path, Note: styles.Muted.Render("in " + termtext.Count(f.present) + " of " + termtext.Plural(f.places(), placeOf(f)))}
	if f.element {
		panel.Note = styles.Muted.Render(termtext.Plural(f.present, "element"))
	}
	panel.Content = func(width, height int) string {
		if width < besideFrom {
			kinds := append(drawKindCounts(styles, f, width-2), "")
			return ui.Inset(append(kinds, drawValues(styles, &f.values, width-2, height-len(kinds))...))
		}
		kinds, values := drawKindCounts(styles, f, kindsWidth), drawValues(styles, &f.values, width-kindsWidth-5, height)
		lines := make([]string, max(len(kinds), len(values)))
		copy(lines, kinds)
		for i, line := range values {
			lines[i] = termtext.Pad(lines[i], kindsWidth+3) + line
		}
		return ui.Inset(lines)
	}
	return panel
}

func placeOf(f *field) string {
	if f.parent.parent == nil {
		return "document"
	}
	return "object"
}

func drawKindCounts(styles *themes.Styles, f *field, width int) []string {
	var usual, odd []tally
	for _, kind := range kindsOf(f) {
		if found := (tally{kindNames[kind], f.kinds[kind]}); f.isUsual(kind) {
			usual = append(usual, found)
		} else {
			odd = append(odd, tally{"! " + found.text, found.count})
		}
	}
	if f.missing() > 0 {
		odd = append(odd, tally{"! missing", f.missing()})
	}
	return drawTallies(styles, slices.Concat(usual, odd), len(usual), width)
}

func drawValues(styles *themes.Styles, v *values, width, height int) []string {
	if height < 2 || len(v.common) == 0 {
		return nil
	}
	heading, rows := termtext.Plural(v.distinct, "different value"), v.common[:min(len(v.common), height-1)]
	if v.more {
		heading = "over " + heading
	}
	if v.histogram != nil {
		heading, rows = v.span, nil
		for merged := range slices.Chunk(v.histogram, (len(v.histogram)+height-2)/(height-1)) {
			row := tally{text: "from " + merged[0].text}
			for _, bin := range merged {
				row.count += bin.count
			}
			rows = append(rows, row)
		}
	}
	return append([]string{styles.Muted.Render(heading)}, drawTallies(styles, rows, len(rows), width)...)
}

// drawTallies draws those from oddFrom on as a warning.
func drawTallies(styles *themes.Styles, tallies []tally, oddFrom, width int) (lines []string) {
	const longestBar = 40
	var textWidth, most int
	for _, t := range tallies {
		textWidth, most = max(textWidth, termtext.Width(termtext.SafeTruncate(t.text, width*3/5))), max(most, t.count)
	}
	countWidth := len(termtext.Count(most))
	for i, t := range tallies {
		text, bar := styles.Text, styles.Accent
		if i >= oddFrom {
			text, bar = styles.Warning, styles.Warning
		}
		lines = append(lines, strings.Join([]string{
			termtext.Pad(text.Render(termtext.SafeTruncate(t.text, textWidth)), textWidth+1),
			styles.Muted.Render(termtext.PadLeft(termtext.Count(t.count), countWidth)),
			bar.Render(ui.CountBar(t.count, most, min(width-textWidth-countWidth-3, longestBar))),
		}, " "))
	}
	return lines
}
