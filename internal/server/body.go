package server

import (
	"errors"
	"io"
	"net/http"
	"time"

	"corvid/api"
	"corvid/internal/server/route"
)

const maxBodyBytes = 256 << 20

var errBodyTooLarge = &api.LimitError{What: "the request's body", Limit: "256 MiB"}

func openBody(r *http.Request, control *http.ResponseController, streamed bool) (io.ReadCloser, error) {
	if r.Body == nil || r.Body == http.NoBody {
		return http.NoBody, nil
	} else if !streamed && r.ContentLength > maxBodyBytes {
		return nil, errBodyTooLarge
	}
	body, err := route.Decompress(&stallReader{body: r.Body, control: control}, r.Header.Get("Content-Encoding"))
	if err != nil || streamed {
		return body, err
	}
	return limitedBody{http.MaxBytesReader(nil, body, maxBodyBytes)}, nil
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

type limitedBody struct{ io.ReadCloser }

func (b limitedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		err = errBodyTooLarge
	}
	return n, err
}
