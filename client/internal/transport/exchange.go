package transport

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"

	"corvid/api"
)

var (
	errSilent = errors.New("it has stopped answering")
	errMoved  = errors.New("reads go to another node now")
)

// exchange is one try, and then the body of its reply.
type exchange struct {
	conn    *Conn
	node    *node
	request Request
	caller  context.Context
	// spare says that another node can be asked, and holds that the body waits for "100 Continue".
	spare, holds bool

	ctx      context.Context
	cancel   context.CancelCauseFunc
	release  func() bool
	delivery delivery
	reused   atomic.Bool
	// silent says that the node was given up on.
	silent  bool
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
	answered, began := e.bePatient(), e.watchForFreeze()
	reply, err := e.conn.client.Do(request)
	answered()
	began()
	if err == nil {
		if e.reply, reply.Body = reply.Body, e; isDeadNode(reply) {
			// With 503 a server declines; the others come from a proxy that may have passed the request on.
			if reply.StatusCode == http.StatusServiceUnavailable && e.content == nil {
				e.delivery.declined()
			}
			err = ErrorOf(reply)
		}
	}
	if err != nil {
		e.silent, err = errors.Is(context.Cause(e.ctx), errSilent), e.explain(err)
		return nil, errors.Join(err, e.Close())
	}
	return reply, nil
}

// foundDeadConnection says that a kept connection failed before the held body went out. Another may work.
func (e *exchange) foundDeadConnection() bool {
	return e.holds && e.reused.Load() && e.reply == nil && !e.silent && e.delivery.withdraw()
}

// watchForFreeze tells a node that has stopped from one that is at work. A lone node, or a last resort, is just waited for.
func (e *exchange) watchForFreeze() (stop func()) {
	if !e.spare && (!e.holds || len(e.conn.nodes) == 1) {
		return func() {}
	}
	waiting, stop := context.WithCancel(e.ctx)
	go func() {
		for pause(waiting, probeEvery) {
			// What has arrived and cannot be repeated is better waited for.
			if e.conn.probe(waiting, e.node) != nil && waiting.Err() == nil && (!e.request.once() || e.delivery.withdraw()) {
				e.cancel(errSilent)
			}
		}
	}()
	return stop
}

// endWith closes the reply too, since one that switched protocols no longer heeds its context.
func (e *exchange) endWith(stay context.Context) {
	release := context.AfterFunc(stay, func() {
		e.cancel(errMoved)
		if _, switched := e.reply.(io.Writer); switched {
			_ = e.reply.Close() // its reader hears of it
		}
	})
	context.AfterFunc(e.ctx, func() { release() })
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
	if e.holds {
		body = heldBody{body: body, delivery: &e.delivery}
	}
	// GotConn, and not a later hook, since those may run after the failure is reported.
	trace := &httptrace.ClientTrace{GotConn: func(got httptrace.GotConnInfo) {
		if e.reused.Store(got.Reused); !e.holds && !e.delivery.begin() {
			_ = got.Conn.Close() // the request was withdrawn while it connected
		}
	}}
	request, err := http.NewRequestWithContext(httptrace.WithClientTrace(e.ctx, trace), req.Method, address, body)
	if err != nil {
		return nil, err
	}
	if req.Header != nil {
		request.Header = req.Header.Clone()
	}
	if e.holds {
		if request.Header.Set("Expect", "100-continue"); req.Content == nil {
			request.ContentLength = int64(len(req.Body))
		}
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
		cause := context.Cause(e.ctx)
		if err = e.explain(err); errors.Is(err, api.ErrUnreachable) && (cause == nil || errors.Is(cause, errSilent)) {
			e.conn.note(e.node, false)
		}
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
