package queries

import (
	"context"

	"corvid/api"
	"corvid/tui/internal/grid"
)

// The rows past either bound are counted and not kept.
const (
	maxRows  = 10_000
	maxBytes = 64 << 20
)

// answer is a finished query, ready to draw.
type answer struct {
	api.QueryResult
	// json is the kept rows as an array, or the one value of a scalar.
	json []byte
	// rows are slices of json.
	rows []grid.Row
}

func ask(ctx context.Context, db api.Database, text string) (answer, error) {
	a := answer{json: []byte{'['}}
	var ends []int
	result, err := db.Query(ctx, api.QueryRequest{Text: text, Limit: maxRows}, func(row api.Row) error {
		if len(a.json) < maxBytes {
			a.json = append(append(a.json, row.JSON...), ',')
			a.rows, ends = append(a.rows, grid.Row{ID: row.ID}), append(ends, len(a.json)-1)
		}
		return nil
	})
	if a.QueryResult = result; err != nil || len(a.rows) == 0 {
		return answer{QueryResult: result, json: []byte("[]")}, err
	}
	a.json[len(a.json)-1] = ']'
	start := 1
	for i, end := range ends {
		a.rows[i].JSON, start = a.json[start:end], end+1
	}
	if result.Scalar {
		a.json = a.rows[0].JSON
	}
	return a, nil
}
