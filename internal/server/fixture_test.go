package server_test

import (
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"corvid/api"
	"corvid/internal/access"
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

// site is a node with the databases main, shop and other, and a document in shop.
type site struct {
	*testing.T
	url     string
	backend api.Backend
	file    access.File
}

func newSite(t *testing.T, options server.Options) *site {
	s := &site{T: t, backend: must(node.OpenMemory()), file: access.File(filepath.Join(t.TempDir(), access.FileName))}
	t.Cleanup(func() { _ = s.backend.Close() })
	must(0, s.backend.CreateDatabase(t.Context(), "shop"))
	must(0, s.backend.CreateDatabase(t.Context(), "other"))
	must(s.db("shop").Put(t.Context(), api.Put{ID: "users/1", JSON: []byte(`{"Name":"private"}`)}))
	options.Backend, options.Gate = s.backend, must(access.NewGate(s.file))
	s.url = servertest.Start(t, options)
	return s
}

func (s *site) db(name string) api.Database { return must(s.backend.Database(s.Context(), name)) }

func (s *site) key(role access.Role, databases ...string) string {
	return must(s.file.AddKey(access.Grant{Name: string(role) + " of " + databases[0], Role: role, Databases: databases}))
}

// begin takes headers as pairs.
func (s *site) begin(key, method, path, body string, headers ...string) *http.Response {
	request := must(http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body)))
	if key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	return must(http.DefaultClient.Do(request))
}

func (s *site) send(key, method, path, body string, headers ...string) (int, string) {
	reply := s.begin(key, method, path, body, headers...)
	defer reply.Body.Close()
	return reply.StatusCode, string(must(io.ReadAll(reply.Body)))
}

func (s *site) expect(status int, words string, key, method, path, body string, headers ...string) {
	s.Helper()
	if got, text := s.send(key, method, path, body, headers...); got != status || !strings.Contains(text, words) {
		s.Errorf("%s %s %q: got %d %.300s, want %d with %q", method, path, headers, got, text, status, words)
	}
}
