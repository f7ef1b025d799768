package replication_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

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

// site is a node on a data folder behind a real server. It keeps its address when it restarts.
type site struct {
	*testing.T
	api.Database
	dir, url string
	options  node.Options
	node     *node.Node
	stop     func()
}

func newSite(t *testing.T, tag string) *site {
	s := &site{T: t, dir: filepath.Join(t.TempDir(), "data"), url: "127.0.0.1:0", options: node.Options{NodeTag: tag}}
	s.start()
	return s
}

func (s *site) start() {
	s.options.Background, s.options.Connect = true, client.ConnectPeer
	opened := must(node.Open(s.dir, s.options))
	s.Cleanup(func() { _ = opened.Close() })
	s.node, s.Database = opened, must(opened.Database(s.Context(), api.DefaultDatabase))
	s.url, s.stop = servertest.StartAt(s.T, server.Options{Backend: opened}, server.Address{HostPort: strings.TrimPrefix(s.url, "http://")})
}

func (s *site) shut() {
	s.stop()
	must(0, s.node.Close())
}

// pair has both send to each other.
func pair(t *testing.T) (a, b *site) {
	a, b = newSite(t, "A"), newSite(t, "B")
	a.link(b)
	return a, b
}

func (s *site) link(other *site) {
	must(s.AddPeer(s.Context(), api.AddPeerRequest{Peer: api.Peer{URL: other.url}, Back: &api.Peer{URL: s.url}}))
}

// settle waits until all have everything: each round takes a change at least one node further.
func settle(sites ...*site) {
	for range len(sites) + 1 {
		for _, s := range sites {
			must(0, s.WaitForPeers(s.Context(), ""))
		}
	}
}

// apart runs work while nothing is sent.
func apart(work func(), sites ...*site) {
	for _, s := range sites {
		must(0, s.ControlPeer(s.Context(), "", api.PausePeer))
	}
	work()
	for _, s := range sites {
		must(0, s.ControlPeer(s.Context(), "", api.ResumePeer))
	}
	settle(sites...)
}

func (s *site) put(id, text string) api.WriteResult {
	return must(s.Put(s.Context(), api.Put{ID: id, JSON: []byte(text), DefaultCollection: api.CollectionOfID(id)}))
}

func (s *site) attach(name, content string) {
	must(s.PutAttachment(s.Context(), api.AttachmentPut{ID: "users/1", Name: name}, strings.NewReader(content)))
}

// shows is a document's body, then its attachments; or its conflict's sides with " | " between them.
func (s *site) shows(id string) string {
	doc, err := s.Get(s.Context(), id)
	if conflict, ok := errors.AsType[*api.ConflictError](err); ok {
		var sides []string
		for _, version := range conflict.Conflict.Versions {
			sides = append(sides, version.Node+" "+s.describe(version.Document))
		}
		return strings.Join(sides, " | ")
	} else if errors.Is(err, api.ErrNotFound) {
		return "gone"
	}
	return s.describe(must(doc, err))
}

func (s *site) describe(doc api.Document) string {
	if doc.Deleted {
		return "gone"
	}
	text := string(doc.Body)
	for _, attachment := range doc.Attachments {
		_, content, err := s.OpenAttachmentAt(s.Context(), doc.ID, attachment.Name, doc.Etag)
		text += " " + attachment.Name + "=" + string(must(io.ReadAll(must(content, err))))
	}
	return text
}

func expect(id, want string, sites ...*site) {
	for i, s := range sites {
		s.Helper()
		if got := s.shows(id); got != want {
			s.Fatalf("node %d has %s as\n%.300s, want\n%.300s", i+1, id, got, want)
		}
	}
}

func (s *site) peer() api.PeerState { return must(s.Peers(s.Context()))[0] }

// frozen takes connections and never answers.
func frozen(ctx context.Context) http.HandlerFunc {
	return func(http.ResponseWriter, *http.Request) { <-ctx.Done() }
}
