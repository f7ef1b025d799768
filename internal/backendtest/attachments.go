package backendtest

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing/iotest"

	"corvid/api"
)

func (f *fixture) attach(id, name, content string) {
	f.Helper()
	f.ok(errorOf(f.db.PutAttachment(f.Context(), api.AttachmentPut{ID: id, Name: name, ContentType: "text/plain"}, strings.NewReader(content))))
}

func (f *fixture) attached(id, name string) string {
	f.Helper()
	attachment, reader, err := f.db.OpenAttachment(f.Context(), id, name)
	f.ok(err)
	content, err := io.ReadAll(reader)
	f.ok(errors.Join(err, reader.Close()))
	f.equal(attachment.Size, int64(len(content)))
	return string(content)
}

var attachmentScenarios = []scenario{
	{"attachments of any size come back whole", func(f *fixture) {
		f.put("a/1", "{}")
		for _, size := range []int{0, 1, 256 << 10, 4 << 20, 9<<20 + 7} {
			content := make([]byte, size)
			f.ok(errorOf(rand.NewChaCha8([32]byte{}).Read(content)))
			f.attach("a/1", "File", string(content))
			f.equal(f.attached("A/1", "file") == string(content), true)
		}
		f.equal(f.stats().Attachments, 1)
	}},
	{"an attachment is described in its document and outlives a put", func(f *fixture) {
		f.put("a/1", "{}")
		f.attach("a/1", "note.txt", "abc")
		f.put("a/1", `{"v":2}`)
		f.equal(f.get("a/1").Attachments, []api.Attachment{
			{Name: "note.txt", Hash: "vd2BPGNCOXIxce8/7phXm5SWTjuxyz5CcmLIwGjVIxk=", ContentType: "text/plain", Size: 3},
		})
	}},
	{"undo brings attachments back", needing(api.FeatureUndo, func(f *fixture) {
		f.putEmpty("a/1", "a/2")
		f.attach("a/1", "x", "shared")
		f.attach("a/2", "y", "shared")
		f.ok(errorOf(f.db.DeleteAttachment(f.Context(), api.AttachmentDelete{ID: "a/1", Name: "X"})))
		f.fails(api.ErrNotFound, errorOf(f.db.DeleteAttachment(f.Context(), api.AttachmentDelete{ID: "a/1", Name: "x"})))
		f.remove("a/2")
		f.equal(f.stats().Attachments, 0)
		f.undo(0)
		f.undo(0)
		f.equal([]string{f.attached("a/1", "x"), f.attached("a/2", "y")}, []string{"shared", "shared"})
	})},
	{"a failed upload changes nothing", func(f *fixture) {
		ctx := f.Context()
		before := f.put("a/1", "{}").ChangeVector
		upload := func(put api.AttachmentPut, content io.Reader) error {
			return errorOf(f.db.PutAttachment(ctx, put, content))
		}
		broken := io.MultiReader(strings.NewReader(strings.Repeat("x", 5<<20)), iotest.ErrReader(io.ErrClosedPipe))
		f.fails(io.ErrClosedPipe, upload(api.AttachmentPut{ID: "a/1", Name: "x"}, broken))
		f.fails(api.ErrNotFound, upload(api.AttachmentPut{ID: "a/2", Name: "x"}, strings.NewReader("x")))
		f.fails(api.ErrInvalid, upload(api.AttachmentPut{ID: "a/1"}, strings.NewReader("x")))
		f.fails(api.ErrConcurrency, upload(api.AttachmentPut{ID: "a/1", Name: "x", Expect: api.IfMatch("A:9-x")}, strings.NewReader("x")))
		f.equal(f.get("a/1").ChangeVector, before)
	}},
}
