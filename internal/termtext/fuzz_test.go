package termtext_test

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"corvid/internal/termtext"
	"corvid/internal/textenc"
)

// FuzzText takes any bytes the way of a file's text: decoded, made safe, and cut to a width.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\x1b[2J\u202e\t\r\n", "\xff\xfea\x00\x3d\xd8", "caf\xe9", "👩‍👩‍👧🏽 e\u0301 漢字"} {
		f.Add(seed, uint8(5))
	}
	f.Fuzz(func(t *testing.T, file string, width uint8) {
		decoded, _, err := textenc.NewReader(bufio.NewReader(strings.NewReader(file)))
		if err != nil {
			t.Fatal(err)
		}
		// Text in two encodings is an error, after what could be read.
		text, _ := io.ReadAll(textenc.NewGuesser(decoded))
		for _, text := range []string{file, string(text)} {
			if safe := termtext.Safe(text); !utf8.ValidString(safe) || strings.ContainsFunc(safe, unicode.IsControl) {
				t.Errorf("%q is not safe", safe)
			}
			if cut := termtext.SafeTruncate(text, int(width)); termtext.Width(cut) > int(width) {
				t.Errorf("%q is wider than %d", cut, width)
			}
		}
	})
}
