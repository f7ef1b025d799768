package raven_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"corvid/api"
	"corvid/internal/server"
	"corvid/internal/server/servertest"
	"corvid/node"
)

// plainClient calls a server of its own as curl would.
type plainClient struct {
	*testing.T
	url string
	db  api.Database
}

func newPlainClient(t *testing.T, options server.Options) plainClient {
	return newPlainClientOn(t, node.Options{}, options)
}

func newPlainClientOn(t *testing.T, nodeOptions node.Options, options server.Options) plainClient {
	backend, err := node.OpenMemoryWith(nodeOptions)
	c := plainClient{T: t}
	c.check(err)
	t.Cleanup(func() { c.check(backend.Close()) })
	c.db, err = backend.Database(t.Context(), api.DefaultDatabase)
	c.check(err)
	options.Backend = backend
	c.url = servertest.Start(t, options)
	return c
}

func (c plainClient) check(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

type plainReply struct {
	*testing.T
	status int
	header http.Header
	body   string
}

// send takes headers as names and values in turn.
func (c plainClient) send(method, path string, body io.Reader, headers ...string) (plainReply, error) {
	request, err := http.NewRequestWithContext(c.Context(), method, c.url+path, body)
	if err != nil {
		return plainReply{}, err
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return plainReply{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return plainReply{T: c.T, status: response.StatusCode, header: response.Header, body: string(text)}, err
}

// call sends a request such as "GET /docs", and wants a status.
func (c plainClient) call(status int, request, body string, headers ...string) plainReply {
	c.Helper()
	method, path, _ := strings.Cut(request, " ")
	reply, err := c.send(method, path, strings.NewReader(body), headers...)
	if c.check(err); reply.status != status {
		c.Fatalf("%s gave %d, want %d: %.300s", request, reply.status, status, reply.body)
	}
	return reply
}

func (c plainClient) store(id, document string) {
	c.Helper()
	c.call(201, "POST /docs?id="+id, document)
}

func (r plainReply) text(path string) string { return gjson.Get(r.body, path).String() }

// has checks the JSON text at a gjson path.
func (r plainReply) has(path, want string) plainReply {
	r.Helper()
	if got := gjson.Get(r.body, path).Raw; got != want || !gjson.Valid(r.body) {
		r.Fatalf("%s is %s, want %s, in %.600s", path, got, want, r.body)
	}
	return r
}

func (r plainReply) lists(ids string) { r.Helper(); r.has(`Results.#.\@metadata.\@id`, ids) }

func (r plainReply) says(words string) {
	r.Helper()
	if !strings.Contains(r.text("Message"), words) {
		r.Fatalf("the message lacks %q: %s", words, r.body)
	}
}
