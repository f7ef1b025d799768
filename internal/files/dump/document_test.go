package dump_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"regexp"
	"slices"
	"testing"

	"corvid/api"
	"corvid/internal/files/dump"
)

func TestADocumentHasOneListOfFlags(t *testing.T) {
	attached := []api.Attachment{{Name: "empty"}}
	for want, doc := range map[string]api.Document{
		"HasRevisions":                             {},
		"HasAttachments, HasRevisions":             {Attachments: attached},
		"Conflicted, HasRevisions":                 {Conflicted: true},
		"HasAttachments, Conflicted, HasRevisions": {Attachments: attached, Conflicted: true},
	} {
		var packed bytes.Buffer
		w := dump.NewWriter(&packed, func(io.Writer, api.Attachment) error { return nil })
		w.Begin(dump.Documents)
		if err := w.Document(doc, dump.HasRevisions); err != nil {
			t.Fatal(err)
		} else if err := w.Close(); err != nil {
			t.Fatal(err)
		}
		unpacked, err := gzip.NewReader(&packed)
		if err != nil {
			t.Fatal(err)
		}
		text, err := io.ReadAll(unpacked)
		if got := regexp.MustCompile(`"@flags":"[^"]*"`).FindAllString(string(text), -1); err != nil || !slices.Equal(got, []string{`"@flags":"` + want + `"`}) {
			t.Errorf("the flags are %q, not %q (%v)", got, want, err)
		}
	}
}
