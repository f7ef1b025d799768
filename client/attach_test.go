package client_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"corvid/api"
	"corvid/client"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mainOf(t *testing.T, backend api.Backend) api.Database {
	return must(backend.Database(t.Context(), api.DefaultDatabase))
}

// restartable is a server that can be stopped, and started again at the same address.
type restartable struct {
	t       *testing.T
	backend api.Backend
	url     string
	stop    func()
}

func newRestartable(t *testing.T) *restartable {
	r := &restartable{t: t, backend: must(node.OpenMemory()), url: "127.0.0.1:0"}
	t.Cleanup(func() { _ = r.backend.Close() })
	r.start()
	return r
}

func (r *restartable) start() {
	r.url, r.stop = servertest.StartAt(r.t, server.Options{Backend: r.backend}, server.Address{HostPort: strings.TrimPrefix(r.url, "http://")})
}

var aDocument = api.Put{ID: "users|", JSON: []byte(`{}`)}

func TestALostConnectionComesBack(t *testing.T) {
	r := newRestartable(t)
	db := mainOf(t, attach(t, client.Options{URLs: []string{r.url}}))
	feed := must(db.Watch(t.Context()))
	r.stop()
	if _, open := <-feed; open {
		t.Error("the feed goes on")
	}
	if _, err := db.Stats(t.Context()); !errors.Is(err, api.ErrUnreachable) || !strings.Contains(err.Error(), r.url) {
		t.Errorf("a read says %v", err)
	}
	if _, err := db.Put(t.Context(), aDocument); !errors.Is(err, api.ErrUnreachable) || errors.Is(err, api.ErrOutcomeUnknown) {
		t.Errorf("a write that was never sent says %v", err)
	}
	r.start()
	if written := must(db.Put(t.Context(), aDocument)); written.ID != "users/1" {
		t.Errorf("wrote %s", written.ID)
	}
}

func TestAWriteWhoseAnswerIsLostIsNotRepeated(t *testing.T) {
	r := newRestartable(t)
	var losing atomic.Bool
	forward := httputil.NewSingleHostReverseProxy(must(url.Parse(r.url)))
	lossy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if losing.Load() {
			forward.ServeHTTP(httptest.NewRecorder(), request)
			panic(http.ErrAbortHandler)
		}
		forward.ServeHTTP(w, request)
	}))
	defer lossy.Close()
	db := mainOf(t, attach(t, client.Options{URLs: []string{lossy.URL, r.url}, FailoverWrites: true}))
	losing.Store(true)
	if _, err := db.Put(t.Context(), aDocument); !errors.Is(err, api.ErrOutcomeUnknown) {
		t.Errorf("the write says %v", err)
	}
	if stats := must(db.Stats(t.Context())); stats.Documents != 1 {
		t.Errorf("there are %d documents", stats.Documents)
	}
}

func TestAnUploadThatFailsStoresNothing(t *testing.T) {
	db := mainOf(t, attach(t, client.Options{URLs: []string{newRestartable(t).url}}))
	id, broken := must(db.Put(t.Context(), aDocument)).ID, errors.New("the disk broke")
	content := io.MultiReader(strings.NewReader(strings.Repeat("x", 1<<20)), iotest.ErrReader(broken))
	if _, err := db.PutAttachment(t.Context(), api.AttachmentPut{ID: id, Name: "a"}, content); !errors.Is(err, broken) {
		t.Errorf("the upload says %v", err)
	}
	if doc := must(db.Get(t.Context(), id)); len(doc.Attachments) > 0 {
		t.Errorf("stored %v", doc.Attachments)
	}
	if _, err := db.Put(t.Context(), api.Put{ID: "a\xff", JSON: []byte(`{}`)}); !errors.Is(err, api.ErrInvalid) {
		t.Errorf("an id that is not UTF-8 gives %v", err)
	}
}

func TestACancelledPatchSaysHowFarItCame(t *testing.T) {
	db := mainOf(t, attach(t, client.Options{URLs: []string{newRestartable(t).url}}))
	must(db.Batch(t.Context(), api.Batch{Commands: slices.Repeat([]api.Command{api.Put{ID: "users|", JSON: []byte(`{}`), Collection: "Users"}}, 500)}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := db.Patch(ctx, api.PatchRequest{Query: api.QueryRequest{Text: "from Users"}, Script: "this.A = 1", PerSecond: 5, Progress: func(p api.Progress) {
		if p.Done > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || result.Changed == 0 || result.Operation == 0 {
		t.Fatalf("got %+v, %v", result, err)
	}
	if undone := must(db.Undo(t.Context(), api.UndoRequest{Operation: result.Operation})); undone.Restored != result.Changed {
		t.Errorf("%d were changed, and %d restored", result.Changed, undone.Restored)
	}
}

func TestBadURLsShowNoSecret(t *testing.T) {
	for _, text := range []string{"", "ftp://127.0.0.1", "http://me:hush@127.0.0.1", "http://127.0.0.1?key=hush", "http://"} {
		if _, err := client.Attach(t.Context(), client.Options{URLs: []string{text}}); !errors.Is(err, api.ErrInvalid) || strings.Contains(err.Error(), "hush") {
			t.Errorf("%q: %v", text, err)
		}
	}
}
