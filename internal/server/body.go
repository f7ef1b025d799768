package server

import (
	"io"
	"net/http"
	"time"

	"corvid/internal/server/route"
)

func openBody(r *http.Request, control *http.ResponseController, streamed bool) (io.ReadCloser, error) {
	if r.Body == nil || r.Body == http.NoBody {
		return http.NoBody, nil
	} else if !streamed && r.ContentLength > route.MaxBodyBytes {
		return nil, route.ErrBodyTooLarge
	}
	body, err := route.Decompress(&stallReader{body: r.Body, control: control}, r.Header.Get("Content-Encoding"))
	if err != nil || streamed {
		return body, err
	}
	return route.Limited(body), nil
}

// stallReader gives up on a caller that has stopped sending.
type stallReader struct {
	body    io.Reader
	control *http.ResponseController
	ended   bool
}

func (s *stallReader) Read(p []byte) (int, error) {
	if s.ended {
		return 0, io.EOF
	}
	// An inner request has no deadlines, and needs none.
	_ = s.control.SetReadDeadline(time.Now().Add(stallTimeout))
	n, err := s.body.Read(p)
	if s.ended = err == io.EOF; err == nil || s.ended {
		_ = s.control.SetReadDeadline(time.Time{})
	}
	return n, err
}
