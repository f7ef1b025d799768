package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
)

const (
	gzipMagic = "\x1F\x8B"
	zstdMagic = "\x28\xB5\x2F\xFD"
	// maxZstdWindow is what the zstd tool takes by default. A header could ask for gigabytes.
	maxZstdWindow = 128 << 20
	// maxLookAhead bounds the search for a failed checksum after bad text.
	maxLookAhead = 64 << 20
)

var errCutOffAtStart = api.Errorf(api.ErrDamaged, "the file is cut off in its first bytes")

// unpacker undoes compression, and tells damaged data from a failure to read it.
type unpacker struct {
	// name is empty for a file that is not compressed.
	name  string
	input *watchedReader
	plain io.Reader
	close func()
	err   error
}

type watchedReader struct {
	io.Reader
	failure error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && err != io.EOF {
		w.failure = err
	}
	return n, err
}

func unpack(r io.Reader) (*unpacker, error) {
	u := &unpacker{input: &watchedReader{Reader: r}, close: func() {}}
	buffered := bufio.NewReaderSize(u.input, 64<<10)
	magic, err := buffered.Peek(len(zstdMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(magic, []byte(gzipMagic)):
		u.name = "gzip"
		if u.plain, err = gzip.NewReader(buffered); errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
			return nil, errCutOffAtStart
		} else if err != nil {
			return nil, u.explain(err)
		}
	case string(magic) == zstdMagic:
		u.name = "zstd"
		decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, err
		}
		u.plain, u.close = decoder, decoder.Close
	default:
		u.plain = buffered
	}
	return u, nil
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	if n, err = u.plain.Read(p); err != nil {
		u.err = u.explain(err)
	}
	return n, u.err
}

func (u *unpacker) explain(err error) error {
	switch {
	case u.input.failure != nil:
		return u.input.failure
	case errors.Is(err, io.EOF):
		return io.EOF
	case errors.Is(err, io.ErrUnexpectedEOF):
		return io.ErrUnexpectedEOF
	default:
		return api.Errorf(api.ErrDamaged, "the file's %s data is damaged (%w)", u.name, err)
	}
}

// damageAhead reads on, since a flipped bit shows as bad text long before its checksum fails.
func (u *unpacker) damageAhead() error {
	if u.name == "" {
		return nil
	}
	if _, err := io.CopyN(io.Discard, u, maxLookAhead); errors.Is(err, api.ErrDamaged) {
		return err
	}
	return nil
}
