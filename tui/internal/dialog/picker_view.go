package dialog

import (
	"cmp"
	"slices"
	"strings"

	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

func (p *picker) Draw(width, height int) string {
	const maxRows, maxPreviewRows, otherRows = 12, 5, 6
	styles, previewRows := p.env.Styles, 0
	if slices.ContainsFunc(p.Choices, func(c Choice) bool { return c.Preview != nil }) {
		width, previewRows = min(width, diffBoxWidth), min(maxPreviewRows, (height-otherRows)/3)
	} else {
		width = min(width, boxWidth)
	}
	inner := width - frameWidth
	var above []string
	if p.Problem != nil {
		above = append(ui.Paragraph(styles.Warning, "! "+p.Problem.Error(), inner), "")
	}
	if len(p.Choices) == 0 && p.Typed == nil {
		return box(p.env, p.Title, append(above, ui.Paragraph(styles.Muted, p.Empty, inner)...), p.Controls(), width, height)
	}
	// The size follows all the choices, so that the box holds still while the filter is typed.
	headings := countGroups(p.Choices)
	rows := max(min(min(len(p.Choices), maxRows)+headings, height-otherRows-previewRows-len(above)-1), 1)
	list := "  " + styles.Muted.Render("Nothing matches.")
	if len(p.shown) > 0 {
		list = p.drawList(inner, rows, headings)
	} else if len(p.Choices) == 0 {
		list = "  " + styles.Muted.Render(termtext.SafeTruncate(p.Empty, inner-2))
	}
	lines := slices.Concat(above, []string{styles.Accent.Render("› ") + p.filter.Draw(styles, inner-2), ""}, fit(strings.Split(list, "\n"), rows))
	if previewRows > 0 {
		lines = append(lines, styles.Border.Render(strings.Repeat("─", inner)))
		lines = append(lines, fit(p.preview(inner), previewRows)...)
	}
	return box(p.env, p.Title, lines, p.Controls(), width, height)
}

func countGroups(choices []Choice) (count int) {
	for i, choice := range choices {
		if choice.Group != "" && (i == 0 || choice.Group != choices[i-1].Group) {
			count++
		}
	}
	return count
}

// drawList leaves the headings out where they would take the rows of the choices.
func (p *picker) drawList(width, height, headings int) string {
	if height <= headings {
		headings = 0
	}
	var drawn []int
	rows := p.at.Draw(p.env, len(p.shown), true, func(i, width int) string {
		drawn = append(drawn, i)
		return p.drawChoice(i, width)
	})(width, height-headings)
	var lines []string
	group := ""
	for i, row := range strings.Split(rows, "\n") {
		if headings > 0 && i < len(drawn) && p.choice(drawn[i]).Group != group {
			group = p.choice(drawn[i]).Group
			lines = append(lines, p.env.Styles.Muted.Render(termtext.SafeTruncate(group, width)))
		}
		lines = append(lines, row)
	}
	return strings.Join(lines, "\n")
}

func (p *picker) preview(width int) []string {
	if len(p.shown) > 0 {
		if draw := p.choice(p.at.Cursor).Preview; draw != nil {
			return draw(width)
		}
	}
	return nil
}

// fit cuts or pads lines to a number.
func fit(lines []string, count int) []string {
	fitted := make([]string, count)
	copy(fitted, lines)
	return fitted
}

// widestName is of those in a group that a text follows.
func (p *picker) widestName(group string) (width int) {
	for _, choice := range p.Choices {
		if choice.Group == group && choice.Text != "" {
			width = max(width, termtext.Width(choice.Name))
		}
	}
	return width
}

func (p *picker) drawChoice(i, width int) string {
	styles, choice := p.env.Styles, p.choice(i)
	left, textStyle := " ", styles.Text
	if choice.Name != "" {
		left, textStyle = " "+cmp.Or(choice.NameStyle, styles.Title).Render(termtext.SafeTruncate(choice.Name, width))+"  ", styles.Muted
		left += termtext.Spaces(min(p.widestName(choice.Group), width/3) - termtext.Width(choice.Name))
	}
	left += textStyle.Render(termtext.SafeTruncate(ui.OneLine(choice.Text), width))
	return ui.Spread(left, styles.Muted.Render("  "+termtext.SafeTruncate(choice.Detail, width/2)+" "), width)
}
