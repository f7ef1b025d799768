package transport

import (
	"errors"
	"io"
	"sync/atomic"
)

// delivery knows whether a server may have acted on a request.
type delivery struct{ state atomic.Int32 }

const (
	unsent int32 = iota
	sent
	withdrawn
)

// begin fails once the request has been withdrawn.
func (d *delivery) begin() bool {
	return d.state.CompareAndSwap(unsent, sent) || d.state.Load() == sent
}

// withdraw reports that the request has not gone out, and sees to it that it never will.
func (d *delivery) withdraw() bool {
	return d.state.CompareAndSwap(unsent, withdrawn) || d.state.Load() == withdrawn
}

// declined is the server's word that it did nothing with the request.
func (d *delivery) declined() { d.state.Store(withdrawn) }

var errWithdrawn = errors.New("the request was withdrawn")

// heldBody is one that net/http reads only after "100 Continue". Without it a request can do nothing,
// so until then it may still go to another node.
type heldBody struct {
	body     io.Reader
	delivery *delivery
}

func (b heldBody) Read(p []byte) (int, error) {
	if !b.delivery.begin() {
		return 0, errWithdrawn
	}
	return b.body.Read(p)
}
