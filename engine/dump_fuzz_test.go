package engine_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"corvid/api"
	"corvid/engine"
)

// FuzzLoad reads any bytes as the content of a backup.
func FuzzLoad(f *testing.F) {
	original := must(engine.OpenMemory(engine.Options{}))
	put(f, original, "a/1", `{"N":1}`)
	put(f, original, "a/1", `{"N":2}`)
	put(f, original, "a|", `{}`)
	must(original.PutAttachment(f.Context(), api.AttachmentPut{ID: "a/1", Name: "n"}, strings.NewReader("abc")))
	must(original.Delete(f.Context(), api.Delete{ID: "a/2"}))
	var whole bytes.Buffer
	check(f, original.View(f.Context(), func(s *engine.Snapshot) error {
		_, err := s.Dump(f.Context(), &whole, engine.Mark{}, nil)
		return err
	}))
	check(f, original.Close())
	f.Add(whole.Bytes())
	f.Add(whole.Bytes()[:whole.Len()/2])
	f.Fuzz(func(t *testing.T, dump []byte) {
		db := must(engine.OpenMemory(engine.Options{}))
		defer func() { check(t, db.Close()) }()
		_, inspectErr := engine.InspectDump(t.Context(), bytes.NewReader(dump), func() {})
		err := db.Load(t.Context(), bytes.NewReader(dump), func() {})
		if err == nil {
			err = db.FinishLoading(t.Context())
		}
		for _, err := range []error{inspectErr, err} {
			if err != nil && (bytes.Equal(dump, whole.Bytes()) || !errors.Is(err, api.ErrDamaged) && !errors.Is(err, io.ErrUnexpectedEOF)) {
				t.Errorf("got %v", err)
			}
		}
	})
}
