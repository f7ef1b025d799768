package server_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"corvid/api"
	"corvid/internal/server"
	"corvid/node"
)

// newStoppable is a site that the test stops itself.
func newStoppable(t *testing.T) (*site, *server.Server) {
	s := &site{T: t, backend: must(node.OpenMemory())}
	t.Cleanup(func() { _ = s.backend.Close() })
	running := server.New(server.Options{Backend: s.backend})
	s.url = must(running.Listen(server.Address{HostPort: "127.0.0.1:0"}))
	return s, running
}

func TestStopLetsAnOperationFinish(t *testing.T) {
	s, running := newStoppable(t)
	must(s.db("main").Put(t.Context(), api.Put{ID: "users/1", Collection: "Users", JSON: []byte(`{}`)}))
	s.expect(200, "OperationId", "", "PATCH", "/queries",
		`{"Query":{"Query":"from Users update { var began = Date.now(); while (Date.now() - began < 100) {} this.Done = 1 }"}}`)
	must(0, running.Stop(t.Context()))
	if doc := must(s.db("main").Get(t.Context(), "users/1")); doc.Etag == 1 {
		t.Error("the patch was cancelled")
	}
}

func TestACallThatStopCancelsSaysHowFarItCame(t *testing.T) {
	s, running := newStoppable(t)
	silent, rest := io.Pipe()
	defer io.Closer(rest).Close()
	body := io.MultiReader(strings.NewReader(`{"Collection":"Users"}`+"\n"+strings.Repeat(`{"Name":"somebody with a long name"}`+"\n", 20_000)), silent)
	reply := must(http.Post(s.url+"/corvid/v1/Import", "", body))
	defer reply.Body.Close()
	past, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	stopped := make(chan error)
	go func() { stopped <- running.Stop(past) }()
	text, _ := io.ReadAll(reply.Body)
	if !strings.Contains(string(text), `"End":true`) || !strings.Contains(string(text), `"cancelled"`) {
		t.Errorf("the answer is %s", text)
	}
	must(0, <-stopped)
}
