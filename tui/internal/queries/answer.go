package queries

import (
	"context"
	"fmt"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/rowview"
)

// maxRows are kept, and the rest only counted.
const maxRows = 10_000

// answer is a finished query, ready to draw.
type answer struct {
	api.QueryResult
	request        api.QueryRequest
	rows, included rowview.Rows
}

func ask(ctx context.Context, db api.Database, request api.QueryRequest) (answer, error) {
	// The plan always comes along, so that explaining a slow query does not run it again.
	request.Limit, request.Explain = maxRows, true
	var rows, included rowview.Builder
	result, err := db.Query(ctx, request, func(row api.Row) error {
		rows.Add(row)
		return nil
	})
	for _, doc := range result.Includes {
		included.Add(api.Row{ID: doc.ID, JSON: doc.JSON()})
	}
	result.Includes = nil
	return answer{QueryResult: result, request: request, rows: rows.Rows(result.Scalar), included: included.Rows(false)}, err
}

func (a *answer) describe() string {
	count := termtext.Plural(a.Rows, "row")
	if a.rows.Len() < a.Rows {
		count = "first " + termtext.Count(a.rows.Len()) + " of " + count
	}
	return count + " · " + a.took() + " · " + termtext.Count(a.Scanned) + " read"
}

func (a *answer) took() string {
	switch {
	case a.Duration >= time.Second:
		return fmt.Sprintf("%.1f s", a.Duration.Seconds())
	case a.Duration >= time.Millisecond:
		return fmt.Sprintf("%d ms", a.Duration.Milliseconds())
	default:
		return "under 1 ms"
	}
}
