package queries

import (
	"cmp"

	"corvid/api"
	"corvid/tui/internal/transfer"
)

// export runs the query whose results are shown again, for all of its rows.
func (p *Pane) export() {
	query := p.results.answer.request
	query.Limit, query.Explain = 0, false
	transfer.Export{
		What: "the query's rows", Name: cmp.Or(p.editor.Name, "query"),
		Request: api.ExportRequest{Format: api.ExportJSON, Query: &query},
	}.Ask(p.env)
}
