package client_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/node"
)

// ailing is a node that can be made to fail. Its document "whoami" holds its tag.
type ailing struct {
	db      api.Database
	url     string
	ailment atomic.Pointer[http.HandlerFunc]
	// bothered counts the calls that came while it was ill.
	bothered atomic.Int32
}

func newAiling(t *testing.T, tag string, ravenOnly bool) *ailing {
	backend := must(node.OpenMemoryWith(node.Options{NodeTag: tag}))
	n, healthy := &ailing{db: mainOf(t, backend)}, server.New(server.Options{Backend: backend, NodeTag: tag, RavenOnly: ravenOnly})
	must(n.db.Put(t.Context(), api.Put{ID: "whoami", JSON: []byte(`{"Tag":"` + tag + `"}`)}))
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ailment := n.ailment.Load()
		if ailment == nil {
			healthy.ServeHTTP(w, r)
			return
		} else if r.URL.Path != "/health" {
			n.bothered.Add(1)
		}
		(*ailment)(w, r)
	}))
	t.Cleanup(func() {
		front.Close()
		_ = backend.Close()
	})
	n.url = front.URL
	return n
}

func (n *ailing) fall(ailment http.HandlerFunc) { n.ailment.Store(&ailment) }

func hangUp(w http.ResponseWriter, _ *http.Request) {
	if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
		_ = conn.Close()
	}
}

func decline(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }

func freeze(w http.ResponseWriter, _ *http.Request) {
	if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
		_, _ = io.Copy(io.Discard, conn)
		_ = conn.Close()
	}
}

func dieAfterAHeartbeat(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path != "/health" {
		_, _ = io.WriteString(w, "{}\n")
		_ = http.NewResponseController(w).Flush()
	}
	hangUp(w, r)
}

type cluster struct {
	a, b    *ailing
	backend api.Backend
	db      api.Database
}

func newCluster(t *testing.T, failoverWrites, ravenOnly bool) cluster {
	t.Parallel()
	c := cluster{a: newAiling(t, "A", ravenOnly), b: newAiling(t, "B", ravenOnly)}
	c.backend = attach(t, client.Options{URLs: []string{c.a.url, c.b.url}, FailoverWrites: failoverWrites})
	c.db = mainOf(t, c.backend)
	return c
}

func (c cluster) readsFrom(t *testing.T, want *ailing) {
	t.Helper()
	got, location := must(c.db.Get(t.Context(), "whoami")), c.backend.Info().Location
	if string(got.Body) != string(must(want.db.Get(t.Context(), "whoami")).Body) || location != want.url {
		t.Fatalf("read %s at %s, want %s", got.Body, location, want.url)
	}
}

// heal returns once the client has noticed, as the end of its feed tells.
func (c cluster) heal(t *testing.T) {
	feed := must(c.db.Watch(t.Context()))
	c.a.ailment.Store(nil)
	for open := true; open; {
		select {
		case _, open = <-feed:
		case <-time.After(20 * time.Second):
			t.Fatal("the feed stays on the second node")
		}
	}
}

func TestReadsMoveOnAndComeBack(t *testing.T) {
	t.Parallel()
	for name, ailment := range map[string]http.HandlerFunc{"hangs up": hangUp, "503": decline, "frozen": freeze, "dies": dieAfterAHeartbeat, "ravendb": decline} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, false, name == "ravendb")
			c.readsFrom(t, c.a)
			feed := must(c.db.Watch(t.Context()))
			c.a.fall(ailment)
			c.readsFrom(t, c.b)
			if _, open := <-feed; open {
				t.Error("the feed stays on the first node")
			}
			before := c.a.bothered.Load()
			for range 5 {
				c.readsFrom(t, c.b)
			}
			if more := c.a.bothered.Load() - before; more > 0 {
				t.Errorf("%d more calls waited for the node that is down", more)
			}
			c.heal(t)
			c.readsFrom(t, c.a)
		})
	}
}

func TestWritesMoveOnAndComeBack(t *testing.T) {
	t.Parallel()
	for name, ailment := range map[string]http.HandlerFunc{"dead kept connection": hangUp, "503": decline, "frozen": freeze} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, true, false)
			c.a.fall(ailment)
			must(c.db.PutAttachment(t.Context(), api.AttachmentPut{ID: "whoami", Name: "a"}, strings.NewReader("whole")))
			if got := must(c.b.db.Get(t.Context(), "whoami")).Attachments; len(got) != 1 || got[0].Size != 5 {
				t.Errorf("the second node has %v", got)
			}
			c.heal(t)
			if id := must(c.db.Put(t.Context(), api.Put{ID: "users/", JSON: []byte(`{}`)})).ID; !strings.HasSuffix(id, "-A") {
				t.Errorf("wrote %s", id)
			}
		})
	}
}

func TestWritesStayUnlessAllowed(t *testing.T) {
	c := newCluster(t, false, false)
	c.a.fall(hangUp)
	if _, err := c.db.Put(t.Context(), aDocument); !errors.Is(err, api.ErrUnreachable) || errors.Is(err, api.ErrOutcomeUnknown) {
		t.Errorf("the write says %v", err)
	}
	etag := must(c.db.History(t.Context(), "whoami"))[0].Etag
	if _, err := c.db.RestoreVersion(t.Context(), "whoami", etag, api.Expectation{}); !errors.Is(err, api.ErrReadOnly) {
		t.Errorf("restoring a version of the second node says %v", err)
	}
	if stats := must(c.b.db.Stats(t.Context())); stats.LastEtag != 1 {
		t.Errorf("the second node has had %d writes", stats.LastEtag)
	}
	c.b.fall(hangUp)
	if _, err := c.db.Stats(t.Context()); err == nil || !strings.Contains(err.Error(), c.a.url) || !strings.Contains(err.Error(), c.b.url) {
		t.Errorf("with both down, a read says %v", err)
	}
}

func TestAWriteRightAfterAStopFailsOver(t *testing.T) {
	first, second := newRestartable(t), newRestartable(t)
	for range 20 {
		db := mainOf(t, attach(t, client.Options{URLs: []string{first.url, second.url}, FailoverWrites: true}))
		first.stop()
		must(db.Put(t.Context(), aDocument))
		first.start()
	}
	if stats := must(mainOf(t, second.backend).Stats(t.Context())); stats.Documents != 20 {
		t.Errorf("the second node has %d documents", stats.Documents)
	}
}

func TestNumbersLeadBackToTheirNode(t *testing.T) {
	c, ctx := newCluster(t, true, false), t.Context()
	note := func(text string) api.Put { return api.Put{ID: "notes/1", JSON: []byte(`{"On":"` + text + `"}`)} }
	onA := must(c.db.Put(ctx, note("A")))
	pageOfA := must(c.db.List(ctx, api.ListRequest{Limit: 1}))
	c.a.fall(hangUp)

	page := must(c.db.List(ctx, api.ListRequest{From: pageOfA.Entries[0].Cursor, Limit: 1}))
	if len(page.Entries) != 1 || page.Offset != 0 || len(page.Warnings) != 1 {
		t.Fatalf("a cursor of the first node gives %+v", page)
	}
	onB := must(c.db.Put(ctx, note("B")))
	if next := must(c.db.List(ctx, api.ListRequest{From: page.Entries[0].Cursor, Limit: 1})); next.Offset != 1 || next.Entries[0].Etag != onB.Etag {
		t.Errorf("the next page is %+v", next)
	}
	for _, operation := range []api.OperationID{onA.Operation, 0} {
		if _, err := c.db.Undo(ctx, api.UndoRequest{Operation: operation}); !errors.Is(err, api.ErrUnreachable) {
			t.Errorf("undoing %d of the first node says %v", operation, err)
		}
	}
	if doc, err := c.db.GetVersion(ctx, "notes/1", onA.Etag); !errors.Is(err, api.ErrUnreachable) {
		t.Errorf("a version of the first node is %s, %v", doc.Body, err)
	}

	c.heal(t)
	if doc := must(c.db.GetVersion(ctx, "notes/1", onB.Etag)); string(doc.Body) != `{"On":"B"}` {
		t.Errorf("the version of the second node is %s", doc.Body)
	}
	must(c.db.Undo(ctx, api.UndoRequest{Operation: onB.Operation}))
	if a, b := must(c.a.db.Stats(ctx)), must(c.b.db.Stats(ctx)); a.Documents != 2 || b.Documents != 1 {
		t.Errorf("after the undo the nodes have %d and %d documents", a.Documents, b.Documents)
	}
	c.readsFrom(t, c.a)
}

func TestACancelGoesToTheNodeThatRunsTheCall(t *testing.T) {
	c := newCluster(t, true, false)
	c.a.fall(hangUp)
	must(c.db.Batch(t.Context(), api.Batch{Commands: slices.Repeat([]api.Command{api.Put{ID: "users|", JSON: []byte(`{}`), Collection: "Users"}}, 500)}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := c.db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "from Users"}, Script: "this.A = 1", PerSecond: 5, Progress: func(p api.Progress) {
		if p.Done > 0 && ctx.Err() == nil {
			c.heal(t)
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || errors.Is(err, api.ErrOutcomeUnknown) || result.Changed == 0 {
		t.Fatalf("got %+v, %v", result, err)
	}
	if undone := must(c.db.Undo(t.Context(), api.UndoRequest{Operation: result.Operation})); undone.Restored != result.Changed {
		t.Errorf("%d were changed, and %d restored", result.Changed, undone.Restored)
	}
}
