package shape

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"corvid/api"
	"corvid/node"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheQueriesFindWhatTheSurveyCounts(t *testing.T) {
	const usual = `{"N":1,"Id":"x","class":true,"a \"b\"":1,"Opt":null,"To":{"City":"Lyon","Count":1},"Lines":[{"Q":1,"Tags":["t"]}],"M":[[1]]}`
	backend := must(node.OpenMemory())
	t.Cleanup(func() { _ = backend.Close() })
	db := must(backend.Database(t.Context(), api.DefaultDatabase))
	for i, change := range [][2]string{
		{"", ""}, {`"Opt":null`, `"Opt":"set"`}, {`"N":1,`, ``}, {`"N":1`, `"N":"1"`}, {`"Id":"x",`, ``},
		{`true`, `null`}, {`"a \"b\"":1,`, ``}, {`"Opt":null,`, ``}, {`{"City":"Lyon","Count":1}`, `"Lyon"`}, {`"City":"Lyon",`, ``},
		{`,"Count":1`, ``}, {`{"Q":1,`, `{"Q":2,"Tags":[]},{`}, {`["t"]`, `["t",5]`}, {`[{"Q"`, `[7,{"Q"`}, {`[[1]]`, `[[1],["1"]]`},
	} {
		must(db.Put(t.Context(), api.Put{ID: strconv.Itoa(i), JSON: []byte(strings.Replace(usual, change[0], change[1], 1)), DefaultCollection: "My things"}))
	}
	want := map[string][]string{
		"N": {"2", "3"}, "Id": {"4"}, "class": {"5"}, `"a \"b\""`: {"6"}, "Opt": {"7"}, "To": {"8"}, "To.City": {"9"}, "To.Count": {"10"},
		"Lines[].Q": {"11"}, "Lines[].Tags[]": {"12"}, "Lines[]": {"13"}, "M[][]": {"14"},
	}
	run := func(query api.QueryRequest) (ids []string) {
		if _, err := db.Query(t.Context(), query, func(row api.Row) error {
			ids = append(ids, row.ID)
			return nil
		}); err != nil {
			t.Errorf("%s: %v", query.Text, err)
		}
		return ids
	}
	for _, f := range surveyOf(must(db.Sample(t.Context(), api.SampleRequest{Collection: "My things", Limit: 100}))).fields {
		query := oddOnes("My things", f, true)
		if got := run(query); !slices.Equal(got, want[f.path]) || f.odd() != len(got) {
			t.Errorf("%s has %d odd, and %s finds %v, want %v", f.path, f.odd(), query.Text, got, want[f.path])
		}
		if got := run(having("My things", f, true)); !f.inArray() && len(got) != f.present {
			t.Errorf("%s is in %d documents, but the query finds %v", f.path, f.present, got)
		}
		delete(want, f.path)
	}
	if len(want) > 0 {
		t.Errorf("the survey lacks %v", want)
	}
}

func TestAHistogramHoldsEveryValue(t *testing.T) {
	for values, first := range map[string]string{
		`1,2,3,4,5,6,7,8,9`: "1", `-35.5,2,3,4,5,6,7,8,61`: "-40", `0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9`: "0.1",
		`"2024-01-01","2024-01-02","2024-01-03","2024-01-04","2024-01-05","2024-01-06","2024-01-07","2024-01-08","2025-01-01T10:00:00Z"`: "2024-01-01",
		`-1.7e308,2,3,4,5,6,7,8,1.7e308`: "", `1,1.0,1.00,1.000,1e0,1e00,10e-1,0.1e1,1E0`: "",
	} {
		v := surveyOf(api.Sample{Documents: []api.Document{{Body: []byte(`{"A":[` + values + `]}`)}}}).fields[1].values
		got, total := "", 0
		for _, bin := range slices.Backward(v.histogram) {
			got, total = bin.text, total+bin.count
		}
		if got != first || first != "" && total != 9 {
			t.Errorf("%s gives %v, want 9 values from %q", values, v.histogram, first)
		}
	}
}
