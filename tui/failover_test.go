package tui

import (
	"strings"
	"testing"

	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

func TestTheStudioFailsOverAndSettlesWhatThatCaused(t *testing.T) {
	serve := func(tag string) server.Options {
		backend := must(node.OpenMemoryWith(node.Options{NodeTag: tag, Connect: client.ConnectPeer}))
		t.Cleanup(func() { _ = backend.Close() })
		return server.Options{Backend: backend}
	}
	a, b := serve("A"), serve("B")
	urlA, stopA := servertest.StartAt(t, a, server.Address{HostPort: "127.0.0.1:0"})
	urlB := servertest.Start(t, b)
	both := must(client.Attach(t.Context(), client.Options{URLs: []string{urlA, urlB}, FailoverWrites: true}))
	t.Cleanup(func() { _ = both.Close() })
	urls := urlA + "," + urlB
	s := twoNodes{start(t, mainOf(t, a.Backend), Options{Backend: both, Connection: Connection{Name: urls, Detail: urls}}), mainOf(t, b.Backend)}

	s.put("a/1", `{"N":1}`).sees("2 nodes", urlA, "!failed over").press("5", "p", urlB, "enter").sees("both ways")
	s.bothHold("a/1", `{"N":1}`)
	s.press("tab", "p").sees("‖ paused").put("a/1", `{"N":2}`).press("1")
	stopA()
	s.sees("attached · "+urlB, "failed over").press("e").typeAfterFirstValue("0").press("ctrl+s").sees("Saved a/1")

	servertest.StartAt(t, a, server.Address{HostPort: strings.TrimPrefix(urlA, "http://")})
	s.sees("attached · "+urlA, "!failed over", "Conflicts ●1").press("5", "p").sees("up to date")
	s.press("esc", "enter", "b", "enter", "y").sees("No conflicts.")
	s.bothHold("a/1", `{"N":10}`)
}
