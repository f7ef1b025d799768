package fieldpath_test

import (
	"slices"
	"strings"
	"testing"

	"corvid/tui/internal/fieldpath"
)

const document = `{"A":{"b.c":1.50,"é":[{"N":1},{"N":2}]},"":true,"q\"":null}`

func TestPathsAreReadAsTheyAreWritten(t *testing.T) {
	for text, want := range map[string]string{
		`A["b.c"]`: "1.50", `A.é[1].N`: "2", `[""]`: "true", `["q\""]`: "null", `A.é[2]`: "", `A[0]`: "", `A.é.N`: "", `B.C`: "",
	} {
		path, err := fieldpath.Parse(text)
		if got := string(path.In([]byte(document))); err != nil || got != want || path.String() != text {
			t.Errorf("%s reads as %s and gives %q, %v; want %q", text, path, got, err, want)
		}
	}
}

func TestAFaultyPathSaysWhere(t *testing.T) {
	for text, place := range map[string]string{"": `""`, "A..B": `"..B"`, "A[x]": `"[x]"`, "a b": `" b"`, "1a": `"1a"`, `["\q"]`: `\\q`} {
		if _, err := fieldpath.Parse(text); err == nil || !strings.Contains(err.Error(), place) {
			t.Errorf("%s gives %v, want an error at %s", text, err, place)
		}
	}
}

func TestWalkStopsAtItsDepth(t *testing.T) {
	var got []string
	fieldpath.Walk([]byte(document), 3, func(path fieldpath.Path, _ []byte) { got = append(got, path.String()) })
	if want := []string{"A", `A["b.c"]`, "A.é", "A.é[0]", `[""]`, `["q\""]`}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
