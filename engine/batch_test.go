package engine_test

import (
	"errors"
	"strings"
	"testing"

	"corvid/api"
	"corvid/engine"
)

func TestABatchKeepsOnlyTheContentsThatDocumentsHave(t *testing.T) {
	db := openMemory(t, engine.Options{})
	put(t, db, "a/1", "{}")
	uploads := func(more ...api.Command) (commands []api.Command) {
		for _, content := range []string{"small", strings.Repeat("large", 2<<20), "replaced", "small"} {
			name := content[:min(len(content), 5)]
			commands = append(commands, api.AttachmentUpload{AttachmentPut: api.AttachmentPut{ID: "a/1", Name: name}, Content: strings.NewReader(content)})
		}
		return append(commands, more...)
	}
	wantContents := func(want int) {
		t.Helper()
		if got := must(db.Stats(t.Context())).AttachmentContents; got != want {
			t.Fatalf("%d contents are stored, want %d", got, want)
		}
		check(t, db.Check(t.Context()))
	}

	if _, err := db.Batch(t.Context(), api.Batch{Commands: uploads(api.Delete{ID: "a/1", Expect: api.IfAbsent()})}); !errors.Is(err, api.ErrConcurrency) {
		t.Fatalf("got %v, want a failed expectation", err)
	}
	wantContents(0)
	must(db.Batch(t.Context(), api.Batch{Commands: uploads(), DryRun: true}))
	wantContents(0)
	must(db.Batch(t.Context(), api.Batch{Commands: uploads(
		api.AttachmentCopy{ID: "a/1", Name: "large", ToID: "a/1", ToName: "z", Move: true}, api.AttachmentDelete{ID: "a/1", Name: "repla"},
	)}))
	wantContents(2)
}
