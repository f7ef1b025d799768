package transport

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"sync/atomic"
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
}

// Do returns a reply of any status but those that mean a dead node; [ErrorOf] reads a bad one. A
// failure of the connection, here or while the body is read, is [api.ErrUnreachable], and
// [api.ErrOutcomeUnknown] for a write that may have arrived. The reply's body must be closed.
func (c *Conn) Do(ctx context.Context, req Request) (reply *http.Response, err error) {
	for _, n := range c.candidates(req) {
		e := &exchange{conn: c, node: n, request: req, caller: ctx}
		if reply, err = e.send(); err == nil {
			c.note(n, true)
		}
		if !errors.Is(err, api.ErrUnreachable) || ctx.Err() != nil {
			break
		}
		c.note(n, false)
		if e.sent.Load() && (req.Writes || req.Content != nil) {
			break
		}
	}
	return reply, err
}

// NodeOf names the node that gave a reply, for requests about work that only it knows of.
func (c *Conn) NodeOf(reply *http.Response) string { return reply.Body.(*exchange).node.url }

// RoundTrip serves libraries that build their own read-only request, such as a WebSocket's. Only its path counts.
func (c *Conn) RoundTrip(r *http.Request) (*http.Response, error) {
	return c.Do(r.Context(), Request{Method: r.Method, Path: r.URL.EscapedPath(), Query: r.URL.Query(), Header: r.Header})
}

var errSilent = errors.New("it has stopped answering")

// exchange is one try, and then the body of its reply.
type exchange struct {
	conn    *Conn
	node    *node
	request Request
	caller  context.Context

	ctx     context.Context
	cancel  context.CancelCauseFunc
	release func() bool
	sent    atomic.Bool
	content *upload
	reply   io.ReadCloser
}

func (e *exchange) send() (*http.Response, error) {
	if e.conn.open.Err() != nil {
		return nil, errClosed
	}
	e.ctx, e.cancel = context.WithCancelCause(e.caller)
	e.release = context.AfterFunc(e.conn.open, func() { e.cancel(errClosed) })
	request, err := e.build()
	if err != nil {
		return nil, errors.Join(api.Errorf(api.ErrInvalid, "%w", err), e.Close())
	}
	answered := e.bePatient()
	reply, err := e.conn.client.Do(request)
	answered()
	if err == nil {
		if e.reply, reply.Body = reply.Body, e; isDeadNode(reply) {
			// With 503 a server declines; the others come from a proxy that may have passed the request on.
			e.sent.Store(reply.StatusCode != http.StatusServiceUnavailable || e.content != nil)
			err = ErrorOf(reply)
		}
	}
	if err != nil {
		err = e.explain(err)
		return nil, errors.Join(err, e.Close())
	}
	return reply, nil
}

func (e *exchange) build() (*http.Request, error) {
	req, address := e.request, e.node.url+e.request.Path
	if len(req.Query) > 0 {
		address += "?" + req.Query.Encode()
	}
	var body io.Reader = bytes.NewReader(req.Body)
	if req.Content != nil {
		e.content = newUpload(e.ctx, req.Content)
		body = io.MultiReader(body, e.content)
	}
	// GotConn, and not a later hook, since those may run after the failure is reported.
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { e.sent.Store(true) }}
	request, err := http.NewRequestWithContext(httptrace.WithClientTrace(e.ctx, trace), req.Method, address, body)
	if err != nil {
		return nil, err
	}
	if req.Header != nil {
		request.Header = req.Header.Clone()
	}
	request.Header.Set("Content-Type", cmp.Or(request.Header.Get("Content-Type"), "application/json"))
	if key := e.conn.options.APIKey; key != "" {
		request.Header.Set("Authorization", "Bearer "+key)
	}
	if !req.Writes {
		// This is not sent. It lets net/http try again when a kept connection turns out to be dead.
		request.Header["Idempotency-Key"] = nil
	}
	return request, nil
}

func (e *exchange) bePatient() (answered func() bool) {
	if e.request.Patience <= 0 {
		return func() bool { return true }
	}
	return time.AfterFunc(e.request.Patience, func() { e.cancel(errSilent) }).Stop
}

func (e *exchange) Read(p []byte) (int, error) {
	answered := e.bePatient()
	n, err := e.reply.Read(p)
	answered()
	if err != nil && !errors.Is(err, io.EOF) {
		err = e.explain(err)
	}
	return n, err
}

// Write is for a reply that switched protocols, as a WebSocket's does.
func (e *exchange) Write(p []byte) (int, error) {
	if socket, ok := e.reply.(io.Writer); ok {
		return socket.Write(p)
	}
	return 0, errors.ErrUnsupported
}

func (e *exchange) Close() error {
	if e.reply != nil {
		_ = e.reply.Close() // all that matters was read
	}
	e.release()
	e.cancel(nil)
	if e.content != nil {
		e.content.stop()
	}
	return nil
}
