package transport

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"time"

	"corvid/api"
)

// Request is one request, for whichever node takes it.
type Request struct {
	Method, Path string
	Query        url.Values
	Header       http.Header
	// Body is sent first, and then Content, which is streamed.
	Body    []byte
	Content io.Reader
	// Writes marks a request that must not arrive twice.
	Writes bool
	// Node, if set, is the only one to ask. See [Conn.NodeOf].
	Node string
	// Patience, if positive, is how long the server may be silent.
	Patience time.Duration
	// Follows marks a feed of changes, which ends when reads go to another node.
	Follows bool
	// Trying, if set, hears of each node before the request goes there.
	Trying func(node string)
}

// Do returns a reply of any status but those that mean a dead node; [ErrorOf] reads a bad one. A
// failure of the connection, here or while the body is read, is [api.ErrUnreachable], and
// [api.ErrOutcomeUnknown] for a write that may have arrived. The reply's body must be closed.
func (c *Conn) Do(ctx context.Context, req Request) (reply *http.Response, err error) {
	nodes := c.candidates(req)
	var failures []error
	for i, n := range nodes {
		var e *exchange
		if e, reply, err = c.try(ctx, n, req, i < len(nodes)-1); err == nil {
			now := time.Now()
			c.answeredAt.Store(&now)
			if c.note(n, true); req.Follows {
				e.endWith(c.whileOn(n))
			}
		}
		if !errors.Is(err, api.ErrUnreachable) || ctx.Err() != nil {
			return reply, err
		}
		if c.note(n, false); req.once() && !e.delivery.withdraw() {
			return nil, err
		}
		failures = append(failures, err)
	}
	if req.Writes && req.Node == "" && len(nodes) < len(c.nodes) {
		return nil, api.Errorf(api.ErrUnreachable, "%v; writes go only to the first node unless they may fail over", err)
	}
	for _, earlier := range slices.Backward(failures[:len(failures)-1]) {
		err = api.Errorf(api.ErrUnreachable, "%v; %v", earlier, err)
	}
	return nil, err
}

// once says that the request cannot be sent a second time.
func (r Request) once() bool { return r.Writes || r.Content != nil }

// try asks one node. There are others to ask if spare is set.
func (c *Conn) try(ctx context.Context, n *node, req Request, spare bool) (e *exchange, reply *http.Response, err error) {
	if req.Trying != nil {
		req.Trying(n.url)
	}
	last := c.answeredAt.Load()
	careful := req.once() && (len(c.nodes) > 1 || last != nil && time.Since(*last) > idleAfter)
	hasBody := len(req.Body) > 0 || req.Content != nil
	for {
		e = &exchange{conn: c, node: n, request: req, caller: ctx, spare: spare, holds: careful && hasBody}
		if spare && req.Writes && !hasBody {
			// There is no body to hold back, so the node has to show first that it lives.
			if err := c.probe(ctx, n); err != nil {
				return e, nil, cmp.Or(ctx.Err(), err)
			}
		}
		if reply, err = e.send(); !errors.Is(err, api.ErrUnreachable) || !e.foundDeadConnection() {
			return e, reply, err
		}
	}
}

// NodeOf names the node that gave a reply, for requests about work that only it knows of.
func (c *Conn) NodeOf(reply *http.Response) string { return reply.Body.(*exchange).node.url }

// RoundTrip serves the WebSocket library, which builds its own request for a feed of changes. Only its path counts.
func (c *Conn) RoundTrip(r *http.Request) (*http.Response, error) {
	return c.Do(r.Context(), Request{Method: r.Method, Path: r.URL.EscapedPath(), Query: r.URL.Query(), Header: r.Header, Follows: true})
}
