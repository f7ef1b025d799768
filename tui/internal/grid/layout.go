package grid

import (
	"maps"
	"slices"

	"corvid/tui/internal/fieldpath"
)

// Layout is the user's say in the columns. Its zero value leaves all to the grid.
type Layout struct {
	// Chosen says that Paths are the columns after the ids. Otherwise each top-level field is one.
	Chosen bool
	Paths  []string
	// Widths are by [Column.Path]. The other columns fit their values.
	Widths map[string]int
}

// The bounds of a width that the user sets.
const (
	minWidth = 3
	maxWidth = 120
)

// Layout is what [Model.SetLayout] was last given.
func (m *Model) Layout() Layout { return m.layout }

// SetLayout arranges the columns. The cursor stays on its column, if that is left.
func (m *Model) SetLayout(layout Layout) {
	current, _ := m.Column()
	m.layout, m.columns = layout, columns{chosen: layout.Chosen, widths: layout.Widths}
	if layout.Chosen {
		m.columns.add(Column{Source: FromID})
		for _, text := range layout.Paths {
			if path, err := fieldpath.Parse(text); err == nil {
				m.columns.add(ColumnAt(path))
			}
		}
	}
	m.columns.learn(m.rows)
	if i := slices.IndexFunc(m.columns.list, func(c *column) bool { return c.Column == current }); i >= 0 {
		m.column = i
	}
	m.column, m.left = max(min(m.column, len(m.columns.list)-1), 0), min(m.left, m.column)
}

// Paths names the columns after the ids, in order.
func (m *Model) Paths() (paths []string) {
	for _, c := range m.columns.list {
		if len(c.path) > 0 {
			paths = append(paths, c.path.String())
		}
	}
	return paths
}

// Toggled is the layout without a column, or else with it at the end.
func (m *Model) Toggled(path fieldpath.Path) Layout {
	paths := m.Paths()
	if i := slices.Index(paths, path.String()); i >= 0 {
		return m.choosing(slices.Delete(paths, i, i+1))
	}
	return m.choosing(append(paths, path.String()))
}

// Moved is the layout with a column one place further left or right.
func (m *Model) Moved(path string, by int) Layout {
	paths := m.Paths()
	from := slices.Index(paths, path)
	if from < 0 || from+by < 0 || from+by >= len(paths) {
		return m.layout
	}
	paths[from], paths[from+by] = paths[from+by], paths[from]
	return m.choosing(paths)
}

func (m *Model) choosing(paths []string) Layout {
	return Layout{Chosen: true, Paths: paths, Widths: m.layout.Widths}
}

func (m *Model) indexOf(path string) int {
	return slices.IndexFunc(m.columns.list, func(c *column) bool { return c.path.String() == path })
}

// Select moves the cursor to the column of a path, if there is one.
func (m *Model) Select(path string) {
	if i := m.indexOf(path); i >= 0 {
		m.column = i
	}
}

// Width is that of a column, or zero if there is none of that path.
func (m *Model) Width(path string) int {
	if i := m.indexOf(path); i >= 0 {
		return m.columns.list[i].width
	}
	return 0
}

// Resized is the layout with a column wider by some cells, or narrower.
func (m *Model) Resized(path string, by int) Layout {
	layout := m.layout
	layout.Widths = map[string]int{}
	maps.Copy(layout.Widths, m.layout.Widths)
	layout.Widths[path] = min(max(m.Width(path)+by, minWidth), maxWidth)
	return layout
}
