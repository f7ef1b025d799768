package indexes

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/themes"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// detail is the panel with the definition of the list's current entry.
type detail struct {
	env *ui.Env
	of  key
	// outdated has the definition read again, though the cursor has not moved.
	outdated bool
	pager    ui.Pager
	loading  ui.Task
}

func (d *detail) follow(e entry) {
	if e.key == d.of && !d.outdated {
		return
	}
	again := e.key == d.of
	d.of, d.outdated = e.key, false
	d.loading.Drop(d.env)
	db, styles := d.env.DB, d.env.Styles
	switch {
	case e.index != nil:
		ui.Start(d.env, &d.loading, ui.Work[api.IndexDefinition]{
			Do: func(ctx context.Context, _ api.ProgressFunc) (api.IndexDefinition, error) {
				return db.Index(ctx, e.name)
			},
			Done: func(definition api.IndexDefinition) {
				d.pager.Show(func(width int) []string { return drawDefinition(styles, definition, width) })
			},
			Failed: func(_ api.IndexDefinition, err error) {
				if !again || !errors.Is(err, api.ErrUnreachable) {
					d.pager.Show(func(width int) []string { return ui.Problem(styles, err, width) })
				}
			},
		})
	case e.transformer != nil:
		d.pager.Show(func(width int) []string {
			lines := code.Highlight(styles, e.transformer.Source, width)
			if fault := e.transformer.Fault; fault != "" {
				return slices.Concat(ui.Problem(styles, errors.New(fault), width), []string{""}, lines)
			}
			return lines
		})
	default:
		d.pager.Show(nil)
	}
}

// draw adds the reason for an index's state when no panel beside it has room for that.
func (d *detail) draw(e entry, alone, focused bool, width, height int) string {
	styles, above := d.env.Styles, ""
	if alone && e.index != nil && e.index.Reason != "" && height >= 8 {
		c := conditionOf(*e.index)
		lines := ui.Paragraph(c.style(styles), e.index.Reason, width-4)
		rows := min(len(lines), height/2-2) + 2
		panel := ui.Panel{Title: "Why", Content: func(int, int) string { return ui.Inset(lines) }}
		above, height = panel.Draw(styles, width, rows)+"\n", height-rows
	}
	return above + d.pager.Draw(styles, ui.Panel{Title: e.name, Focused: focused}, width, height)
}

func drawDefinition(styles *themes.Styles, definition api.IndexDefinition, width int) []string {
	sheet := ui.NewSheet(styles, width)
	addCode := func(label, text string) {
		sheet.Gap()
		sheet.AddLines(label, code.Highlight(styles, text, sheet.Room()))
	}
	for i, text := range definition.Maps {
		addCode(mapTitle(i, len(definition.Maps)), text)
	}
	if definition.Reduce != "" {
		addCode("Reduce", definition.Reduce)
	}
	var options []string
	for _, field := range slices.Sorted(maps.Keys(definition.Fields)) {
		if described := describeOptions(definition.Fields[field]); described != "" {
			options = append(options, fieldTitle(field)+": "+described)
		}
	}
	if len(options) > 0 || definition.OutputCollection != "" {
		sheet.Gap()
	}
	sheet.Add("Options", styles.Text, strings.Join(options, "\n"))
	sheet.Add("Output", styles.Text, definition.OutputCollection)
	for _, name := range slices.Sorted(maps.Keys(definition.AdditionalSources)) {
		addCode("Source", "// "+name+"\n"+definition.AdditionalSources[name])
	}
	return sheet.Lines
}

func mapTitle(index, count int) string {
	if count == 1 {
		return "Map"
	}
	return fmt.Sprint("Map ", index+1)
}

func factsPanel(styles *themes.Styles, index api.IndexStats) ui.Panel {
	return ui.Panel{Title: "State", Content: func(width, _ int) string {
		sheet, c := ui.NewSheet(styles, width-2), conditionOf(index)
		sheet.Add("Now", c.style(styles), c.String())
		sheet.Add("Why", styles.Text, index.Reason)
		if index.Lag > 0 && !strings.Contains(index.Reason, termtext.Count(index.Lag)) {
			sheet.Add("Behind", styles.Text, termtext.Plural(index.Lag, "write"))
		}
		if index.Errors > 0 {
			sheet.Add("Skipped", styles.Error, termtext.Plural(index.Errors, "document"))
		}
		sheet.Gap()
		sheet.Add("Reads", styles.Text, strings.Join(index.Collections, ", "))
		sheet.Add("Fields", styles.Text, strings.Join(index.Fields, ", "))
		sheet.Add("Search", styles.Text, strings.Join(index.SearchFields, ", "))
		if c != faulty {
			sheet.Add("Holds", styles.Text, termtext.Plural(index.Entries, "entry")+" in "+termtext.Bytes(index.SizeBytes))
		}
		if index.Replacing {
			sheet.Gap()
			sheet.Add("Note", styles.Muted, "The earlier definition answers queries until this one is ready.")
		} else if index.Auto {
			sheet.Gap()
			sheet.Add("Note", styles.Muted, "Made for a repeated query, and dropped when long unused.")
		}
		return ui.Inset(sheet.Lines)
	}}
}
