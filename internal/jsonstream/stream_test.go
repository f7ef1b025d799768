package jsonstream

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"corvid/api"
	"corvid/internal/seeded"
)

func withWindow(text string, size int) *Stream {
	return &Stream{source: strings.NewReader(text), window: make([]byte, 0, size)}
}

func TestTheWindowsEdgeChangesNothing(t *testing.T) {
	const text = "// note\r\n[ {\"é🐦\": true, naïve: 1.10},\r/* a\nb */ 9007199254740993,\r\n\xEF\xBB\xBF\"a\\u00e9\" , null,]"
	want := []string{`{"é🐦":true,"naïve":1.10}`, "9007199254740993", `"a\u00e9"`, "null"}
	for size := 1; size <= len(text)+1; size++ {
		s := withWindow(text, size)
		var got []string
		err := s.Array(func() error {
			value, at, err := s.Value()
			if wantAt := api.PositionIn(text, at.Offset); at != wantAt {
				t.Errorf("window %d: %s is at %v, want %v", size, value, at, wantAt)
			}
			got = append(got, string(value))
			return err
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("window %d: got %q, %v", size, got, err)
		}
	}
}

func TestRawBytesLieBetweenValues(t *testing.T) {
	s := withWindow("{} \xFF\x00\"]{\"a\":1}", 3)
	if _, _, err := s.Value(); err != nil {
		t.Fatal(err)
	}
	if raw, err := io.ReadAll(s.Raw(5)); err != nil || string(raw) != " \xFF\x00\"]" {
		t.Fatalf("got %q, %v", raw, err)
	}
	if value, _, err := s.Value(); err != nil || string(value) != `{"a":1}` {
		t.Fatalf("got %q, %v", value, err)
	}
	if _, err := io.ReadAll(s.Raw(1)); !errors.Is(err, api.ErrDamaged) {
		t.Fatalf("reading past the end gave %v", err)
	}
}

func TestPlaceAgreesWithPositionIn(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("aé🐦\r\n"))).Draw(t, "text")
		split := rapid.IntRange(0, len(text)).Draw(t, "split")
		var p place
		p.advance([]byte(text[:split]))
		p.advance([]byte(text[split:]))
		if got, want := p.position(), api.PositionIn(text, len(text)); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
