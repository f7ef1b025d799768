package shape

import (
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// Draw puts the current field's details beside the table, under it in a narrow window, and nowhere in a low one.
func (v *View) Draw(width, height int) string {
	const detailWidth, besideFrom, detailHeight, underFrom = 46, 130, 7, 17
	styles := v.env.Styles
	switch f := v.current(); {
	case f != nil && width >= besideFrom:
		return ui.Beside(v.table().Draw(styles, width-detailWidth, height), detailOf(styles, f).Draw(styles, detailWidth, height))
	case f != nil && height >= underFrom:
		lower := max(detailHeight, min(height-len(v.fields())-3, 2*detailHeight))
		return v.table().Draw(styles, width, height-lower) + "\n" + detailOf(styles, f).Draw(styles, width, lower)
	default:
		return v.table().Draw(styles, width, height)
	}
}

func (v *View) table() ui.Panel {
	styles, s := v.env.Styles, v.survey
	panel := ui.Panel{Title: "Shape of " + v.collection, Focused: true, Content: ui.Centered()}
	if v.collection == api.AllDocuments {
		panel.Title = "Shape of all documents"
	}
	switch {
	case v.problem != nil && s == nil:
		panel.Content = func(width, _ int) string { return ui.Inset(ui.Problem(styles, v.problem, width-2)) }
	case s == nil:
	case len(s.fields) == 0:
		panel.Content = ui.Centered(styles.Muted.Render("No document here has a field."))
	default:
		panel.Note, panel.Status, panel.Position = styles.Muted.Render(s.extent()), v.verdict(), ui.Position(v.env, v.at.Cursor, len(s.fields))
		panel.Content = func(width, height int) string {
			c := measure(styles, s.fields, width-1)
			rows := v.at.Draw(v.env, len(s.fields), true, func(i, _ int) string { return c.draw(styles, s.fields[i]) })
			return " " + styles.Muted.Render(c.join(" ", "field", "type", "present", "values")) + "\n" + rows(width, height-1)
		}
	}
	return panel
}

func (s *survey) extent() string {
	if s.sampled == s.total {
		return termtext.Plural(s.total, "document")
	}
	return "a sample of " + termtext.Count(s.sampled) + " in " + termtext.Count(s.total)
}

func (v *View) verdict() string {
	styles := v.env.Styles
	verdict := styles.Success.Render("✓ all alike")
	if v.problem != nil {
		return styles.Error.Render("✕ " + termtext.Safe(v.problem.Error()))
	} else if odd := v.oddFields(); odd > 0 {
		verdict = styles.Warning.Render("! odd ones in " + termtext.Plural(odd, "field"))
	}
	if v.survey.cut {
		verdict += styles.Muted.Render(" · too many fields to list all")
	}
	return verdict
}

// columns are the widths in a row. The bar has none in a narrow window.
type columns struct{ path, kinds, bar, values int }

const percentWidth = len("99.9%")

func measure(styles *themes.Styles, fields []*field, width int) columns {
	const barFrom, barWidth, gaps = 70, 6, 9
	c := columns{path: len("field"), kinds: len("type")}
	for _, f := range fields {
		c.path = max(c.path, termtext.Width(termtext.SafeTruncate(f.path, width)))
		c.kinds = max(c.kinds, termtext.Width(drawKinds(styles, f)))
	}
	if width >= barFrom {
		c.bar = barWidth
	}
	c.path, c.kinds = min(c.path, width/3), min(c.kinds, width/4)
	c.values = max(width-c.path-c.kinds-max(c.bar+1+percentWidth, len("present"))-gaps, 0)
	return c
}

func (c columns) join(mark, path, kinds, present, values string) string {
	return mark + " " + termtext.Pad(path, c.path) + "  " + termtext.Pad(kinds, c.kinds) + "  " +
		termtext.Pad(present, max(c.bar+1+percentWidth, len("present"))) + "  " + termtext.Truncate(values, c.values)
}

func (c columns) draw(styles *themes.Styles, f *field) string {
	mark, presence, ink := " ", styles.Muted, styles.Border
	if f.odd() > 0 {
		mark = styles.Warning.Bold().Render("!")
	}
	if f.missing() > 0 {
		presence, ink = styles.Warning, styles.Warning
	}
	bar := ui.CountBar(f.present, f.places(), c.bar)
	present := ink.Render(bar) + styles.Border.Render(strings.Repeat("·", c.bar-termtext.Width(bar))) +
		" " + presence.Render(termtext.PadLeft(percent(f.present, f.places()), percentWidth))
	return c.join(mark, styles.Key.Render(ui.Tail(f.path, c.path)), drawKinds(styles, f), present, drawSummary(styles, &f.values, c.values))
}

// percent never rounds a part to all or to none.
func percent(part, whole int) string {
	switch share := 100 * float64(part) / float64(whole); {
	case part < whole && share > 99:
		return fmt.Sprintf("%.1f%%", min(share, 99.9))
	case share < 1:
		return fmt.Sprintf("%.1f%%", max(share, 0.1))
	default:
		return fmt.Sprintf("%.0f%%", share)
	}
}

var kindNames = [...]string{
	jsondoc.Null: "null", jsondoc.Bool: "bool", jsondoc.Number: "number", jsondoc.String: "string", jsondoc.Array: "array", jsondoc.Object: "object",
}

// kindsOf lists the kinds that were found, the commonest first.
func kindsOf(f *field) (kinds []jsondoc.Kind) {
	for kind := jsondoc.Null; kind <= jsondoc.Object; kind++ {
		if f.kinds[kind] > 0 {
			kinds = append(kinds, kind)
		}
	}
	slices.SortStableFunc(kinds, func(a, b jsondoc.Kind) int { return f.kinds[b] - f.kinds[a] })
	return kinds
}

func drawKinds(styles *themes.Styles, f *field) string {
	var parts []string
	for i, kind := range kindsOf(f) {
		text, style := kindNames[kind], styles.Text
		if i > 0 {
			text += " " + percent(f.kinds[kind], f.present)
		}
		if !f.isUsual(kind) {
			style = styles.Warning
		}
		parts = append(parts, style.Render(text))
	}
	return strings.Join(parts, styles.Muted.Render(", "))
}

func drawSummary(styles *themes.Styles, v *values, width int) string {
	if v.histogram != nil {
		counts := make([]float64, len(v.histogram))
		for i, bin := range v.histogram {
			counts[i] = float64(bin.count)
		}
		return termtext.Pad(styles.Accent.Render(ui.Sparkline(counts)), bins+2) + styles.Muted.Render(v.span)
	}
	var texts []string
	for _, value := range v.common[:min(len(v.common), fewValues)] {
		texts = append(texts, value.text)
	}
	return styles.Muted.Render(termtext.SafeTruncate(strings.Join(texts, " "), width))
}
