package engine_test

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/engine"
)

func TestRevisionsOutlastRetentionUntilTheirRuleLetsGo(t *testing.T) {
	var days atomic.Int64
	db, ctx := openMemory(t, engine.Options{Now: func() time.Time { return time.Unix(1e9+days.Load()*86400, 0) }}), t.Context()
	expect := func(revisions, versions int) {
		t.Helper()
		check(t, db.Expire(ctx))
		got := [2]int{must(db.Revisions(ctx, api.RevisionsRequest{ID: "a"})).Total, len(must(db.History(ctx, "a")))}
		if want := [2]int{revisions, versions}; got != want {
			t.Fatalf("on day %d, revisions and versions are %v, want %v", days.Load(), got, want)
		}
	}
	check(t, db.SetRetention(ctx, api.Retention{Versions: 1, Age: 24 * time.Hour}))
	check(t, db.SetRevisionRules(ctx, []api.RevisionRule{{Count: 2, Age: 10 * 24 * time.Hour}}))
	for v := range 5 {
		put(t, db, "a", fmt.Sprintf(`{"v":%d}`, v))
	}
	days.Store(9)
	expect(5, 5)
	days.Store(11)
	put(t, db, "a", `{}`)
	expect(2, 2)
	must(db.PurgeHistory(ctx, "a"))
	expect(1, 1)
}

func TestDeletedDocumentsAreListedLatestFirst(t *testing.T) {
	db, ctx := openMemory(t, engine.Options{}), t.Context()
	for _, id := range []string{"a", "moved", "purged", "b", "c"} {
		put(t, db, id, `{}`)
		must(db.Delete(ctx, api.Delete{ID: id}))
	}
	put(t, db, "moved", `{"@metadata":{"@collection":"Other"}}`)
	must(db.PurgeHistory(ctx, "purged"))
	latest := must(db.ListDeleted(ctx, api.DeletedRequest{Limit: 1}))[0]
	for req, want := range map[api.DeletedRequest]string{
		{}: "cba", {Skip: 1, Limit: 1}: "b", {Before: latest.Etag}: "ba", {Collection: "Other"}: "", {WithRevisions: true}: "",
	} {
		got := ""
		for _, doc := range must(db.ListDeleted(ctx, req)) {
			got += doc.ID
		}
		if got != want {
			t.Errorf("%+v: got %q, want %q", req, got, want)
		}
	}
}
