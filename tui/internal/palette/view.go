package palette

import (
	"slices"
	"strings"

	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// Draw keeps one size, so that the box holds still while the filter is typed.
func (p *Palette) Draw(width, height int) string {
	const maxWidth, maxHeight, aboutRows = 110, 23, 2
	styles := p.env.Styles
	width, height = min(width, maxWidth), min(height, maxHeight)
	return ui.Panel{
		Title: "Commands", Focused: true, Status: ui.Position(p.env, p.at.Cursor, len(p.shown)),
		Position: ui.FitHints(p.env.Hints(p.Controls()), width/2),
		Content: func(width, height int) string {
			rule := styles.Border.Render(strings.Repeat("─", width))
			rows, about := make([]string, max(height-aboutRows-3, 1)), []string(nil)
			if len(p.shown) == 0 {
				rows[0] = "  " + styles.Muted.Render("Nothing matches.")
			} else {
				copy(rows, strings.Split(p.at.Draw(p.env, len(p.shown), true, p.drawRow)(width, len(rows)), "\n"))
				about = p.about(width - 2)
			}
			field := styles.Accent.Render(" › ") + p.filter.Draw(styles, width-4)
			return strings.Join(slices.Concat([]string{field, rule}, rows, []string{rule, ui.Inset(about)}), "\n")
		},
	}.Draw(styles, width, height)
}

func (p *Palette) about(width int) []string {
	styles, entry := p.env.Styles, p.shown[p.at.Cursor]
	if entry.Disabled != "" {
		return ui.Paragraph(styles.Warning, "Not now: "+entry.Disabled+".", width)
	}
	return ui.Paragraph(styles.Text, ui.OneLine(entry.Help), width)
}

func (p *Palette) drawRow(i, width int) string {
	const nameWidth, placeWidth, keyWidth, helpFrom = 20, 12, 7, 60
	styles, m := p.env.Styles, p.shown[i]
	name, key, help := styles.Text, styles.KeyHint, ui.OneLine(m.Help)
	if m.Disabled != "" {
		name, key, help = styles.Muted, styles.Muted, "✕ "+m.Disabled
	}
	left := " " + highlight(m, name, styles.Accent.Bold().Underline())
	if width >= helpFrom {
		left += termtext.Spaces(nameWidth-termtext.Width(left)) + "  " + styles.Muted.Render(termtext.SafeTruncate(help, width))
	}
	right := "  " + termtext.Pad(styles.Muted.Render(m.Place), placeWidth) + termtext.Spaces(keyWidth-termtext.Width(m.Key)) + key.Render(m.Key) + " "
	return ui.Spread(left, right, width)
}

// highlight marks the letters of the name that were typed.
func highlight(m match, plain, marked themes.Style) string {
	const longest = 200
	var out strings.Builder
	for at := 0; at < min(len(m.Name), longest); {
		glyph, style := termtext.FirstGlyph(m.Name[at:]), plain
		if slices.Contains(m.marks, at) {
			style = marked
		}
		out.WriteString(style.Render(glyph.Shown))
		at += glyph.Size
	}
	return out.String()
}
