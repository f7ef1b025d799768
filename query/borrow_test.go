package query_test

import (
	"fmt"
	"testing"

	"corvid/api"
	"corvid/query"
)

// A snapshot's bytes become other documents' once it has ended.
func TestNoAnswerPointsIntoItsSource(t *testing.T) {
	for what, ask := range map[string]func(query.Source) (any, error){
		"completions": func(s query.Source) (any, error) { return query.Complete(t.Context(), s, "Orders.Where(o => o.", 20) },
		"warnings": func(s query.Source) (any, error) {
			_, result, err := rowsOf(t, s, api.QueryRequest{Text: "Orders.Where(o => o.Compny == 1)"})
			return result.Warnings, err
		},
		"a sorted page": func(s query.Source) (any, error) {
			return query.List(t.Context(), s, api.ListRequest{Collection: "Orders", Limit: 2, Sort: api.Sort{Path: []string{"Company"}}})
		},
	} {
		source := completing(t)
		answer, err := ask(source)
		parts, scanErr := source.Scan("Orders")
		if err != nil || scanErr != nil {
			t.Fatal(what, err, scanErr)
		}
		before := fmt.Sprint(answer)
		for _, part := range parts {
			_ = part(func(d query.Doc) bool { clear(d.Body); return true })
		}
		if after := fmt.Sprint(answer); after != before || len(before) < 20 {
			t.Errorf("%s went from %q to %q", what, before, after)
		}
	}
}
