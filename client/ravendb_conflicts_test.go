package client_test

import (
	"errors"
	"reflect"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

// conflicted is a node that another sends to, attached by RavenDB's routes alone. Both have written users/1 to users/3.
type conflicted struct {
	*testing.T
	api.Database
	other api.Database
}

func newConflicted(t *testing.T) conflicted {
	open := func(tag string) *node.Node {
		opened := must(node.OpenMemoryWith(node.Options{NodeTag: tag, Connect: client.ConnectPeer}))
		t.Cleanup(func() { _ = opened.Close() })
		return opened
	}
	a, b := open("A"), open("B")
	attached := attach(t, client.Options{URLs: []string{servertest.Start(t, server.Options{Backend: b, RavenOnly: true})}})
	c := conflicted{t, mainOf(t, attached), mainOf(t, a)}
	for _, id := range []string{"users/1", "users/2", "users/3"} {
		must(c.Put(t.Context(), api.Put{ID: id, Collection: "Users", JSON: []byte(`{"N":1.10}`)}))
		must(c.other.Put(t.Context(), api.Put{ID: id, Collection: "Users", JSON: []byte(`{"N":2}`)}))
	}
	must(c.other.Delete(t.Context(), api.Delete{ID: "users/3"}))
	must(c.other.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{URL: servertest.Start(t, server.Options{Backend: b})}}))
	must(0, c.other.WaitForPeers(t.Context(), ""))
	return c
}

func (c conflicted) open(req api.ConflictsRequest) (ids []string) {
	for _, summary := range must(c.Conflicts(c.Context(), req)) {
		ids = append(ids, summary.ID)
	}
	return ids
}

func (c conflicted) body(id string) string { return string(must(c.Get(c.Context(), id)).Body) }

func same(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got  %+v\nwant %+v", got, want)
	}
}

func fails(t *testing.T, kind, err error) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got error %v, want one that is %q", err, kind)
	}
}

func TestConflictsAreReadOnRavenDBsRoutes(t *testing.T) {
	c := newConflicted(t)
	same(t, c.open(api.ConflictsRequest{StartAfter: "USERS/1", Limit: 1}), []string{"users/2"})
	last := must(c.Conflicts(t.Context(), api.ConflictsRequest{}))[2]
	same(t, []any{last.ID, last.Collection, last.Nodes, last.HasDelete}, []any{"users/3", "Users", []string{"A", "B"}, true})

	conflict := must(c.Conflict(t.Context(), "USERS/1"))
	same(t, []string{conflict.ID, string(conflict.Versions[0].Body), string(conflict.Versions[1].Body)}, []string{"users/1", `{"N":2}`, `{"N":1.10}`})
	_, err := c.Get(t.Context(), "users/1")
	carried, _ := errors.AsType[*api.ConflictError](err)
	same(t, carried, &api.ConflictError{Conflict: conflict})
	same(t, must(c.Stats(t.Context())).Conflicts, 3)
	_, err = c.Conflict(t.Context(), "users/4")
	fails(t, api.ErrNotFound, err)
}

func TestConflictsAreResolvedOnRavenDBsRoutes(t *testing.T) {
	c := newConflicted(t)
	seen := must(c.Conflict(t.Context(), "users/1")).Vector
	must(c.other.Put(t.Context(), api.Put{ID: "users/1", JSON: []byte(`{"N":3}`)}))
	must(0, c.other.WaitForPeers(t.Context(), ""))
	for _, bad := range []struct {
		kind error
		api.Resolution
	}{
		{api.ErrConcurrency, api.Resolution{ID: "users/1", Vector: seen, Take: 1}},
		{api.ErrInvalid, api.Resolution{ID: "users/1", Take: 3}},
		{api.ErrInvalid, api.Resolution{ID: "users/1", Take: 1, Delete: true}},
		{api.ErrInvalid, api.Resolution{ID: "users/2", Take: 1}},
		{api.ErrUnavailable, api.Resolution{ID: "users/1", Merge: true}},
		{api.ErrNotFound, api.Resolution{ID: "users/4", Take: 1}},
	} {
		_, err := c.Resolve(t.Context(), []api.Resolution{{ID: "users/2", Take: 1}, bad.Resolution})
		fails(t, bad.kind, err)
	}
	same(t, len(c.open(api.ConflictsRequest{})), 3)

	seen = must(c.Conflict(t.Context(), "users/1")).Vector
	must(c.Resolve(t.Context(), []api.Resolution{{ID: "users/1", Vector: seen, Take: 2}, {ID: "users/2", JSON: []byte(`{"N":4.0}`)}, {ID: "users/3", Take: 1}}))
	same(t, []any{c.body("users/1"), c.body("users/2"), c.open(api.ConflictsRequest{})}, []any{`{"N":1.10}`, `{"N":4.0}`, []string(nil)})
	_, err := c.Get(t.Context(), "users/3")
	fails(t, api.ErrNotFound, err)
}

func TestAWriteResolvesOnRavenDBsRoutes(t *testing.T) {
	c := newConflicted(t)
	conflict := must(c.Conflict(t.Context(), "users/1"))
	put := api.Put{ID: "users/1", JSON: []byte(`{"N":2}`), SkipUnchanged: true, Expect: api.IfMatch(conflict.Versions[0].ChangeVector)}
	_, err := c.Put(t.Context(), put)
	fails(t, api.ErrConcurrency, err)
	put.Expect = api.IfMatch(conflict.Vector)
	same(t, must(c.Put(t.Context(), put)).Collection, "Users")
	same(t, must(c.Delete(t.Context(), api.Delete{ID: "users/2"})).Existed, true)
	same(t, c.open(api.ConflictsRequest{}), []string{"users/3"})
}

func TestTheSolverIsThePolicyOnRavenDBsRoutes(t *testing.T) {
	c := newConflicted(t)
	script := api.Policy{Collection: "Users", Kind: api.PolicyScript, Script: "if (!hasTombstone) return { N: 7 };"}
	for _, beyond := range []api.Policy{
		{Kind: api.PolicyMerge}, {Kind: api.PolicyScript, Script: "return;"}, {Collection: "Users", Kind: api.PolicyLatest},
		{Collection: "Users", Kind: api.PolicyScript, Script: "return;", OrLatest: true},
	} {
		fails(t, api.ErrUnavailable, c.SetPolicy(t.Context(), beyond))
	}
	must(0, c.SetPolicy(t.Context(), script))
	same(t, must(c.Policies(t.Context())), []api.Policy{{Kind: api.PolicyManual}, script})
	same(t, []any{c.body("users/1"), c.open(api.ConflictsRequest{})}, []any{`{"N":7}`, []string{"users/3"}})

	must(0, c.SetPolicy(t.Context(), api.Policy{Collection: "USERS"}))
	must(0, c.SetPolicy(t.Context(), api.Policy{Kind: api.PolicyLatest}))
	same(t, []any{must(c.Policies(t.Context())), c.open(api.ConflictsRequest{})}, []any{[]api.Policy{{Kind: api.PolicyLatest}}, []string(nil)})
}

func TestRavenDBWithoutASolverAndWithOlderTasks(t *testing.T) {
	m := newMockRaven(t, map[string]string{
		"GET ~/replication/conflicts/solver": "404",
		"GET ~/tasks": `{"OngoingTasksList":[{"TaskId":1,"TaskName":"Nightly","TaskType":"Backup"},
			{"TaskId":3,"TaskName":"West","TaskType":"Replication","TaskState":"Enabled","TaskConnectionStatus":"Reconnect","Error":"refused"},
			{"TaskId":2,"TaskName":"East","TaskType":"Replication","TaskState":"Disabled","DestinationUrl":null,"DestinationDatabase":"Copy",
			 "TopologyDiscoveryUrls":["https://east.example"],"ConnectionStringName":"E","DelayReplicationFor":"00:05:00"}]}`,
	})
	same(t, must(m.db.Policies(t.Context())), []api.Policy{{Kind: api.PolicyLatest}})
	peers := must(m.db.Peers(t.Context()))
	same(t, peers[0].Peer, api.Peer{Name: "East", URL: "https://east.example", Database: "Copy", Address: "E", Delay: 5 * time.Minute})
	same(t, []any{len(peers), peers[0].Status, peers[1].Status, peers[1].LastError}, []any{2, api.PeerPaused, api.PeerFailing, "refused"})
	fails(t, api.ErrUnavailable, m.db.ControlPeer(t.Context(), "East", api.ResumePeer))
}
