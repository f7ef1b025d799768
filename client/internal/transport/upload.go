package transport

import (
	"context"
	"io"
	"sync/atomic"
	"time"
)

// upload lends a caller's reader to net/http, which would otherwise go on with it after the reply.
type upload struct {
	ctx     context.Context
	content io.Reader
	// turn is held during a read.
	turn chan struct{}
	// failure tells a fault of the reader from one of the connection.
	failure atomic.Pointer[error]
}

func newUpload(ctx context.Context, content io.Reader) *upload {
	return &upload{ctx: ctx, content: content, turn: make(chan struct{}, 1)}
}

func (u *upload) Read(p []byte) (int, error) {
	u.turn <- struct{}{}
	defer func() { <-u.turn }()
	if err := u.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := u.content.Read(p)
	if err != nil && err != io.EOF {
		u.failure.Store(&err)
	}
	return n, err
}

// stop waits, once ctx has ended, for the last read. It gives up on one from a silent pipe.
func (u *upload) stop() {
	select {
	case u.turn <- struct{}{}:
		<-u.turn
	case <-time.After(time.Second):
	}
}
