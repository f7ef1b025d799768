package backendtest

import "corvid/api"

// checkAll ends every scenario.
func (f *fixture) checkAll() {
	if f.backend.Info().Has(api.FeatureCheck) == nil {
		f.ok(errorOf(f.db.Check(f.Context(), api.CheckRequest{})))
	}
}

var checkScenarios = []scenario{
	{"a check counts what it has read", func(f *fixture) {
		f.put("a/1", `{"N":1}`)
		f.put("a/1", `{"N":2}`)
		f.put("b/1", `{}`)
		f.ok(f.db.PutIndex(f.Context(), api.IndexDefinition{Name: "N", Maps: []string{"from a in docs.A select new { a.N }"}}))
		f.ok(f.db.WaitForIndex(f.Context(), "N"))
		report, err := f.db.Check(f.Context(), api.CheckRequest{})
		f.ok(err)
		f.equal([]int{report.Documents, report.Revisions, len(report.Problems)}, []int{2, 1, 0})
		f.equal(report.Indexes, []api.IndexCheck{{Name: "N", Documents: 1, Entries: 1}})
	}},
}
