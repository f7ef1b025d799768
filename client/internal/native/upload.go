package native

import (
	"io"
	"sync/atomic"
)

// watchedReader notes how an upload ended.
type watchedReader struct {
	io.Reader
	ended   atomic.Bool
	failure atomic.Pointer[error]
	// beforeFailing, if set, holds back an error of the reader.
	beforeFailing func()
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if r.ended.Store(err == io.EOF); err != nil && err != io.EOF && r.beforeFailing != nil {
		r.failure.Store(&err)
		r.beforeFailing()
	}
	return n, err
}
