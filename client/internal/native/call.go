package native

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"net/http"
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

func stream[In, Out, Item any](ctx context.Context, e endpoint, method rpc.Method[In, Out], in In, s streams[Item]) (out Out, err error) {
	body, err := encode(in)
	if err = errors.Join(err, ctx.Err()); err != nil {
		return out, err
	}
	request := transport.Request{
		Method: http.MethodPost, Path: e.path + rpc.Prefix + method.Name, Body: body, Writes: method.Writes, Patience: patience,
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
			askToStop(connected, e.conn, name)
		})()
		// Breaking the request off would lose the answer, which says how much was stored.
		upload.beforeFailing = func() {
			giveUp()
			<-connected.Done()
		}
	}
	reply, err := e.conn.Do(connected, request)
	if err != nil {
		return out, err
	}
	defer reply.Body.Close()
	defer hangUp() // first, since closing waits for the upload
	if reply.StatusCode != http.StatusOK {
		return out, transport.ErrorOf(reply)
	}
	last, err := receive[Out](bufio.NewReaderSize(reply.Body, 32<<10), s)
	if err != nil {
		return out, err
	}
	if last.Result != nil {
		out = *last.Result
	}
	if s.upload == nil || upload.ended.Load() {
		// Only a reply that was read to its end leaves its connection for the next call.
		_, _ = io.Copy(io.Discard, reply.Body)
	}
	if failure := upload.failure.Load(); failure != nil && ctx.Err() == nil && last.Error != nil && errors.Is(last.Error, context.Canceled) {
		return out, *failure
	}
	return out, errorOf(ctx, last.Error)
}

// askToStop keeps asking until the call ends, since the request may overtake the call itself.
func askToStop(connected context.Context, conn *transport.Conn, name string) {
	ctx, stop := context.WithTimeout(connected, cancelWait)
	defer stop()
	for do(ctx, endpoint{conn: conn}, rpc.Cancel, name) == nil {
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
		}
	}
}

func receive[Out, Item any](lines *bufio.Reader, s streams[Item]) (rpc.Frame[Item, Out], error) {
	for {
		var frame rpc.Frame[Item, Out]
		line, err := lines.ReadBytes('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return frame, err
		} else if json.Unmarshal(line, &frame) != nil {
			return frame, errNotCorvid
		}
		if frame.Progress != nil {
			s.progress.Report(frame.Progress.Done, frame.Progress.Total)
		}
		switch {
		case frame.End:
			return frame, nil
		case frame.Item != nil && s.item != nil:
			err = s.item(*frame.Item)
		case frame.Bytes > 0 && s.download != nil:
			_, err = io.CopyN(s.download, lines, int64(frame.Bytes))
		}
		if err != nil {
			return frame, err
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
