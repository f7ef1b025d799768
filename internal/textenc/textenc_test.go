package textenc_test

import (
	"bufio"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"corvid/internal/textenc"
)

func decode(t *testing.T, saved string) (text, name string) {
	t.Helper()
	r, name, err := textenc.NewReader(bufio.NewReader(strings.NewReader(saved)))
	if err != nil {
		t.Fatal(err)
	}
	decoded, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(decoded), name
}

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const want = `{"City":"Łódź 🐦"}`
	for wantName, encodings := range map[string][]encoding.Encoding{
		"": {unicode.UTF8, unicode.UTF8BOM},
		"UTF-16": {
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
			unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		},
		"UTF-32": utf32.All,
	} {
		for _, enc := range encodings {
			saved, err := enc.NewEncoder().String(want)
			if err != nil {
				t.Fatal(err)
			}
			if got, name := decode(t, saved); got != want || name != wantName {
				t.Errorf("%v: got %q as %q", enc, got, name)
			}
		}
	}
}

func TestUTF8PassesThroughUnchecked(t *testing.T) {
	for _, saved := range []string{"", "{", "{}", "{}\xFF\x00\x89PNG"} {
		if got, _ := decode(t, saved); got != saved {
			t.Errorf("%q became %q", saved, got)
		}
	}
}
