package demo_test

import (
	"context"
	"errors"
	"maps"
	"testing"

	"corvid/api"
	"corvid/internal/demo"
	"corvid/internal/merge"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestBothNodesHoldEveryKindOfConflict(t *testing.T) {
	ctx, outside := t.Context(), errors.New("asked the network")
	pair := must(demo.Start(ctx, func(context.Context, api.Peer) (api.Backend, error) { return nil, outside }))
	t.Cleanup(func() { _ = pair.Close() })
	want := map[string]string{
		"orders/899-A":         "more than one side changed Freight",
		"products/1-A":         "",
		"orders/900-A":         "one side deleted it",
		"companies/le-corbeau": "no common ancestor is known, and the versions differ in Name, Address.Line1, Deliveries",
		"products/9-A":         "more than one side changed @metadata.@attachments.label.txt",
		"shippers/2-A":         "latest",
		"suppliers/1-A":        "merge",
	}
	var dbs []api.Database
	for _, tag := range []string{demo.Office, demo.Warehouse} {
		backend, _ := pair.Node(tag)
		db, got := must(backend.Database(ctx, api.DefaultDatabase)), map[string]string{}
		if err := backend.Close(); err != nil {
			t.Fatal(err)
		}
		for _, open := range must(db.Conflicts(ctx, api.ConflictsRequest{})) {
			got[open.ID] = merge.Of(must(db.Conflict(ctx, open.ID))).Obstacle()
		}
		for _, settled := range must(db.Conflicts(ctx, api.ConflictsRequest{Review: true})) {
			got[settled.ID] = string(settled.SettledBy)
		}
		if !maps.Equal(got, want) {
			t.Errorf("node %s has %q", tag, got)
		}
		if indexes, transformers := must(db.Indexes(ctx)), must(db.Transformers(ctx)); len(indexes) != 4 || len(transformers) != 1 {
			t.Errorf("node %s has %d indexes and %d transformers", tag, len(indexes), len(transformers))
		}
		dbs = append(dbs, db)
	}

	must(dbs[1].Resolve(ctx, []api.Resolution{{ID: "products/1-A", Merge: true}}))
	if err := dbs[1].WaitForPeers(ctx, "office"); err != nil {
		t.Fatal(err)
	}
	if here, there := must(dbs[1].Get(ctx, "products/1-A")), must(dbs[0].Get(ctx, "products/1-A")); string(here.Body) != string(there.Body) {
		t.Errorf("the nodes hold %s and %s", here.Body, there.Body)
	}
	if _, err := dbs[0].AddPeer(ctx, api.AddPeerRequest{Peer: api.Peer{URL: "http://127.0.0.1:1"}}); !errors.Is(err, outside) {
		t.Errorf("another URL gives %v", err)
	}
}
