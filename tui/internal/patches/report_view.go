package patches

import (
	"context"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/ui"
)

// headline words the outcome of a real run.
func (r *report) headline() string {
	count := termtext.Plural(r.Changed, "document")
	switch {
	case errors.Is(r.problem, api.ErrOutcomeUnknown):
		return "Outcome unknown"
	case errors.Is(r.problem, context.Canceled):
		return "Cancelled after " + count
	case r.problem != nil:
		return "Stopped after " + count
	case r.request.Delete:
		return "Deleted " + count
	default:
		return "Patched " + count
	}
}

func (r *report) counts() string {
	styles := r.env.Styles
	changed, failed := "would change", "would fail"
	switch {
	case r.written && r.request.Delete:
		changed, failed = "deleted", "failed"
	case r.written:
		changed, failed = "changed", "failed"
	case r.request.Delete:
		changed = "would be deleted"
	}
	parts := []string{styles.Text.Render(termtext.Count(r.Matched) + " matched"), styles.Title.Render(termtext.Count(r.Changed) + " " + changed)}
	add := func(style themes.Style, count int, what string) {
		if count > 0 {
			parts = append(parts, style.Render(termtext.Count(count)+" "+what))
		}
	}
	add(styles.Muted, r.Unchanged, "the same")
	add(styles.Muted, r.Skipped, "no longer matched")
	add(styles.Error, r.Failed, failed)
	return strings.Join(parts, styles.Muted.Render(" · "))
}

// status says how far the report can be trusted.
func (r *report) status(op api.Operation) string {
	styles := r.env.Styles
	switch {
	case op.UndoneBy != 0:
		return styles.Warning.Render("○ undone since")
	case op.Resumable:
		return styles.Warning.Render("◐ " + r.headline() + ": resume it, or undo it")
	case r.written:
		return ""
	case r.edited:
		return styles.Warning.Bold().Render("◐ out of date: the text has changed")
	case r.outdated:
		return styles.Warning.Bold().Render("◐ out of date: the data has changed")
	case r.env.ReadOnly:
		return styles.Warning.Render("read-only: this cannot be applied")
	case r.request.AllowStale:
		return styles.Warning.Render("◐ from a stale index")
	default:
		return styles.Muted.Render("nothing is written yet")
	}
}

// draw is given the operation that a real run made, as it is now.
func (r *report) draw(width, height int, focused bool, op api.Operation) string {
	styles := r.env.Styles
	panel := ui.Panel{Title: "Preview", Status: r.status(op), Focused: focused}
	if r.written {
		panel.Title = "Result"
	}
	if r.problem == nil || r.Matched > 0 {
		panel.Note = r.counts()
	}
	switch {
	case r.showingOutput:
		panel.Title = "Output"
		return r.output.Draw(styles, panel, width, height)
	case len(r.steps) == 0:
		panel.Content = func(width, _ int) string {
			return "\n" + ui.Inset(slices.Concat(r.verdict(width-2), r.warnings(width-2)))
		}
	default:
		panel.Position = ui.Position(r.env, r.at.Cursor, len(r.steps))
		if !r.written && len(r.Samples) < r.Changed {
			panel.Position += styles.Muted.Render(" shown")
		}
		panel.Content = func(width, height int) string { return r.drawSteps(width, height, focused) }
	}
	return panel.Draw(styles, width, height)
}

// verdict stands in for the steps when there are none.
func (r *report) verdict(width int) []string {
	styles := r.env.Styles
	switch {
	case errors.Is(r.problem, context.Canceled):
		return ui.Paragraph(styles.Warning, r.headline()+".", width)
	case r.problem != nil:
		return ui.Problem(styles, r.problem, width)
	case r.written:
		return ui.Paragraph(styles.Success, "✓ "+r.headline()+".", width)
	case r.Matched == 0:
		return ui.Paragraph(styles.Text, "The query matches no document.", width)
	default:
		return ui.Paragraph(styles.Text, "Every match would stay as it is.", width)
	}
}

func (r *report) warnings(width int) (lines []string) {
	for _, warning := range r.Warnings {
		lines = append(lines, ui.Paragraph(r.env.Styles.Warning, "! "+warning.Message, width)...)
	}
	return lines
}

// drawSteps has the documents, the current one's diff, and its output beside that or else under it.
func (r *report) drawSteps(width, height int, focused bool) string {
	const maxList, outputWidth, roomForOutput = 30, 30, 110
	styles, s := r.env.Styles, r.current()
	var above []string
	if _, placed := errors.AsType[*api.PatchError](r.problem); r.problem != nil && (!placed || !r.written) {
		above = r.verdict(width - 2)
	}
	if above = append(above, r.warnings(width-2)...); len(above) > 0 {
		above = strings.Split(ui.Inset(above[:min(len(above), max(height/4, 1))]), "\n")
		height = max(height-len(above), 1)
	}

	listWidth := 0
	for _, s := range r.steps {
		listWidth = max(listWidth, termtext.Width(r.drawStep(s))+2)
	}
	listWidth = min(listWidth, maxList, width/3)
	rule := block(strings.Repeat(styles.Border.Render("│")+"\n", height), 1, height)
	list := block(r.at.Draw(r.env, len(r.steps), focused, func(i, _ int) string { return r.drawStep(r.steps[i]) })(listWidth, height), listWidth, height)
	rest := width - listWidth - 1
	output := func(width, height int) string {
		return block(ui.Inset(append([]string{styles.Muted.Render("output")}, r.drawOutput(s.output[:min(len(s.output), height)], width-2)...)), width, height)
	}
	var detail string
	switch outputHeight := min(len(s.output)+1, height/3); {
	case len(s.output) > 0 && width >= roomForOutput:
		detail = ui.Beside(r.drawDetail(rest-outputWidth-1, height), rule, output(outputWidth, height))
	case len(s.output) > 0 && outputHeight > 1:
		detail = r.drawDetail(rest, height-outputHeight) + "\n" + output(rest, outputHeight)
	default:
		detail = r.drawDetail(rest, height)
	}
	return strings.Join(append(above, ui.Beside(list, rule, detail)), "\n")
}

func (r *report) drawStep(s step) string {
	styles := r.env.Styles
	sign := styles.Accent.Render("~")
	switch {
	case s.failure != nil:
		sign = styles.Error.Render("✕")
	case s.diff == nil:
		sign = styles.Muted.Render("=")
	case s.created:
		sign = styles.Success.Render("+")
	case s.deleted:
		sign = styles.Error.Render("−")
	}
	if s.match != "" {
		sign = styles.Muted.Render("↳") + sign
	}
	return sign + " " + styles.Text.Render(termtext.Safe(s.id))
}

func (r *report) drawDetail(width, height int) string {
	styles, s := r.env.Styles, r.current()
	if s.diff != nil {
		return ui.Fill(r.diff)(width, height)
	}
	sheet := ui.NewSheet(styles, width-2)
	sheet.Add("document", styles.Text, s.id)
	if s.failure == nil {
		sheet.Add("change", styles.Muted, "none")
	} else {
		if s.failure.Position.Line > 0 {
			sheet.Add(string(s.failure.In), styles.Text, s.failure.Position.String())
		}
		sheet.Add("failure", styles.Error, s.failure.Message)
	}
	return block(ui.Inset(sheet.Lines), width, height)
}

func (r *report) drawOutput(output []string, width int) (lines []string) {
	for _, line := range output {
		lines = append(lines, ui.Paragraph(r.env.Styles.Text, line, width)...)
	}
	return lines
}

// block cuts or pads a text to a size, so that it can stand beside another.
func block(text string, width, height int) string {
	lines := make([]string, height)
	copy(lines, strings.Split(text, "\n"))
	for i, line := range lines {
		lines[i] = termtext.Pad(line, width)
	}
	return strings.Join(lines, "\n")
}
