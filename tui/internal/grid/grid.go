// Package grid shows JSON values as a table that finds its own columns and scrolls sideways.
package grid

import (
	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/ui"
)

// Row is one line of the table.
type Row struct {
	// ID fills the first column, which stays in place. Without any there is no such column.
	ID string
	// JSON is compact. An object's fields are columns; any other value is a column of its own.
	JSON []byte
	// Conflicted marks a document that has other versions.
	Conflicted bool
	// Picked, if JSON is abridged, is an object of the chosen columns' values by their paths.
	Picked []byte
}

func (r Row) valueAt(path fieldpath.Path) []byte {
	if r.Picked != nil {
		return jsondoc.Get(r.Picked, path.String())
	}
	return path.In(r.JSON)
}

// Model is the widget. Make one with [New].
type Model struct {
	// Marked says which rows to tick. It may be nil.
	Marked func(id string) bool
	// Focused shows the column cursor and the bright row.
	Focused bool

	env     *ui.Env
	rows    []Row
	at      ui.Rows
	columns columns
	layout  Layout
	// column is the cursor, and left the first column on screen after the ids.
	column, left int
	sort         Sort
}

// Sort is the arrow to show in a heading. Its zero value shows none.
type Sort struct {
	Column     Column
	Descending bool
}

// New returns an empty grid.
func New(env *ui.Env) *Model { return &Model{env: env} }

// Reset forgets rows, columns, layout and position.
func (m *Model) Reset() { *m = Model{env: m.env, Marked: m.Marked, Focused: m.Focused} }

// SetRows replaces the rows and puts the cursor on one, on the same line of the screen as before.
// Columns are only ever added or widened, so that the table holds still while pages arrive.
func (m *Model) SetRows(rows []Row, cursor int) {
	m.rows = rows
	m.at.Top += cursor - m.at.Cursor
	m.SetCursor(cursor)
	m.columns.learn(rows)
}

// SetCursor moves to a row, or the nearest.
func (m *Model) SetCursor(row int) {
	m.at.Cursor = row
	m.at.Clamp(len(m.rows))
}

// Cursor is the index of the current row.
func (m *Model) Cursor() int { return m.at.Cursor }

// Column is the column under the cursor, and false if there are none.
func (m *Model) Column() (Column, bool) {
	if m.column >= len(m.columns.list) {
		return Column{}, false
	}
	return m.columns.list[m.column].Column, true
}

// AtFirstColumn reports that moving left would do nothing.
func (m *Model) AtFirstColumn() bool { return m.column == 0 }

// SetSort only draws the arrow: the rows come sorted.
func (m *Model) SetSort(sort Sort) { m.sort = sort }

// Update moves the cursor.
func (m *Model) Update(msg tea.Msg) tea.Cmd {
	if key, isKey := msg.(tea.KeyMsg); isKey {
		switch m.env.Keys.Lookup(key, keymap.List) {
		case keymap.ListLeft:
			m.stepColumn(-1)
		case keymap.ListRight:
			m.stepColumn(1)
		default:
		}
	}
	m.at.Key(m.env.Keys, msg, len(m.rows))
	return nil
}
