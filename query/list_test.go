package query_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"corvid/api"
	"corvid/query"
)

func entryIDs(page api.Page) (ids []string) {
	for _, entry := range page.Entries {
		ids = append(ids, entry.ID)
	}
	return ids
}

func TestListFilters(t *testing.T) {
	for filter, want := range map[api.Filter]string{
		{Where: `Freight > 1 && ShipTo.City == "lyon"`}:   "orders/1",
		{Where: `Lines.Any(l => l.Quantity < Freight)`}:   "orders/1 orders/2",
		{Where: `Id.EndsWith("0") || Id(this) == "none"`}: "orders/10",
		{Where: `OrderedAt < new DateTime(2024, 1, 1)`}:   "orders/3",
		{Where: `Math.Round(Freight) == 200`}:             "orders/2",
		{Contains: "KÖLN"}:                                "orders/2",
		{Contains: "S/10"}:                                "orders/10",
		{Contains: "200.2"}:                               "orders/2",
		{Contains: "Freight"}:                             "",
		{Contains: "u00f6"}:                               "",
		{Contains: "france", Where: "Freight < 1"}:        "orders/3",
	} {
		page, err := query.List(t.Context(), shop(), api.ListRequest{Filter: filter, Limit: 10})
		if got := strings.Join(entryIDs(page), " "); err != nil || got != want || len(page.Warnings) > 0 {
			t.Errorf("%+v: got %q, %v, %v; want %q", filter, got, page.Warnings, err, want)
		}
	}
}

func TestListMessagesPointIntoTheCondition(t *testing.T) {
	list := func(req api.ListRequest) (api.Page, error) {
		req.Collection = "Orders"
		return query.List(t.Context(), shop(), req)
	}
	page, err := list(api.ListRequest{Filter: api.Filter{Where: `ShipTo.Cty == "Lyon"`}})
	if got := fmt.Sprint(page.Warnings); err != nil || !strings.Contains(got, `column 8: no document in Orders has the field "ShipTo.Cty"; did you mean "City"?`) {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := list(api.ListRequest{Filter: api.Filter{Where: `Freight >`}}); err == nil || !strings.Contains(err.Error(), "column 10") {
		t.Errorf("got %v", err)
	}
	for _, cursor := range []api.Cursor{"junk", "1:{", "1:2"} {
		if _, err := list(api.ListRequest{From: cursor, Sort: api.Sort{Path: []string{api.SortByID}}}); !errors.Is(err, api.ErrInvalid) {
			t.Errorf("the cursor %q gave %v", cursor, err)
		}
	}
}

func TestCursorsOfEveryKindOutliveTheirDocument(t *testing.T) {
	inOrder := []string{
		`null`, `false`, `-1e400`, `1.10`, `[1,2]`, `9007199254740992`, `9007199254740993`,
		`"2024-01-01T01:00:00+02:00"`, `"2024-01-01"`, `"a\n"`, `"B` + strings.Repeat("é", 4000) + `"`, `{"b":1}`,
	}
	source := &memory{partSize: 3}
	for i, key := range slices.Backward(inOrder) {
		source.put("Keys", fmt.Sprint(i), `{"Key":`+key+`}`)
	}
	req := api.ListRequest{Sort: api.Sort{Path: []string{"Key"}}, Limit: 1}
	for i, key := range inOrder {
		page, err := query.List(t.Context(), source, req)
		if err != nil || !slices.Equal(entryIDs(page), []string{fmt.Sprint(i)}) {
			t.Fatalf("after %q came %v, %v", req.From, entryIDs(page), err)
		}
		if entry := page.Entries[0]; entry.Size != len(`{"Key":}`)+len(key) || len(entry.Cursor) > 2000 {
			t.Errorf("%.20s has size %d and a cursor of %d bytes", key, entry.Size, len(entry.Cursor))
		}
		if req.From = page.Entries[0].Cursor; i%2 == 1 {
			source.docs = slices.DeleteFunc(source.docs, func(d query.Doc) bool { return d.Etag == page.Entries[0].Etag })
		}
	}
}
