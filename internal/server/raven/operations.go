package raven

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"

	"corvid/api"
	"corvid/internal/access"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// keptOperations is how many ended operations can still be asked about.
const keptOperations = 1000

// operations tracks the long work that clients poll and kill by number.
type operations struct {
	mu    sync.Mutex
	last  int
	byID  map[int]*operation
	ended []int
	// clock counts changes of state. forgotten has, by database, the last of those that is no longer kept.
	clock     int
	forgotten map[string]int
}

type operation struct {
	id int
	// database is [access.AllDatabases] for work of the node's own.
	database string
	state    wire.OperationState
	cancel   context.CancelFunc
	// changed is the clock at the last change of state.
	changed int
}

// work is what an operation does. Its result is what clients find in the state.
type work[Result any] func(context.Context, api.ProgressFunc) (Result, error)

func (o *operations) nextID() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.last++
	return o.last
}

func (o *operations) begin(c *route.Call, id int, cancel context.CancelFunc) (*operation, error) {
	if id == 0 {
		id = o.nextID()
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.byID[id] != nil {
		return nil, api.Errorf(api.ErrInvalid, "operation %d has already run: ask /operations/next-operation-id for a number", id)
	} else if o.byID == nil {
		o.byID, o.forgotten = map[int]*operation{}, map[string]int{}
	}
	op := &operation{id: id, database: access.AllDatabases, cancel: cancel, state: wire.OperationState{Status: wire.InProgress}}
	if c.DB != nil {
		op.database = c.DB.Name()
	}
	o.byID[id] = op
	// A client may bring a number from before a restart. One from far ahead must not use the numbers up.
	if id <= o.last+1<<20 {
		o.last = max(o.last, id)
	}
	return op, nil
}

// runNow does work within its request, under a number that the client asked for, or zero.
func runNow[Result any](o *operations, c *route.Call, id int, do work[Result]) error {
	ctx, cancel := context.WithCancel(c.Context())
	defer cancel()
	op, err := o.begin(c, id, cancel)
	if err != nil {
		return err
	}
	return track(ctx, o, op, do)
}

// runLater does work in the background.
func runLater[Result any](o *operations, c *route.Call, do work[Result]) (wire.OperationStarted, error) {
	ctx, cancel := context.WithCancel(context.Background())
	op, err := o.begin(c, 0, cancel)
	if err != nil {
		cancel()
		return wire.OperationStarted{}, err
	}
	c.Node.Go(func(alive context.Context) {
		defer cancel()
		defer context.AfterFunc(alive, cancel)()
		_ = track(ctx, o, op, do) // the state has it
	})
	return wire.OperationStarted{ID: op.id, NodeTag: c.Node.Tag}, nil
}

func track[Result any](ctx context.Context, o *operations, op *operation, do work[Result]) error {
	result, err := do(ctx, func(p api.Progress) {
		o.mu.Lock()
		defer o.mu.Unlock()
		op.state.Progress = &wire.OperationProgress{Processed: p.Done, Total: p.Total}
		o.clock++
		op.changed = o.clock
	})
	var text json.RawMessage
	if err == nil {
		text, err = json.Marshal(result)
	}
	status := wire.Completed
	if err != nil {
		fault := wire.FaultOf(err)
		text, _ = json.Marshal(wire.OperationFault{Type: fault.Type, Message: fault.Message, Detail: fault.Detail, StatusCode: fault.Status})
		if status = wire.Faulted; errors.Is(err, context.Canceled) {
			status = wire.OperationCanceled
		}
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.clock++
	op.state.Status, op.state.Result, op.changed = status, text, o.clock
	if o.ended = append(o.ended, op.id); len(o.ended) > keptOperations {
		oldest := o.byID[o.ended[0]]
		o.forgotten[oldest.database] = oldest.changed
		delete(o.byID, oldest.id)
		o.ended = o.ended[1:]
	}
	return err
}

// find returns a copy of an operation of the call's database. A call without one sees all that its caller may.
func (o *operations) find(c *route.Call, id int) (operation, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	op := o.byID[id]
	if op == nil || c.DB != nil && op.database != c.DB.Name() || !c.Caller.Allows(access.ReadOnly, op.database) {
		return operation{}, false
	}
	return *op, true
}

func (o *operations) routes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "~/operations/next-operation-id", Need: route.Read, Handle: o.serveNextID},
		{Method: http.MethodGet, Path: "~/operations/state", Need: route.Read, Handle: o.serveState},
		{Method: http.MethodPost, Path: "~/operations/kill", Need: route.Write, Handle: o.serveKill},
		{Method: http.MethodGet, Path: "/operations/state", Need: route.Known, Handle: o.serveState},
		{Method: http.MethodPost, Path: "/admin/operations/kill", Need: route.ManageNode, Handle: o.serveKill},
	}
}

func (o *operations) serveNextID(c *route.Call) error {
	return route.Reply(c, http.StatusOK, wire.NextOperation{ID: o.nextID(), NodeTag: c.Node.Tag})
}

func (o *operations) serveState(c *route.Call) error {
	return o.withNamed(c, func(op operation) error { return route.Reply(c, http.StatusOK, op.state) })
}

func (o *operations) serveKill(c *route.Call) error {
	return o.withNamed(c, func(op operation) error {
		op.cancel()
		return replyEmpty(c, http.StatusNoContent)
	})
}

func (o *operations) withNamed(c *route.Call, answer func(operation) error) error {
	p := paramsOf(c)
	p.required("id")
	op, found := o.find(c, p.number("id", 0))
	if p.err != nil {
		return p.err
	} else if !found {
		return replyEmpty(c, http.StatusNotFound)
	}
	return answer(op)
}
