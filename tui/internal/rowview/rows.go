package rowview

import (
	"bytes"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/tui/internal/grid"
)

// Rows is ready to draw, and holds its bytes once for both views. The zero value has no rows.
type Rows struct {
	// json is the rows as an array, or the one value of a scalar.
	json []byte
	// list has slices of json.
	list   []grid.Row
	scalar bool
}

// Len counts the rows.
func (r Rows) Len() int { return len(r.list) }

// Builder collects rows as they arrive, and drops those past 64 MiB.
type Builder struct {
	rows Rows
	ends []int
}

const maxBytes = 64 << 20

// Add copies a row.
func (b *Builder) Add(row api.Row) {
	if r := &b.rows; len(r.json) < maxBytes {
		r.json = append(append(r.json, ','), row.JSON...)
		r.list, b.ends = append(r.list, grid.Row{ID: row.ID, Conflicted: conflicted(row)}), append(b.ends, len(r.json))
	}
}

func conflicted(row api.Row) bool {
	flag := []byte("Conflicted")
	// The search spares most rows the walk to their metadata.
	return bytes.Contains(row.JSON, flag) && bytes.Contains(jsondoc.Get(row.JSON, "@metadata", "@flags"), flag)
}

// Rows ends the building. With scalar the one row is a single answer, and not a list of one.
func (b *Builder) Rows(scalar bool) Rows {
	r := b.rows
	if r.Len() == 0 {
		return Rows{}
	}
	r.json = append(r.json, ']')
	r.json[0] = '['
	start := 1
	for i, end := range b.ends {
		r.list[i].JSON, start = r.json[start:end], end+1
	}
	if r.scalar = scalar; scalar {
		r.json = r.list[0].JSON
	}
	return r
}

// Of is for rows that are at hand.
func Of(rows []api.Row) Rows {
	var b Builder
	for _, row := range rows {
		b.Add(row)
	}
	return b.Rows(false)
}
