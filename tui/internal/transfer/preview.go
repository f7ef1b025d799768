package transfer

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/ui"
)

const previewDocuments = 50

// preview shows a file's first documents as they would be stored.
type preview struct {
	job
	found   api.ImportReport
	problem error
	grid    *grid.Model
	// back returns to the file picker.
	back func()
}

func showPreview(j job, back func()) {
	// Bad rows are listed beside the good ones, where a real import would stop.
	trial := j.skipping()
	trial.request.Preview = previewDocuments
	show := func(found api.ImportReport, err error) {
		if errors.Is(err, context.Canceled) {
			j.env.Report(err)
			return
		}
		p := &preview{job: j, found: found, problem: err, grid: grid.New(j.env), back: back}
		rows := make([]grid.Row, len(found.Samples))
		for i, doc := range found.Samples {
			rows[i] = grid.Row{ID: doc.ID, JSON: doc.Body}
			if strings.HasSuffix(doc.ID, "/") {
				rows[i].ID += termtext.Ellipsis // the rest is generated on storing
			}
		}
		p.grid.Focused = true
		p.grid.SetRows(rows, 0)
		j.env.OpenDialog(p)
	}
	db := j.env.DB
	ui.Start(j.env, nil, ui.Work[api.ImportReport]{
		Label: "Reading " + j.request.Name, Hold: true,
		Do: func(ctx context.Context, progress api.ProgressFunc) (api.ImportReport, error) {
			return trial.read(ctx, db, progress)
		},
		Done: func(found api.ImportReport) { show(found, nil) }, Failed: show,
	})
}

func (p *preview) Controls() ui.Controls {
	var bindings []ui.Binding
	start := func(j job) func() { return func() { p.env.CloseDialog(); j.start(0) } }
	if p.problem == nil {
		bindings = append(bindings, ui.On(keymap.ImportStart, start(p.job)))
		if p.found.BadRowCount > 0 {
			bindings = append(bindings, ui.On(keymap.ImportSkipping, start(p.skipping())))
		}
	}
	bindings = append(bindings, ui.On(keymap.ImportOptions, p.askForOptions), ui.On(keymap.Back, p.back))
	return ui.Controls{Bindings: bindings, Widget: p.grid.Update}
}

func (p *preview) facts(width int) []string {
	const namedRows = 2
	styles, found := p.env.Styles, p.found
	sheet := ui.NewSheet(styles, width)
	sheet.Add("Format", styles.Text, found.Format)
	sheet.Add("Into", styles.Text, strings.Join(slices.Sorted(maps.Keys(found.Collections)), ", "))
	sheet.Add("Options", styles.Text, describeOptions(p.request))
	if p.problem != nil {
		sheet.Gap()
		return append(sheet.Lines, ui.Problem(styles, p.problem, width)...)
	}
	if p.env.Lacks(api.FeatureUndo) {
		sheet.Add("Undo", styles.Warning, p.env.UndoHint())
	}
	sheet.Add("Bad rows", styles.Warning, describeBadRows(found, namedRows))
	sheet.Add("Notes", styles.Muted, withoutFlags(strings.Join(found.Notes, "\n")))
	return sheet.Lines
}

func (p *preview) Draw(width, height int) string {
	const maxWidth, maxRows, leastRows, frameHeight = 140, 16, 4, 4
	styles, samples := p.env.Styles, len(p.found.Samples)
	width = min(width, maxWidth)
	facts, rows := p.facts(width-4), 0
	panel := ui.Panel{Title: "Import " + p.request.Name, Focused: true, Position: ui.FitHints(p.env.Hints(p.Controls()), width-4)}
	if samples > 0 {
		facts = facts[:min(len(facts), max(height-frameHeight-leastRows-1, 1))]
		rows = max(min(samples+1, maxRows, height-len(facts)-frameHeight-1), 2)
		panel.Note = styles.Muted.Render("preview of " + termtext.Plural(samples, "document"))
		panel.Status = styles.Muted.Render("same ids are replaced")
	} else if p.problem == nil {
		facts = append(facts, "", styles.Muted.Render("No documents were found."))
	}
	panel.Content = func(width, _ int) string {
		if rows == 0 {
			return "\n" + ui.Inset(facts)
		}
		return "\n" + ui.Inset(facts) + "\n\n" + p.grid.Draw(width, rows)
	}
	return panel.Draw(styles, width, min(height, len(facts)+rows+min(rows, 1)+frameHeight))
}
