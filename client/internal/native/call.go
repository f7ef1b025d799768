package native

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/rpc"
)

const (
	patience = 5 * rpc.Heartbeat
	// cancelWait is how long a cancelled write gets to stop and say how far it came.
	cancelWait = 10 * time.Second
)

// endpoint is a node, or with a path one of its databases.
type endpoint struct {
	conn *transport.Conn
	path string
	// node, if set, is the only one to ask.
	node string
}

// streams is what a call sends and receives beside its argument and result. Each part may be nil.
type streams[Item any] struct {
	upload   io.Reader
	progress api.ProgressFunc
	item     func(Item) error
	download io.Writer
}

func call[In, Out any](ctx context.Context, e endpoint, method rpc.Method[In, Out], in In) (Out, error) {
	return stream(ctx, e, method, in, streams[rpc.None]{})
}

func do[In any](ctx context.Context, e endpoint, method rpc.Method[In, rpc.None], in In) error {
	_, err := call(ctx, e, method, in)
	return err
}

func follow[In, Out any](ctx context.Context, e endpoint, method rpc.Method[In, Out], in In, progress api.ProgressFunc) (Out, error) {
	return stream(ctx, e, method, in, streams[rpc.None]{progress: progress})
}

// stream asks again, and so the next node, if one is lost before a read has given its caller anything.
func stream[In, Out, Item any](ctx context.Context, e endpoint, method rpc.Method[In, Out], in In, s streams[Item]) (out Out, err error) {
	if e.node, err = nodeFor(e, method, &in); err != nil {
		return out, err
	}
	for range e.conn.URLs() {
		var cut bool
		if out, cut, err = attempt(ctx, e, method, in, s); !cut || method.Writes || s.upload != nil || e.node != "" {
			break
		}
	}
	return out, err
}

// attempt also says whether the answer was cut off before any of it was passed on.
func attempt[In, Out, Item any](ctx context.Context, e endpoint, method rpc.Method[In, Out], in In, s streams[Item]) (out Out, cut bool, err error) {
	body, err := encode(in)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return out, false, err
	}
	var asked atomic.Pointer[string]
	request := transport.Request{
		Method: http.MethodPost, Path: e.path + rpc.Prefix + method.Name, Body: body, Writes: method.Writes, Patience: patience,
		Node: e.node, Follows: method.Name == rpc.Watch.Name || method.Name == rpc.Log.Name, Trying: func(node string) { asked.Store(&node) },
	}
	upload := &watchedReader{Reader: s.upload}
	if s.upload != nil {
		request.Content = upload
	}
	connected, hangUp := ctx, func() {}
	if method.Writes {
		name := rand.Text()
		request.Header = http.Header{rpc.CallHeader: {name}}
		connected, hangUp = context.WithCancel(context.WithoutCancel(ctx))
		defer hangUp()
		wanted, giveUp := context.WithCancel(ctx)
		defer giveUp()
		defer context.AfterFunc(wanted, func() {
			defer hangUp()
			askToStop(connected, e.conn, &asked, name)
		})()
		// Breaking the request off would lose the answer, which says how much was stored.
		upload.beforeFailing = func() {
			giveUp()
			<-connected.Done()
		}
	}
	reply, err := e.conn.Do(connected, request)
	if err != nil {
		return out, false, err
	}
	defer reply.Body.Close()
	defer hangUp() // first, since closing waits for the upload
	if reply.StatusCode != http.StatusOK {
		return out, false, transport.ErrorOf(reply)
	}
	place := slices.Index(e.conn.URLs(), e.conn.NodeOf(reply))
	last, begun, err := receive[Out](bufio.NewReaderSize(reply.Body, 32<<10), s, place)
	if err != nil {
		return out, !begun && errors.Is(err, api.ErrUnreachable), err
	}
	if last.Result != nil {
		out = *last.Result
	}
	if s.upload == nil || upload.ended.Load() {
		// Only a reply that was read to its end leaves its connection for the next call.
		_, _ = io.Copy(io.Discard, reply.Body)
	}
	stopped := ctx.Err() == nil && last.Error != nil && errors.Is(last.Error, context.Canceled)
	if failure := upload.failure.Load(); failure != nil && stopped {
		return out, false, *failure
	}
	return out, stopped && !begun, errorOf(ctx, last.Error)
}

// askToStop keeps asking until the call ends, since the request may overtake the call itself.
func askToStop(connected context.Context, conn *transport.Conn, asked *atomic.Pointer[string], name string) {
	ctx, stop := context.WithTimeout(connected, cancelWait)
	defer stop()
	for ctx.Err() == nil {
		if node := asked.Load(); node != nil && do(ctx, endpoint{conn: conn, node: *node}, rpc.Cancel, name) != nil {
			return
		}
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
		}
	}
}

// receive returns the last frame from the node at a place, and whether any item or content was passed on.
func receive[Out, Item any](lines *bufio.Reader, s streams[Item], place int) (last rpc.Frame[Item, Out], begun bool, err error) {
	for {
		var frame rpc.Frame[Item, Out]
		line, err := lines.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return frame, begun, err
		} else if json.Unmarshal(line, &frame) != nil {
			return frame, begun, errNotCorvid
		}
		if mark(reflect.ValueOf(&frame).Elem(), place); frame.Progress != nil {
			s.progress.Report(frame.Progress.Done, frame.Progress.Total)
		}
		switch {
		case frame.End:
			return frame, begun, nil
		case frame.Item != nil && s.item != nil:
			begun, err = true, s.item(*frame.Item)
		case frame.Bytes > 0 && s.download != nil:
			begun = true
			_, err = io.CopyN(s.download, lines, int64(frame.Bytes))
		}
		if err != nil {
			return frame, begun, err
		}
	}
}

var errNotCorvid = api.Errorf(api.ErrUnavailable, "the answer is not one that a Corvid node gives")

// errorOf tells a call that its caller cancelled from one that the server did.
func errorOf(ctx context.Context, fault *rpc.Fault) error {
	switch {
	case fault == nil:
		return nil
	case !errors.Is(fault, context.Canceled):
		return fault
	case ctx.Err() == nil:
		return api.Errorf(api.ErrUnreachable, "the server ended the work, as it does when it stops or a key is removed: %v", fault)
	}
	return api.Errorf(ctx.Err(), "%v", fault)
}
