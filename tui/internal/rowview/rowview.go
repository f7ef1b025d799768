// Package rowview shows what a query or a test run gave: a grid with the current row beside it, or
// all rows as JSON. A row leads to its document.
package rowview

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

// Model is the widget. Make one with [New].
type Model struct {
	env        *ui.Env
	rows       Rows
	preferJSON bool
	grid       *grid.Model
	tree, row  *jsonview.Model
}

// previewWidth is the least that has room for the current row beside the grid.
const previewWidth = 110

// New returns an empty view.
func New(env *ui.Env) *Model {
	m := &Model{
		env: env, grid: grid.New(env),
		tree: jsonview.New(env.Styles, env.Keys, "@metadata"), row: jsonview.New(env.Styles, env.Keys, "@metadata"),
	}
	m.row.SetPreview(true)
	return m
}

// Show replaces the rows.
func (m *Model) Show(rows Rows) {
	m.rows = rows
	m.grid.Reset()
	m.grid.SetRows(rows.list, 0)
	m.tree.SetDocument(rows.json)
	m.row.SetDocument(m.current().JSON)
}

// Len counts the rows.
func (m *Model) Len() int { return m.rows.Len() }

func (m *Model) asJSON() bool { return m.preferJSON || m.rows.scalar }

func (m *Model) cursor() (index int) {
	if !m.asJSON() {
		return m.grid.Cursor()
	}
	if !m.rows.scalar {
		_, _ = fmt.Sscanf(m.tree.Path(), "[%d]", &index) // the array's own line counts as the first row
	}
	return index
}

func (m *Model) current() grid.Row {
	if m.Len() == 0 {
		return grid.Row{}
	}
	return m.rows.list[m.cursor()]
}

// Controls puts the rows' own keys before the host's bindings.
func (m *Model) Controls(outer ...ui.Binding) ui.Controls {
	if m.Len() == 0 {
		return ui.Controls{Bindings: outer}
	}
	row := m.current()
	bindings := slices.Concat([]ui.Binding{
		ui.On(keymap.ListOpen, func() { m.env.ShowDocument(row.ID) }).As("open document").
			Unless(row.ID == "", "this row does not come from one document"),
		ui.On(keymap.RowsView, func() { m.preferJSON = !m.preferJSON }).Unless(m.rows.scalar, "a single answer has no grid"),
	}, outer)
	if m.asJSON() {
		return ui.TreeControls(m.tree, bindings...)
	}
	return ui.Controls{
		Bindings: append(bindings, ui.On(keymap.ListCopy, func() { m.env.Do(clipboard.Request(string(row.JSON))) })),
		Scopes:   []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			cmd := m.grid.Update(msg)
			m.row.SetDocument(m.current().JSON)
			return cmd
		},
	}
}

// Draw fills a panel with the rows, under any warnings about them.
func (m *Model) Draw(panel ui.Panel, warnings []api.Warning, width, height int) string {
	styles := m.env.Styles
	m.grid.Focused = panel.Focused
	m.tree.SetFocused(panel.Focused)
	panel.Content = func(width, height int) string { return m.drawContent(warnings, width, height) }
	if !m.rows.scalar {
		panel.Position = ui.Position(m.env, m.cursor(), m.Len())
	}
	if m.Len() == 0 || m.asJSON() || width < previewWidth {
		return panel.Draw(styles, width, height)
	}
	preview := ui.Panel{Title: "Row", Content: ui.Fill(m.row)}
	if id := m.current().ID; id != "" {
		preview.Title = id
	}
	return ui.Beside(panel.Draw(styles, width-width/3, height), preview.Draw(styles, width/3, height))
}

func (m *Model) drawContent(warnings []api.Warning, width, height int) string {
	styles := m.env.Styles
	var lines []string
	for _, warning := range warnings {
		for _, line := range ui.Paragraph(styles.Warning, "! "+warning.String(), width-2) {
			lines = append(lines, " "+line)
		}
	}
	lines = lines[:min(len(lines), height/3)]
	content := m.grid.Draw
	if m.Len() == 0 {
		content = ui.Centered(styles.Muted.Render("No rows."))
	} else if m.asJSON() {
		content = ui.Fill(m.tree)
	}
	return strings.Join(append(lines, content(width, height-len(lines))), "\n")
}
