package cli

import (
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
)

func TestAConflictFitsTheTerminal(t *testing.T) {
	side := func(node, body string) api.ConflictVersion {
		return api.ConflictVersion{Node: node, Document: api.Document{ID: "a/1", Body: []byte(body), LastModified: time.Now()}}
	}
	long := strings.Repeat("霧山 ", 12)
	conflict := api.Conflict{ID: "a/1\x1b[2J", Versions: []api.ConflictVersion{
		side("A", `{"N\u001b":"`+long+`first"}`), side("B", `{"N\u001b":"`+long+`second"}`), side("C", `{"N\u001b":"`+"\u009b"+`"}`),
	}}
	a := &app{console: console{outTerminal: true, width: 60}}
	text := a.describeConflict(conflict)
	for line := range strings.SplitSeq(text, "\n") {
		if termtext.Width(line) > 60 || strings.ContainsAny(line, "\x1b\u009b") {
			t.Errorf("the terminal gets %q", line)
		}
	}
	for _, want := range []string{`first"`, `second"`, "3: node C", "No common ancestor"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestTheWayBackMustMeanSomethingToThePeer(t *testing.T) {
	for _, c := range []struct {
		own, peer string
		usable    bool
	}{
		{"http://127.0.0.1:1", "localhost:2", true},
		{"http://a.example:1", "http://b.example:2", true},
		{"http://127.0.0.1:1", "http://b.example:2", false},
		{"http://[::]:1", "b.example:2", false},
		{"", "localhost:2", false},
	} {
		a := &app{info: api.BackendInfo{Serving: c.own}}
		if got, err := a.ownURL(c.peer); c.usable && got != c.own || !c.usable && (err == nil || !strings.Contains(err.Error(), "--back-url")) {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

func TestRemovingAllPeersAsksFirst(t *testing.T) {
	term := terminal{t, t.TempDir()}
	term.expect("", exitDone, "does not answer yet", "replicate", "add", "127.0.0.1:1", "--name", "far")
	term.expect("", exitFailed, "%  peer far is failing", "replicate", "wait", "--timeout", "700ms")
	term.expect("n\n", exitFailed, "Remove far? [y/N]", "replicate", "remove")
	term.expect("y\n", exitDone, "Removed far.", "replicate", "remove")
}
