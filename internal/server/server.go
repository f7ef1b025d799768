// Package server puts a backend on HTTP: RavenDB's routes, Corvid's own, and the one place that
// decides who may call which. docs/server.md is its manual.
package server

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"corvid/api"
	"corvid/internal/access"
	"corvid/internal/server/native"
	"corvid/internal/server/raven"
	"corvid/internal/server/route"
)

// Options says what to serve, and to whom.
type Options struct {
	Backend api.Backend
	// Gate may be nil, which lets everyone in.
	Gate *access.Gate
	// Hosts are the names, beside localhost and bare addresses, by which an open node may be called.
	Hosts []string
	// BackupDir holds all folders that callers name. Without it they can name none.
	BackupDir string
	NodeTag   string
	Version   string
	// URL is where another server of this process listens, if one does.
	URL string
	// RavenOnly leaves out Corvid's own routes, so that the node looks like RavenDB.
	RavenOnly bool
	Log       *slog.Logger
}

// The time-outs. None bounds a whole request, since an import or a stream takes as long as it takes.
const (
	headerTimeout = time.Minute
	idleTimeout   = 2 * time.Minute
	// stallTimeout is for one read or write. RavenDB's bulk insert is silent for up to 40 s.
	stallTimeout = 2 * time.Minute
	// cancelledStallTimeout is not zero, since hanging up on a caller who still sends could cost it the answer.
	cancelledStallTimeout = 250 * time.Millisecond
	// answerGrace is how long cancelled requests get to say how far they came.
	answerGrace = 2 * time.Second
	// StopGrace is how long running requests get to finish when the server stops.
	StopGrace = 10 * time.Second
)

// Server serves one backend on any number of listeners.
type Server struct {
	options Options
	table   table
	node    *route.Node
	http    *http.Server
	users   *occupied

	// alive is the context of all calls and background work.
	alive     context.Context
	abort     context.CancelFunc
	beginStop context.CancelFunc
	running   sync.WaitGroup
}

// New makes a server that listens nowhere yet.
func New(options Options) *Server {
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	routes := append(raven.Routes(), healthRoute)
	if !options.RavenOnly {
		routes = append(routes, native.Routes()...)
	}
	users := &occupied{Backend: options.Backend, replies: map[*reply]string{}}
	options.Backend = users
	s := &Server{options: options, table: newTable(routes), users: users}
	s.alive, s.abort = context.WithCancel(context.Background())
	s.node = &route.Node{
		Tag: cmp.Or(options.NodeTag, "A"), Version: options.Version, URL: options.URL,
		Go: func(work func(context.Context)) { s.running.Go(func() { work(s.alive) }) },
	}
	s.node.Stopping, s.beginStop = context.WithCancel(s.alive)
	s.http = s.newHTTPServer()
	return s
}

// Stop closes the listeners, lets requests and background work finish until ctx ends, and cancels the
// rest. After a deadline these may still answer; a cancelled ctx hangs up on them. When Stop returns,
// nothing uses the backend.
func (s *Server) Stop(ctx context.Context) error {
	s.beginStop()
	defer s.abort()
	defer context.AfterFunc(ctx, s.abort)()
	err := s.http.Shutdown(ctx)
	if err != nil && errors.Is(err, ctx.Err()) {
		s.options.Log.Warn("cancelling the requests that are still running")
		if errors.Is(err, context.DeadlineExceeded) {
			answers, cancel := context.WithTimeout(context.WithoutCancel(ctx), answerGrace)
			defer cancel()
			_ = s.http.Shutdown(answers) // Close ends what is left
		}
		err = s.http.Close()
	}
	s.running.Wait()
	return err
}

var healthRoute = route.Route{Method: http.MethodGet, Path: "/health", Need: route.Nothing, Quiet: true, Handle: func(c *route.Call) error {
	if _, err := c.Backend.Databases(c.Context()); err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, struct{ Status string }{"ok"})
}}
