package tui

import (
	"testing"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

func TestAConflictIsResolvedWithOnlyRavenDBsRoutes(t *testing.T) {
	other := must(node.OpenMemoryWith(node.Options{NodeTag: "B", Connect: client.ConnectPeer}))
	t.Cleanup(func() { _ = other.Close() })
	backend, sender := holding(t, "a/1"), mainOf(t, other)
	must(sender.Put(t.Context(), putOf("a/1", `{"N":2}`)))
	must(sender.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{URL: servertest.Start(t, server.Options{Backend: backend})}}))
	must(0, sender.WaitForPeers(t.Context(), ""))
	db := mainOf(t, backend)
	must(db.AddPeer(t.Context(), api.AddPeerRequest{Peer: api.Peer{Name: "East", URL: "memory://east"}, Paused: true, Untried: true}))

	s := start(t, db, Options{Backend: attach(t, servertest.Start(t, server.Options{Backend: backend, RavenOnly: true}))})
	s.press("5").sees("a/1", "East", "paused", "manual", "!r review", "!✕")
	s.press("m", "node B", "enter").sees("cannot be undone").press("y").sees("No conflicts").stores("a/1", `{"N":2}`)
}
