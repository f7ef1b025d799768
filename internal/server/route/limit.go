package route

import (
	"errors"
	"io"
	"net/http"

	"corvid/api"
)

// MaxBodyBytes bounds what a request may make the server hold in memory.
const MaxBodyBytes = 256 << 20

// ErrBodyTooLarge is a body past [MaxBodyBytes].
var ErrBodyTooLarge = &api.LimitError{What: "the request's body", Limit: "256 MiB"}

// Limited fails with [ErrBodyTooLarge] past the limit.
func Limited(body io.ReadCloser) io.ReadCloser {
	return limitedBody{http.MaxBytesReader(nil, body, MaxBodyBytes)}
}

type limitedBody struct{ io.ReadCloser }

func (b limitedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		err = ErrBodyTooLarge
	}
	return n, err
}
