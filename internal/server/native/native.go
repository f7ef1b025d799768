// Package native answers Corvid's own routes, which are the methods of [rpc].
package native

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"sync"

	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

// Routes returns the table for one server.
func Routes() []route.Route {
	t := &table{cancels: map[string]context.CancelFunc{}}
	return slices.Concat(t.nodeRoutes(), t.documentRoutes(), t.historyRoutes(), t.queryRoutes(), t.fileRoutes(), t.replicationRoutes())
}

// table knows the running calls that have a name, so that a caller can stop one and still hear how far it got.
type table struct {
	mu      sync.Mutex
	cancels map[string]context.CancelFunc
}

// call is what a method works with.
type call struct {
	*route.Call
	ctx context.Context
	out *answer
	// content is what follows the argument's line, in a method that takes any.
	content io.Reader
}

type handler[In, Out any] func(c call, in In) (Out, error)

// serve makes a method's route. One that needs a role belongs to a database.
func serve[In, Out any](t *table, method rpc.Method[In, Out], need route.Need, handle handler[In, Out]) route.Route {
	r := route.Route{Method: http.MethodPost, Path: "~" + rpc.Prefix + method.Name, Need: need}
	if need == route.Known || need == route.ManageNode {
		r.Path = rpc.Prefix + method.Name
	}
	r.Handle = func(c *route.Call) error {
		in, err := route.Decode[In](c)
		if err != nil {
			return err
		}
		return run(t, c, in, nil, handle)
	}
	return r
}

// serveUpload is [serve] for a method that takes content.
func serveUpload[In, Out any](t *table, method rpc.Method[In, Out], need route.Need, handle handler[In, Out]) route.Route {
	r := serve(t, method, need, handle)
	r.Streamed = true
	r.Handle = func(c *route.Call) error {
		var in In
		decoder := json.NewDecoder(route.Limited(c.Request.Body))
		if err := decoder.Decode(&in); err != nil {
			return api.Errorf(api.ErrInvalid, "the request's first line cannot be read: %w", err)
		}
		content := bufio.NewReader(io.MultiReader(decoder.Buffered(), c.Request.Body))
		if next, err := content.ReadByte(); err == nil && next != '\n' {
			return api.Errorf(api.ErrInvalid, "the request's argument must end its line")
		}
		// Progress goes out while content comes in. HTTP/2 needs no leave for that.
		_ = http.NewResponseController(c).EnableFullDuplex()
		if err := run(t, c, in, content, handle); err != nil {
			return err
		}
		// Hanging up on a caller who is still sending could cost it the answer. It stops once it has that.
		if c.Flush() == nil {
			_, _ = io.Copy(io.Discard, content)
		}
		return nil
	}
	return r
}

func quiet(r route.Route) route.Route {
	r.Quiet = true
	return r
}

func run[In, Out any](t *table, c *route.Call, in In, content io.Reader, handle handler[In, Out]) error {
	if name := c.Request.Header.Get(rpc.CallHeader); name != "" {
		defer t.register(name, c.Cancel)()
	}
	out := newAnswer(c)
	defer out.stop()
	result, err := handle(call{Call: c, ctx: c.Context(), out: out, content: content}, in)
	c.Failed(err)
	return end(out, result, err)
}

func (t *table) register(name string, cancel context.CancelFunc) (forget func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.cancels[name] = cancel
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.cancels, name)
	}
}

func (t *table) cancel(_ call, name string) (rpc.None, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if cancel := t.cancels[name]; cancel != nil {
		cancel()
	}
	return none(nil)
}

// The adapters from the shapes of the contract's methods.

func plain[In, Out any](method func(api.Database, context.Context, In) (Out, error)) handler[In, Out] {
	return func(c call, in In) (Out, error) { return method(c.DB, c.ctx, in) }
}

func noArgument[Out any](method func(api.Database, context.Context) (Out, error)) handler[rpc.None, Out] {
	return func(c call, _ rpc.None) (Out, error) { return method(c.DB, c.ctx) }
}

func noResult[In any](method func(api.Database, context.Context, In) error) handler[In, rpc.None] {
	return func(c call, in In) (rpc.None, error) { return none(method(c.DB, c.ctx, in)) }
}

func none(err error) (rpc.None, error) { return rpc.None{}, err }
