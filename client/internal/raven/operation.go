package raven

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"corvid/api"
	"corvid/client/internal/transport"
	"corvid/internal/wire"
)

// operation is work that goes on in the background. Each node numbers its own.
type operation struct {
	server
	id, node string
	// processed is the latest progress that was seen.
	processed int
}

// start sends a request that begins an operation, or takes a number for one.
func (d *database) start(ctx context.Context, request transport.Request) (*operation, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Without its number, the work could not be stopped.
	request.Patience = time.Minute
	reply, err := d.open(context.WithoutCancel(ctx), request)
	if err != nil {
		return nil, err
	}
	node := d.conn.NodeOf(reply)
	started, err := decode[struct{ ID, OperationID int64 }](reply, request.Writes)
	return &operation{server: d.server, id: decimal(max(started.ID, started.OperationID)), node: node}, err
}

func (o *operation) state(ctx context.Context) (wire.OperationState, error) {
	request := get("/operations/state", "id", o.id)
	request.Node, request.Patience = o.node, time.Minute
	state, err := ask[wire.OperationState](ctx, o.server, request)
	if state.Progress != nil {
		o.processed = state.Progress.Processed
	}
	return state, err
}

// await decodes the operation's result. If ctx ends first, it stops the operation.
func await[Result any](ctx context.Context, o *operation, progress api.ProgressFunc) (result Result, err error) {
	const longestPause = 500 * time.Millisecond
	state, err := o.state(ctx)
	for span := 5 * time.Millisecond; err == nil && state.Status == wire.InProgress; span = min(2*span, longestPause) {
		if state.Progress != nil && state.Progress.Processed > 0 {
			progress.Report(state.Progress.Processed, state.Progress.Total)
		}
		if err = pause(ctx, span); err == nil {
			state, err = o.state(ctx)
		}
	}
	if err != nil && ctx.Err() != nil {
		if state, err = o.kill(context.WithoutCancel(ctx)); err == nil && state.Status != wire.Completed {
			return result, ctx.Err()
		}
	}
	switch {
	case err != nil:
		return result, api.Errorf(api.ErrOutcomeUnknown, "operation %s may still be running on %s, so check before you repeat it: %v", o.id, o.node, err)
	case state.Status == wire.OperationCanceled:
		return result, errors.New("the operation was cancelled on the server")
	case state.Status != wire.Completed:
		fault := wire.OperationFault{Message: "the operation failed without a reason"}
		_ = json.Unmarshal(state.Result, &fault) // the status says enough
		return result, withKind(transport.Classify(&wire.Fault{Status: fault.StatusCode, Type: fault.Type, Message: fault.Message, Detail: fault.Detail}))
	}
	_ = json.Unmarshal(state.Result, &result) // the work is done, whatever shape a version gives its counts
	return result, nil
}

// kill waits until the operation has ended, so that nothing is written after its caller returns.
func (o *operation) kill(ctx context.Context) (state wire.OperationState, err error) {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	request := write(http.MethodPost, "/operations/kill", nil, "id", o.id)
	request.Node = o.node
	refused := o.do(ctx, request) // as it is for one that has just ended
	for {
		if state, err = o.state(ctx); err != nil || state.Status != wire.InProgress {
			return state, err
		} else if err := errors.Join(refused, pause(ctx, 20*time.Millisecond)); err != nil {
			return state, err
		}
	}
}
