package server

import (
	"cmp"
	"net/http"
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
	// The writer of an inner request has no deadlines, and needs none.
	_ = r.control.SetWriteDeadline(time.Now().Add(stallTimeout))
	n, err := write()
	_ = r.control.SetWriteDeadline(time.Time{})
	r.written += int64(n)
	return n, err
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
