package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/coder/websocket"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

const (
	// sampleEvery is how often indexes and operations are looked at, while a client watches them.
	sampleEvery    = 50 * time.Millisecond
	heartbeatEvery = 15 * time.Second
	// changesPatience is how long a client may take to read one message or to answer a ping.
	changesPatience = 2 * time.Minute
)

func changesRoutes(running *operations) []route.Route {
	return []route.Route{{Method: http.MethodGet, Path: "~/changes", Need: route.Read, Handle: func(c *route.Call) error {
		return serveChanges(c, running)
	}}}
}

// changesSocket tells one client of changes. Only its own goroutine waits for that client.
type changesSocket struct {
	conn    *websocket.Conn
	db      api.Database
	running *operations
	topics  topics
	// pending goes out as one frame.
	pending []wire.ChangesMessage

	// reported is the etag up to which documents are dealt with, and operationClock the same for operations.
	reported       api.Etag
	operationClock int
	indexes        map[string]*watchedIndex
}

func serveChanges(c *route.Call, running *operations) error {
	if !strings.EqualFold(c.Request.Header.Get("Upgrade"), "websocket") {
		return api.Errorf(api.ErrInvalid, "this route is a WebSocket: connect to it with ws:// or wss://")
	}
	ctx, cancel := context.WithCancel(c.Context())
	defer cancel()
	feed, err := c.DB.Watch(ctx)
	stats, statsErr := c.DB.Stats(ctx)
	if err = cmp.Or(err, statsErr); err != nil {
		return err
	}
	conn, err := websocket.Accept(c, c.Request, nil)
	if err != nil {
		return nil //nolint:nilerr // Accept has answered.
	}
	// A client that has stopped reading must not hold up a server that stops.
	defer context.AfterFunc(c.Node.Stopping, cancel)()
	s := &changesSocket{conn: conn, db: c.DB, running: running, topics: topics{}, reported: stats.LastEtag}
	if err := s.run(ctx, feed); err != nil && ctx.Err() == nil {
		s.pending = []wire.ChangesMessage{{Type: wire.MessageError, Exception: wire.FaultOf(err).Detail}}
		_ = s.flush(ctx) // the client may be gone
	}
	_ = conn.CloseNow()
	return nil
}

// run returns an error that the client should hear of, or nil once the client has left.
func (s *changesSocket) run(ctx context.Context, feed <-chan api.Changes) error {
	commands := s.readCommands(ctx)
	go s.beat(ctx)
	ticker := time.NewTicker(sampleEvery)
	defer ticker.Stop()
	s.pending = []wire.ChangesMessage{{TopologyChange: true, AggressiveCachingChange: true}}
	for s.flush(ctx) == nil {
		var sample <-chan time.Time
		if s.topics.anyOf(indexTopics...) || s.topics.anyOf(operationTopics...) {
			sample = ticker.C
		}
		var err error
		select {
		case text, open := <-commands:
			if !open {
				return nil
			}
			err = s.obey(ctx, text)
		case changes, open := <-feed:
			if !open {
				return api.Errorf(api.ErrClosed, "database %q was closed or deleted", s.db.Name())
			}
			err = s.reportDocuments(ctx, changes)
		case <-sample:
			err = errors.Join(s.reportIndexes(ctx), s.reportOperations())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *changesSocket) readCommands(ctx context.Context) <-chan []byte {
	commands := make(chan []byte)
	go func() {
		defer close(commands)
		for {
			_, text, err := s.conn.Read(ctx)
			if err != nil {
				return
			}
			select {
			case commands <- text:
			case <-ctx.Done():
				return
			}
		}
	}()
	return commands
}

// beat keeps proxies from closing a quiet socket, and finds a client that has vanished. It pings,
// since the Node client fails on RavenDB's blank messages.
func (s *changesSocket) beat(ctx context.Context) {
	ticker := time.NewTicker(heartbeatEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		patience, cancel := context.WithTimeout(ctx, changesPatience)
		err := s.conn.Ping(patience)
		if cancel(); err != nil {
			_ = s.conn.CloseNow()
			return
		}
	}
}

func queueChange[Change any](s *changesSocket, kind wire.ChangesMessageType, change Change) {
	value, _ := json.Marshal(change) // the shapes hold only text, numbers and checked JSON
	s.pending = append(s.pending, wire.ChangesMessage{Type: kind, Value: value})
}

func (s *changesSocket) flush(ctx context.Context) error {
	if len(s.pending) == 0 {
		return ctx.Err()
	}
	text, err := json.Marshal(s.pending)
	if s.pending = nil; err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, changesPatience)
	defer cancel()
	return s.conn.Write(ctx, websocket.MessageText, text)
}
