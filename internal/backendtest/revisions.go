package backendtest

import (
	"fmt"

	"corvid/api"
)

// revisions gives the bodies of a document's revisions, newest first, with "" for a delete.
func (f *fixture) revisions(id string) (bodies []string) {
	f.Helper()
	page, err := f.db.Revisions(f.Context(), api.RevisionsRequest{ID: id})
	f.ok(err)
	f.equal(page.Total, len(page.Revisions))
	for _, revision := range page.Revisions {
		found, err := f.db.GetRevisions(f.Context(), []api.ChangeVector{"unknown", revision.ChangeVector})
		f.ok(err)
		f.equal([]bool{found[0] == nil, found[1] != nil && found[1].ID == revision.ID}, []bool{true, true})
		bodies = append(bodies, string(revision.Body))
	}
	return bodies
}

var revisionScenarios = []scenario{
	{"rules decide which versions are revisions", func(f *fixture) {
		rules := []api.RevisionRule{{Count: 2}, {Collection: "Gone", DropOnDelete: true}, {Collection: "Plain", Off: true}}
		f.ok(f.db.SetRevisionRules(f.Context(), rules))
		stored, err := f.db.RevisionRules(f.Context())
		f.ok(err)
		f.equal(stored, rules)
		for v := range 3 {
			for _, id := range []string{"kept/1", "gone/1", "plain/1"} {
				f.put(id, fmt.Sprintf(`{"v":%d}`, v))
			}
		}
		f.equal(f.revisions("KEPT/1"), []string{`{"v":2}`, `{"v":1}`})
		f.equal([]int{len(f.revisions("gone/1")), len(f.revisions("plain/1")), f.stats().KeptRevisions}, []int{3, 0, 5})
		f.remove("kept/1")
		f.remove("gone/1")
		f.equal(f.revisions("kept/1"), []string{"", `{"v":2}`})
		f.equal(f.revisions("gone/1"), []string(nil))
		deleted, err := f.db.ListDeleted(f.Context(), api.DeletedRequest{WithRevisions: true})
		f.ok(err)
		f.equal(len(deleted), 1)
		f.equal(deleted[0].ID, "kept/1")
	}},
	{"a revision can be kept on request", func(f *fixture) {
		keep := func(id string) error {
			return errorOf(f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{api.KeepRevision{ID: id}}}))
		}
		written := f.put("a/1", `{"v":1}`)
		f.ok(keep("a/1"))
		f.ok(keep("a/1"))
		f.equal(f.get("a/1").ChangeVector, written.ChangeVector)
		f.put("a/1", `{"v":2}`)
		f.equal(f.revisions("a/1"), []string{`{"v":1}`})
		f.fails(api.ErrNotFound, keep("a/2"))
	}},
}
