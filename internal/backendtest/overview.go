package backendtest

import (
	"context"
	"strconv"
	"strings"

	"corvid/api"
)

var overviewScenarios = []scenario{
	{"a sample reaches from end to end of a collection", func(f *fixture) {
		var ids []string
		for i := range 60 {
			ids = append(ids, "a/"+strconv.Itoa(i))
		}
		f.putEmpty(ids...)
		f.put("b/1", "{}")
		sample := func(collection string, limit, total int) []string {
			found, err := f.db.Sample(f.Context(), api.SampleRequest{Collection: collection, Limit: limit})
			f.equal(found.Total, total)
			return f.ids(found.Documents, err)
		}
		f.equal(sample("a", 100, 60), ids)
		f.equal(sample("", 2, 61), []string{"a/0", "b/1"})
		f.equal(sample("None", 2, 0), []string{})
		some := sample("A", 6, 60)
		f.equal([]string{some[0], some[len(some)-1]}, []string{"a/0", "a/59"})
		f.fails(api.ErrInvalid, errorOf(f.db.Sample(f.Context(), api.SampleRequest{Collection: "A"})))
	}},
	{"the log tells of an import, and waits for more", needing(api.FeatureLog, func(f *fixture) {
		lines, err := f.backend.Log(f.Context(), 0)
		f.ok(err)
		f.ok(errorOf(f.db.Import(f.Context(), strings.NewReader(`[{"N":1},{"N":2}]`), api.ImportRequest{Name: "two.json"})))
		lines, err = f.backend.Log(f.Context(), lines[len(lines)-1].Number)
		f.ok(err)
		f.equal(lines[0].Message, "import finished")
		details, _, _ := strings.Cut(lines[0].Details, " took=")
		f.equal(details, "database=main file=two.json documents=2 skipped=0")

		ended, cancel := context.WithCancel(f.Context())
		cancel()
		f.fails(context.Canceled, errorOf(f.backend.Log(ended, lines[len(lines)-1].Number)))
	})},
}
