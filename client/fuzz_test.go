package client_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"corvid/api"
	"corvid/client"
	"corvid/internal/sample"
	"corvid/internal/server"
	"corvid/node"
)

// ravenReads are calls whose answers the RavenDB backend takes apart.
var ravenReads = []func(context.Context, api.Database) error{
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Get(ctx, "orders/1-A")) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Stats(ctx)) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Collections(ctx)) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Indexes(ctx)) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.History(ctx, "orders/1-A")) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Conflict(ctx, "orders/1-A")) },
	func(ctx context.Context, db api.Database) error { return errorOnly(db.Peers(ctx)) },
	func(ctx context.Context, db api.Database) error {
		return errorOnly(db.List(ctx, api.ListRequest{Collection: "Orders", Limit: 1}))
	},
	func(ctx context.Context, db api.Database) error {
		return errorOnly(db.Query(ctx, api.QueryRequest{Text: "from Orders limit 1"}, func(api.Row) error { return nil }))
	},
	func(ctx context.Context, db api.Database) error {
		return errorOnly(db.Put(ctx, api.Put{ID: "a/1", JSON: []byte("{}")}))
	},
}

func errorOnly[Result any](_ Result, err error) error { return err }

// FuzzRavenDBReplies gives every request of a call one reply. The call may fail, but must not panic or hang.
func FuzzRavenDBReplies(f *testing.F) {
	backend := must(node.OpenMemory())
	f.Cleanup(func() { _ = backend.Close() })
	must(sample.Load(f.Context(), must(backend.Database(f.Context(), api.DefaultDatabase))))
	genuine := server.New(server.Options{Backend: backend, RavenOnly: true})
	var reply atomic.Pointer[http.HandlerFunc]
	replyBy := func(handle http.HandlerFunc) { reply.Store(&handle) }
	replyBy(genuine.ServeHTTP)
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { (*reply.Load())(w, r) }))
	f.Cleanup(mock.Close)
	attached := must(client.Attach(f.Context(), client.Options{URLs: []string{mock.URL}}))
	f.Cleanup(func() { _ = attached.Close() })
	db := must(attached.Database(f.Context(), api.DefaultDatabase))

	for i, read := range ravenReads {
		replies := make(chan string, 64)
		replyBy(func(w http.ResponseWriter, r *http.Request) {
			recorded := httptest.NewRecorder()
			genuine.ServeHTTP(recorded, r)
			replies <- recorded.Body.String()
			w.WriteHeader(recorded.Code)
			_, _ = recorded.Body.WriteTo(w)
		})
		_ = read(f.Context(), db) // Its replies are the seeds, whatever they say.
		for len(replies) > 0 {
			f.Add(uint8(i), <-replies)
		}
	}
	f.Fuzz(func(t *testing.T, read uint8, text string) {
		replyBy(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, text) })
		ctx, cancel := context.WithTimeout(t.Context(), 8*time.Second)
		defer cancel()
		if err := ravenReads[int(read)%len(ravenReads)](ctx, db); ctx.Err() != nil {
			t.Errorf("the call does not end: %v", err)
		}
	})
}
