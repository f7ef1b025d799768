package server

import (
	"cmp"
	"net/http"
	"sync"
	"time"

	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// reply notes what a handler sent, and gives up on a caller that has stopped reading.
type reply struct {
	http.ResponseWriter
	control *http.ResponseController
	status  int
	written int64
	// broken says that a part of it failed halfway.
	broken bool
	// failure is an error that went out within the reply.
	failure error
	quiet   bool

	mu                 sync.Mutex
	writing, impatient bool
}

func newReply(w http.ResponseWriter) *reply {
	return &reply{ResponseWriter: w, control: http.NewResponseController(w)}
}

func (r *reply) Unwrap() http.ResponseWriter { return r.ResponseWriter }

func (r *reply) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

func (r *reply) Write(p []byte) (int, error) {
	r.status = cmp.Or(r.status, http.StatusOK)
	return r.unlessStalled(func() (int, error) { return r.ResponseWriter.Write(p) })
}

func (r *reply) FlushError() error {
	r.status = cmp.Or(r.status, http.StatusOK)
	_, err := r.unlessStalled(func() (int, error) { return 0, r.control.Flush() })
	return err
}

func (r *reply) unlessStalled(write func() (int, error)) (int, error) {
	r.setWriting(true)
	n, err := write()
	r.setWriting(false)
	r.written += int64(n)
	return n, err
}

func (r *reply) setWriting(writing bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.writing = writing
	r.setDeadline()
}

// losePatience gives up much sooner on a caller that is not reading, now or later.
func (r *reply) losePatience() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.impatient = true; r.writing {
		r.setDeadline()
	}
}

func (r *reply) setDeadline() {
	var deadline time.Time
	if r.writing && r.impatient {
		deadline = time.Now().Add(cancelledStallTimeout)
	} else if r.writing {
		deadline = time.Now().Add(stallTimeout)
	}
	// The writer of an inner request has no deadlines, and needs none.
	_ = r.control.SetWriteDeadline(deadline)
}

// finish sends a handler's error, and says whether the reply is whole.
func (r *reply) finish(request *http.Request, err error) (whole bool) {
	switch {
	case err == nil:
		r.status = cmp.Or(r.status, http.StatusOK)
		return !r.broken
	case r.status != 0:
		return false
	}
	fault := *wire.FaultOf(err)
	fault.URL = request.URL.Path
	for _, name := range []string{"ETag", "Content-Length", "Content-Disposition"} {
		r.Header().Del(name)
	}
	return route.Reply(r, fault.Status, fault) == nil
}
