package route

import (
	"errors"
	"io"
	"net/http"

	"corvid/internal/rpc"
)

// MaxBodyBytes bounds what a request may make the server hold in memory.
const MaxBodyBytes = rpc.MaxArgumentBytes

// ErrBodyTooLarge is a body past [MaxBodyBytes].
var ErrBodyTooLarge = rpc.TooLarge("the request's body")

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
