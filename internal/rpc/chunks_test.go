package rpc_test

import (
	"bytes"
	"errors"
	"io"
	"testing"

	"corvid/api"
	"corvid/internal/rpc"
)

// FuzzChunks reads any bytes as two uploads, and sends any bytes as two.
func FuzzChunks(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x01a\x00\x00\x00\x00\x00\x00\x00\x00"))
	f.Add([]byte("\xff\xff\xff\xffa"))
	f.Fuzz(func(t *testing.T, text []byte) {
		halves := [][]byte{text[:len(text)/2], text[len(text)/2:]}
		args, content, err := rpc.PackBatch(api.Batch{Commands: []api.Command{
			api.AttachmentUpload{Content: bytes.NewReader(halves[0])}, api.AttachmentUpload{Content: bytes.NewReader(halves[1])},
		}})
		sent, sentErr := args.Unpack(content)
		arbitrary, arbitraryErr := args.Unpack(bytes.NewReader(text))
		if err := errors.Join(err, sentErr, arbitraryErr); err != nil {
			t.Fatal(err)
		}
		for i, want := range halves {
			if got, err := io.ReadAll(sent.Commands[i].(api.AttachmentUpload).Content); !bytes.Equal(got, want) || err != nil {
				t.Errorf("%q arrives as %q, %v", want, got, err)
			}
			if _, err := io.ReadAll(arbitrary.Commands[i].(api.AttachmentUpload).Content); err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
				t.Error(err)
			}
		}
	})
}
