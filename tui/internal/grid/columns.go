package grid

import (
	"slices"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/tui/internal/fieldpath"
)

// Column says where a column's values come from.
type Column struct {
	Source Source
	// Field is the name of a top-level field, for [FromField], or the text of a path, for [FromPath].
	Field string
}

// Source is a kind of column.
type Source uint8

// The kinds of column.
const (
	FromID Source = iota + 1
	FromField
	// FromValue shows the rows that are not objects.
	FromValue
	// FromPath shows a nested value.
	FromPath
)

// ColumnAt is the column of the values at a path.
func ColumnAt(path fieldpath.Path) Column {
	if len(path) == 1 && !path[0].InArray {
		return Column{Source: FromField, Field: path[0].Key}
	}
	return Column{Source: FromPath, Field: path.String()}
}

// Path is empty for the ids, and for whole values.
func (c Column) Path() fieldpath.Path {
	switch c.Source {
	case FromField:
		return fieldpath.Of(c.Field)
	case FromPath:
		path, _ := fieldpath.Parse(c.Field) // ColumnAt wrote it
		return path
	default:
		return nil
	}
}

func (c Column) heading() string {
	switch c.Source {
	case FromID:
		return "id"
	case FromValue:
		return "value"
	default:
		return c.Field
	}
}

const (
	maxColumns     = 200
	maxColumnWidth = 32
	maxIDWidth     = 40
	// maxRowsLearnt bounds the work for a large result.
	maxRowsLearnt = 600
)

type column struct {
	Column
	path  fieldpath.Path
	width int
	// sized says that the user set the width.
	sized bool
	// wordy is set by any value but a number or null. Other columns align right.
	wordy bool
}

// columns are in the order that they were first seen, the ids first.
type columns struct {
	list  []*column
	known map[Column]*column
	// chosen closes the list to the fields that rows bring.
	chosen bool
	widths map[string]int
}

func (c *columns) learn(rows []Row) {
	step := max(len(rows)/maxRowsLearnt, 1)
	for i := 0; i < len(rows); i += step {
		row := rows[i]
		if row.ID != "" {
			c.fit(Column{Source: FromID}, termtext.SafeTruncate(row.ID, maxIDWidth), true)
		}
		if c.chosen {
			for _, chosen := range c.list[1:] {
				c.fitValue(chosen.Column, row.valueAt(chosen.path))
			}
			continue
		}
		if jsondoc.KindOf(row.JSON) != jsondoc.Object {
			c.fitValue(Column{Source: FromValue}, row.JSON)
		}
		for field := range jsondoc.Members(row.JSON) {
			if !field.Is("@metadata") {
				c.fitValue(Column{Source: FromField, Field: field.Key()}, field.Value)
			}
		}
	}
}

func (c *columns) fitValue(of Column, value []byte) {
	kind, width := jsondoc.KindOf(value), maxColumnWidth
	if of.Source == FromValue {
		width *= 4 // it has the line nearly to itself
	}
	c.fit(of, cellText(value, width), kind != jsondoc.Number && kind != jsondoc.Null && kind != jsondoc.Missing)
}

func (c *columns) fit(of Column, text string, wordy bool) {
	found := c.add(of)
	if found == nil {
		return
	}
	if found.wordy = found.wordy || wordy; !found.sized {
		found.width = max(found.width, termtext.Width(text))
	}
}

// add finds or makes a column. It gives nil once there are too many.
func (c *columns) add(of Column) *column {
	if found := c.known[of]; found != nil || len(c.list) >= maxColumns {
		return found
	}
	if c.known == nil {
		c.known = map[Column]*column{}
	}
	made := &column{Column: of, path: of.Path(), width: termtext.Width(termtext.SafeTruncate(of.heading(), maxColumnWidth))}
	if width, sized := c.widths[made.path.String()]; sized {
		made.width, made.sized = min(max(width, minWidth), maxWidth), true
	}
	c.known[of] = made
	if of.Source == FromID {
		c.list = slices.Insert(c.list, 0, made)
	} else {
		c.list = append(c.list, made)
	}
	return made
}
