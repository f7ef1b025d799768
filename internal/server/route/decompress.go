package route

import (
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
)

// maxWindow bounds the memory that a zstd header can ask for.
const maxWindow = 128 << 20

// Decompress undoes the Content-Encoding of a request, or of one of its parts.
func Decompress(r io.Reader, encoding string) (io.ReadCloser, error) {
	var plain io.ReadCloser
	var err error
	switch encoding = strings.ToLower(strings.TrimSpace(encoding)); encoding {
	case "", "identity":
		return io.NopCloser(r), nil
	case "gzip", "x-gzip":
		plain, err = gzip.NewReader(r)
	case "zstd":
		var decoder *zstd.Decoder
		if decoder, err = zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow)); err == nil {
			plain = decoder.IOReadCloser()
		}
	default:
		return nil, api.Errorf(api.ErrInvalid, "Content-Encoding %q is not supported: use gzip or zstd", encoding)
	}
	if err != nil {
		return nil, badEncoding(encoding, err)
	}
	return decompressed{plain, encoding}, nil
}

func badEncoding(encoding string, err error) error {
	return api.Errorf(api.ErrInvalid, "the request's body is not whole, valid %s: %w", encoding, err)
}

type decompressed struct {
	io.ReadCloser
	encoding string
}

func (d decompressed) Read(p []byte) (int, error) {
	n, err := d.ReadCloser.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // A wrapped EOF is a body that was cut off.
		err = badEncoding(d.encoding, err)
	}
	return n, err
}
