package query_test

import (
	"slices"
	"testing"

	"corvid/api"
	"corvid/query"
)

func TestADraftNamesEachFieldOnce(t *testing.T) {
	for text, want := range map[string][]string{
		`Orders.GroupBy(o => o.Company).Select(g => g.Sum(o => o.Count))`: {"Company", "Count2", "Count"},
		`Orders.GroupBy(o => o.Count)`:                                    {"Count", "Count2"},
		`Orders.Where(o => o.ShipTo.City == o.ShipTo_City)`:               {"ShipTo_City", "ShipTo_City2"},
	} {
		draft, err := query.SuggestIndex(t.Context(), shop(), api.QueryRequest{Text: text})
		if err != nil {
			t.Fatal(err)
		}
		if program, err := query.CompileIndex(draft); err != nil {
			t.Errorf("%s: %v", text, err)
		} else if !slices.Equal(program.Fields(), want) {
			t.Errorf("%s: the fields are %q, not %q", text, program.Fields(), want)
		}
	}
}
