package server

import (
	"context"
	"errors"
	"io"
	"net/http"
	"os"
	"sync"
	"time"

	"corvid/internal/server/route"
)

func openBody(r *http.Request, control *http.ResponseController, streamed bool) (io.ReadCloser, error) {
	if r.Body == nil || r.Body == http.NoBody {
		return http.NoBody, nil
	} else if !streamed && r.ContentLength > route.MaxBodyBytes {
		return nil, route.ErrBodyTooLarge
	}
	body, err := route.Decompress(newStallReader(r.Context(), r.Body, control), r.Header.Get("Content-Encoding"))
	if err != nil || streamed {
		return body, err
	}
	return route.Limited(body), nil
}

// stallReader gives up on a caller that has stopped sending, and much sooner once the call is cancelled.
type stallReader struct {
	body    io.Reader
	control *http.ResponseController
	ended   bool

	mu                 sync.Mutex
	reading, cancelled bool
}

func newStallReader(ctx context.Context, body io.Reader, control *http.ResponseController) *stallReader {
	s := &stallReader{body: body, control: control}
	context.AfterFunc(ctx, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.cancelled = true; s.reading {
			s.setDeadline()
		}
	})
	return s
}

func (s *stallReader) setDeadline() {
	patience := stallTimeout
	if s.cancelled {
		patience = cancelledStallTimeout
	}
	// An inner request has no deadlines, and needs none.
	_ = s.control.SetReadDeadline(time.Now().Add(patience))
}

func (s *stallReader) Read(p []byte) (int, error) {
	if s.ended {
		return 0, io.EOF
	}
	s.mu.Lock()
	s.reading = true
	s.setDeadline()
	s.mu.Unlock()

	n, err := s.body.Read(p)

	s.mu.Lock()
	defer s.mu.Unlock()
	if s.reading, s.ended = false, err == io.EOF; err == nil || s.ended {
		_ = s.control.SetReadDeadline(time.Time{})
	} else if s.cancelled && errors.Is(err, os.ErrDeadlineExceeded) {
		err = context.Canceled
	}
	return n, err
}
