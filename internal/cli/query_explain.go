package cli

import (
	"context"
	"errors"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
)

type explanation struct {
	Language string
	// Plan is "scan" or "index".
	Plan                             string
	Index                            string `json:",omitempty"`
	Stale                            bool
	Reason                           string
	Rows, DocumentsRead, EntriesRead int
	Milliseconds                     float64
	RQL, NoRQL                       string `json:",omitempty"`
}

// explain runs the query, since only that tells how much it reads, and prints none of its rows.
func (a *app) explain(ctx context.Context, db api.Querier, req api.QueryRequest) error {
	result, err := db.Query(ctx, req, func(api.Row) error { return nil })
	if err != nil {
		return err
	}
	if result.Plan == nil {
		return errors.New("the database gave no plan for this query")
	}
	a.warnAbout(result)
	plan := explanation{
		Language: result.Language, Plan: "scan", Index: result.Index, Stale: result.Stale, Reason: result.Plan.Reason,
		Rows: result.Rows, DocumentsRead: result.Scanned, EntriesRead: result.Plan.Entries,
		Milliseconds: float64(result.Duration.Microseconds()) / 1000, RQL: result.Plan.RQL, NoRQL: result.Plan.NoRQL,
	}
	title, entries := "Scan", ""
	if plan.Index != "" {
		plan.Plan, title, entries = "index", "Index "+plan.Index, termtext.Plural(plan.EntriesRead, "index entry")
	}
	text := newSheet(a.width, title)
	text.add("Why", plan.Reason)
	text.add("Read", termtext.Plural(plan.DocumentsRead, "document"), entries)
	text.add("Found", rowsInWords(result))
	text.addCode("As RQL", plan.RQL)
	text.add("No RQL", plan.NoRQL)
	return printOutcome(a, plan, text.String())
}

func rowsInWords(result api.QueryResult) string {
	return termtext.Plural(result.Rows, "row") + " in " + result.Duration.Round(100*time.Microsecond).String()
}

func (a *app) warnAbout(result api.QueryResult) {
	a.warn(result.Warnings)
	if result.Stale {
		a.note("warning: index " + result.Index + " is stale, so the answer may lack recent writes; --wait waits for them")
	}
}
