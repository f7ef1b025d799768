package grid

import (
	"slices"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

// Column says where a column's values come from.
type Column struct {
	Source Source
	// Field is the name of a top-level field, for [FromField].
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
)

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
	width int
	// wordy is set by any value but a number or null. Other columns align right.
	wordy bool
}

// columns are in the order that they were first seen, the ids first.
type columns struct {
	list  []*column
	known map[Column]*column
}

func (c *columns) learn(rows []Row) {
	step := max(len(rows)/maxRowsLearnt, 1)
	for i := 0; i < len(rows); i += step {
		row := rows[i]
		if row.ID != "" {
			c.fit(Column{Source: FromID}, termtext.SafeTruncate(row.ID, maxIDWidth), true)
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
	c.fit(of, cellText(value, width), kind != jsondoc.Number && kind != jsondoc.Null)
}

func (c *columns) fit(of Column, text string, wordy bool) {
	found := c.known[of]
	if found == nil {
		if len(c.list) >= maxColumns {
			return
		}
		if c.known == nil {
			c.known = map[Column]*column{}
		}
		found = &column{Column: of, width: termtext.Width(termtext.SafeTruncate(of.heading(), maxColumnWidth))}
		c.known[of] = found
		if of.Source == FromID {
			c.list = slices.Insert(c.list, 0, found)
		} else {
			c.list = append(c.list, found)
		}
	}
	found.width = max(found.width, termtext.Width(text))
	found.wordy = found.wordy || wordy
}
