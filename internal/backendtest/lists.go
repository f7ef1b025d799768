package backendtest

import (
	"strings"

	"corvid/api"
)

func (f *fixture) list(req api.ListRequest, wantOffset, wantTotal int, wantIDs ...string) api.Page {
	f.Helper()
	page, err := f.db.List(f.Context(), req)
	f.ok(err)
	var ids []string
	for _, entry := range page.Entries {
		ids = append(ids, entry.ID)
	}
	f.equal(ids, wantIDs)
	f.equal([]int{page.Offset, page.Total}, []int{wantOffset, wantTotal})
	return page
}

var listScenarios = []scenario{
	{"collections are counted and sorted", func(f *fixture) {
		f.putEmpty("b/1", "a/1", "b/2", "c/1")
		f.remove("c/1")
		collections, err := f.db.Collections(f.Context())
		f.ok(err)
		f.equal(collections, []api.Collection{{Name: "A", Count: 1}, {Name: "B", Count: 2}})
	}},
	{"pages go both ways and know their place", func(f *fixture) {
		f.putEmpty("a/1", "b/1", "a/2", "a/3", "b/2", "a/4", "a/5")
		first := f.list(api.ListRequest{Collection: "a", Limit: 2}, 0, 5, "a/1", "a/2")
		second := first.Entries[1].Cursor
		f.list(api.ListRequest{Collection: "a", From: second, Limit: 2}, 2, 5, "a/3", "a/4")
		f.list(api.ListRequest{Collection: "a", From: second, Inclusive: true, Limit: 2}, 1, 5, "a/2", "a/3")
		f.list(api.ListRequest{Collection: "a", From: second, Backward: true, Limit: 2}, 0, 5, "a/1")
		f.list(api.ListRequest{Collection: "a", From: second, Backward: true, Inclusive: true, Limit: 1}, 1, 5, "a/2")
		f.list(api.ListRequest{Collection: "a", Backward: true, Limit: 2}, 3, 5, "a/4", "a/5")
		f.list(api.ListRequest{Backward: true, Limit: 4}, 3, 7, "a/3", "b/2", "a/4", "a/5")
		f.list(api.ListRequest{Collection: "none", Limit: 2}, 0, 0)

		f.remove("a/2")
		f.list(api.ListRequest{Collection: "a", From: second, Inclusive: true, Limit: 1}, 1, 4, "a/3")
	}},
	{"a listing sorts and filters", func(f *fixture) {
		f.put("a/10", `{"n":2,"s":"Köln"}`)
		f.put("a/9", `{"n":10,"s":"Lyon"}`)
		f.put("a/2", `{"n":1.5,"s":"KÖLN"}`)
		byNumber := api.ListRequest{Collection: "A", Sort: api.Sort{Path: []string{"n"}, Descending: true}, Limit: 2}
		byNumber.From = f.list(byNumber, 0, 3, "a/9", "a/10").Entries[1].Cursor
		f.list(byNumber, 2, 3, "a/2")
		f.list(api.ListRequest{Sort: api.Sort{Path: []string{api.SortByID}}, Limit: 5}, 0, 3, "a/2", "a/9", "a/10")
		f.list(api.ListRequest{Filter: api.Filter{Where: `n > 1 && s == "köln"`}, Sort: api.Sort{Path: []string{"n"}}, Limit: 5}, 0, 2, "a/2", "a/10")
		if f.has(api.FeatureTextFilter) {
			f.list(api.ListRequest{Filter: api.Filter{Contains: "köl"}, Limit: 5}, 0, 2, "a/10", "a/2")
			f.list(api.ListRequest{Filter: api.Filter{Contains: "köl", Where: "n >= 2"}, Limit: 5}, 0, 1, "a/10")
		}
	}},
	{"large bodies are abridged on request", func(f *fixture) {
		body := `{"n":1,"list":[` + strings.Repeat("1,", 999) + `1]}`
		f.put("a/1", body)
		for _, sort := range []api.Sort{{}, {Path: []string{"n"}}} {
			entry := f.list(api.ListRequest{Sort: sort, Limit: 1, MaxBodyBytes: 500}, 0, 1, "a/1").Entries[0]
			f.equal([]any{string(entry.Body), entry.Abridged, entry.Size}, []any{`{"n":1,"list":"[1000]"}`, true, len(body)})
		}
	}},
	{"prefixes list in id order", func(f *fixture) {
		f.putEmpty("users/2", "Users/10", "users/1", "users/1/pets", "userz/1", "users/3")
		f.remove("users/3")
		cases := map[api.PrefixRequest][]string{
			{Prefix: "USERS/"}:                            {"users/1", "users/1/pets", "Users/10", "users/2"},
			{Prefix: "users/", Matches: "?"}:              {"users/1", "users/2"},
			{Prefix: "users/", Matches: "*/PETS|2"}:       {"users/1/pets", "users/2"},
			{Prefix: "users/", Exclude: "1*"}:             {"users/2"},
			{Prefix: "users/", StartAfter: "USERS/1"}:     {"users/1/pets", "Users/10", "users/2"},
			{Prefix: "users/", StartAfter: "a", Limit: 1}: {"users/1"},
			{Prefix: "users/", Skip: 1, Limit: 2}:         {"users/1/pets", "Users/10"},
			{Prefix: "users/", StartAfter: "z"}:           {},
		}
		for req, want := range cases {
			f.equal(f.ids(f.db.ListByPrefix(f.Context(), req)), want)
		}
	}},
	{"a reader resumes from an etag", needing(api.FeatureChangeLog, func(f *fixture) {
		f.putEmpty("a/1", "b/1", "a/2")
		mark := f.stats().LastEtag
		f.remove("a/2")
		f.put("b/1", `{"v":2}`)
		f.put("a/3", "{}")
		ctx := f.Context()
		f.equal(f.ids(f.db.ListSince(ctx, api.SinceRequest{})), []string{"a/1", "-a/2", "b/1", "a/3"})
		f.equal(f.ids(f.db.ListSince(ctx, api.SinceRequest{After: mark, Limit: 2})), []string{"-a/2", "b/1"})
		f.equal(f.ids(f.db.ListSince(ctx, api.SinceRequest{After: mark, Collection: "a"})), []string{"-a/2", "a/3"})
	})},
}
