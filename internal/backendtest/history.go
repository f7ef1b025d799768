package backendtest

import (
	"fmt"

	"corvid/api"
)

// versions gives the bodies in a document's history, newest first, with "" for a delete.
func (f *fixture) versions(id string) (bodies []string) {
	f.Helper()
	versions, err := f.db.History(f.Context(), id)
	f.ok(err)
	for _, version := range versions {
		doc, err := f.db.GetVersion(f.Context(), id, version.Etag)
		f.ok(err)
		f.equal(doc.Deleted, version.Deleted)
		bodies = append(bodies, string(doc.Body))
	}
	return bodies
}

var historyScenarios = []scenario{
	{"history keeps replaced and deleted versions", func(f *fixture) {
		f.keepHistory()
		first := f.put("a/1", `{"v":1}`)
		f.put("a/1", `{"v":2}`)
		deleted := f.remove("a/1")
		f.equal(f.versions("A/1"), []string{"", `{"v":2}`, `{"v":1}`})
		ctx := f.Context()
		f.fails(api.ErrInvalid, errorOf(f.db.RestoreVersion(ctx, "a/1", deleted.Etag, api.Expectation{})))
		f.ok(errorOf(f.db.RestoreVersion(ctx, "a/1", first.Etag, api.IfAbsent())))
		f.fails(api.ErrConcurrency, errorOf(f.db.RestoreVersion(ctx, "a/1", first.Etag, api.IfAbsent())))
		f.equal(f.versions("a/1"), []string{`{"v":1}`, "", `{"v":2}`, `{"v":1}`})
		f.fails(api.ErrNotFound, errorOf(f.db.History(ctx, "a/2")))
	}},
	{"a restored version has the attachments that it had", func(f *fixture) {
		f.keepHistory()
		f.put("a/1", `{"v":1}`)
		f.attach("a/1", "x", "first")
		then := f.get("a/1")
		f.batch(put("a/1", `{"v":2}`), upload("a/1", "x", "second"), upload("a/1", "y", "later"))
		restored, err := f.db.RestoreVersion(f.Context(), "a/1", then.Etag, api.IfMatch(f.get("a/1").ChangeVector))
		f.ok(err)
		now := f.get("a/1")
		f.equal([]any{now.Body, now.Attachments, f.attached("a/1", "x"), now.ChangeVector}, []any{then.Body, then.Attachments, "first", restored.ChangeVector})
	}},
	{"a batch brings back deleted documents, all or none", func(f *fixture) {
		f.keepHistory()
		f.put("a/1", `{"v":1}`)
		f.attach("a/1", "x", "first")
		f.put("b/1", `{"v":2.0}`)
		first := api.VersionRestore{ID: "a/1", Etag: f.get("a/1").Etag, Expect: api.IfAbsent()}
		second := api.VersionRestore{ID: "b/1", Etag: f.get("b/1").Etag, Expect: api.IfAbsent()}
		f.remove("a/1")
		f.batchFails(api.ErrConcurrency, first, second)
		f.equal(f.body("a/1"), "")
		f.remove("b/1")
		done, err := f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{first, second}})
		f.ok(err)
		f.equal([]string{f.body("a/1"), f.attached("a/1", "x"), f.body("b/1")}, []string{`{"v":1}`, "first", `{"v":2.0}`})
		f.equal([]any{len(done.Results), done.Results[0].ChangeVector, done.Results[1].ID}, []any{2, f.get("a/1").ChangeVector, "b/1"})
	}},
	{"repeated undo walks back in time", needing(api.FeatureUndo, func(f *fixture) {
		f.put("a/1", `{"v":1}`)
		f.put("a/1", `{"v":2}`)
		f.remove("a/1")
		for _, want := range []string{`{"v":2}`, `{"v":1}`, ""} {
			f.equal(f.undo(0).SkippedCount, 0)
			f.equal(f.body("a/1"), want)
		}
		f.fails(api.ErrNotFound, errorOf(f.db.Undo(f.Context(), api.UndoRequest{})))
	})},
	{"undoing an undo redoes", needing(api.FeatureUndo, func(f *fixture) {
		f.put("a/1", `{"v":1}`)
		edit := f.put("a/1", `{"v":2}`).Operation
		undo := f.undo(edit).Operation
		f.fails(api.ErrInvalid, errorOf(f.db.Undo(f.Context(), api.UndoRequest{Operation: edit})))
		f.undo(undo)
		f.equal(f.body("a/1"), `{"v":2}`)
		f.equal(f.undo(0).Undone.ID, edit)
		f.equal(f.body("a/1"), `{"v":1}`)
	})},
	{"undo previews, and leaves alone what changed since", needing(api.FeatureUndo, func(f *fixture) {
		f.putEmpty("a/1", "a/2", "a/3")
		batch, err := f.db.Batch(f.Context(), api.Batch{Commands: []api.Command{
			put("a/1", `{"v":1}`), put("a/1", `{"v":2}`), put("a/2", `{"v":1}`), api.Delete{ID: "a/3"}, put("a/4", "{}"),
		}})
		f.ok(err)
		f.put("a/2", `{"mine":true}`)

		preview, err := f.db.Undo(f.Context(), api.UndoRequest{Operation: batch.Operation, DryRun: true})
		f.ok(err)
		f.equal([]string{string(preview.Samples[0].Before.Body), string(preview.Samples[0].After.Body)}, []string{`{"v":2}`, "{}"})
		f.equal(f.body("a/1"), `{"v":2}`)
		for _, result := range []api.UndoResult{preview, f.undo(batch.Operation)} {
			f.equal([]int{result.Restored, result.Removed, result.SkippedCount}, []int{2, 1, 1})
			f.equal(result.Skipped, []api.Skipped{{ID: "a/2", Reason: "changed since"}})
		}
		f.equal([]string{f.body("a/1"), f.body("a/2"), f.body("a/3"), f.body("a/4")}, []string{"{}", `{"mine":true}`, "{}", ""})
	})},
	{"operations are listed newest first", needing(api.FeatureUndo, func(f *fixture) {
		f.put("a/1", "{}")
		f.put("a/1", `{"v":1}`)
		f.undo(0)
		list, err := f.db.Operations(f.Context(), 2)
		f.ok(err)
		var got []string
		for _, op := range list {
			got = append(got, fmt.Sprintf("%d %s %q %d %t %d", op.ID, op.Kind, op.Description, op.Documents, op.Unfinished, op.UndoneBy))
		}
		f.equal(got, []string{`3 undo "Undo: Edit a/1" 1 false 0`, `2 put "Edit a/1" 1 false 3`})
	})},
	{"retention bounds history", needing(api.FeatureRetention, func(f *fixture) {
		for v := range 5 {
			f.put("a/1", fmt.Sprintf(`{"v":%d}`, v))
		}
		f.fails(api.ErrInvalid, f.db.SetRetention(f.Context(), api.Retention{}))
		f.ok(f.db.SetRetention(f.Context(), api.Retention{Versions: 2}))
		f.equal(f.versions("a/1"), []string{`{"v":4}`, `{"v":3}`, `{"v":2}`})
		f.put("a/1", `{"v":5}`)
		f.equal(f.versions("a/1"), []string{`{"v":5}`, `{"v":4}`, `{"v":3}`})
		f.equal(f.stats().Revisions, 2)
	})},
	{"a purge erases history, and undo says so and moves on", needing(api.FeatureRetention, func(f *fixture) {
		f.put("b/1", "{}")
		f.put("a/1", `{"secret":1}`)
		f.put("a/1", `{}`)
		erased, err := f.db.PurgeHistory(f.Context(), "a/1")
		f.ok(err)
		f.equal(erased, 1)
		f.equal(f.versions("a/1"), []string{"{}"})
		f.equal(f.undo(0).Skipped, []api.Skipped{{ID: "a/1", Reason: "its earlier version is no longer in history"}})
		f.equal(f.undo(0).SkippedCount, 1)
		f.equal(f.undo(0).Removed, 1)
		f.equal([]string{f.body("a/1"), f.body("b/1")}, []string{"{}", ""})
	})},
}
