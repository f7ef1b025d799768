package termtext_test

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"corvid/internal/seeded"
	"corvid/internal/termtext"
)

func TestTextIsPreparedForTheTerminal(t *testing.T) {
	const family = "👨‍👩‍👧"
	now := time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)
	huge := strings.Repeat("é", 1<<20)
	for _, c := range []struct{ name, got, want string }{
		{"controls", termtext.Safe("a\x1b[31m\t\r\n\x7f"), `a\x1b[31m\t\r\n\x7f`},
		{"C1 and overrides", termtext.Safe("\u009b\u202ex"), `\u009b\u202ex`},
		{"broken UTF-8", termtext.Safe("a\xffb\ufffd"), `a\xffb` + "\ufffd"},
		{"composed emoji and accents", termtext.Safe(family + "👍🏽❤️e\u0301"), "👨+👩+👧👍❤e\u0301"},
		{"a mark with nothing to sit on", termtext.Safe("\u0301a"), `\u0301a`},
		{"fits", termtext.Truncate("abc", 3), "abc"},
		{"cut between wide characters", termtext.Truncate("日本語", 4), "日…"},
		{"styled", termtext.Truncate("\x1b[1mabcdef\x1b[m", 3), "\x1b[1mab…\x1b[m"},
		{"huge", termtext.Truncate(huge, 3), "éé…"},
		{"huge and styled", termtext.Truncate("\x1b[1m"+huge+"\x1b[m", 3), "\x1b[1méé…\x1b[m"},
		{"huge and unsafe", termtext.SafeTruncate("\x1b"+huge, 6), `\x1bé…`},
		{"pad", termtext.Pad("日本語", 4), "日… "},
		{"pad left", termtext.PadLeft("12", 4), "  12"},
		{"one", termtext.Plural(1, "document"), "1 document"},
		{"many", termtext.Plural(1051, "document"), "1,051 documents"},
		{"entries", termtext.Plural(0, "entry"), "0 entries"},
		{"indexes", termtext.Plural(2, "index"), "2 indexes"},
		{"bytes", termtext.Bytes(1100), "1.1 kB"},
		{"seconds", termtext.Ago(now.Add(-time.Second), now), "just now"},
		{"minutes", termtext.Ago(now.Add(-150*time.Second), now), "2 min ago"},
		{"days", termtext.Ago(now.Add(-50*time.Hour), now), "2 days ago"},
		{"long ago", termtext.Ago(now.AddDate(-1, 0, 0), now), "10 Mar 2025"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, c.got, c.want)
		}
	}
}

func TestWrapBreaksBetweenWordsAndInsideLongOnes(t *testing.T) {
	got := termtext.Wrap("one two three\nabcdefghij", 7)
	if want := []string{"one two", "three", "abcdefg", "hij"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnyBytesBecomeAHarmlessLineOfExactWidth(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		text := rapid.String().Draw(t, "text") + string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes"))
		width := rapid.IntRange(0, 30).Draw(t, "width")
		line := termtext.Pad(termtext.SafeTruncate(text, width), width)
		if !utf8.ValidString(line) || strings.ContainsFunc(line, unicode.IsControl) || ansi.StringWidth(line) != width {
			t.Fatalf("%q is not %d harmless cells", line, width)
		}
	})
}

func TestRowsBreakAfterSpacesAndKeepEveryByte(t *testing.T) {
	const text = "ab cd 日本語です"
	var wrapper termtext.Wrapper
	var got []string
	for offset := 0; offset < len(text); {
		from, to := wrapper.Row(func(from, to int) string { return text[from:to] }, 0, len(text), offset, 5)
		got, offset = append(got, text[from:to]), to
	}
	if want := []string{"ab ", "cd ", "日本", "語で", "す"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestGlyphStartAgreesWithReadingFromTheStart(t *testing.T) {
	text := strings.Repeat("日👨‍👩‍👧🇫🇷🇩🇪é", 30) + "e\u0301\xff"
	for start := 0; start < len(text); {
		end := start + termtext.FirstGlyph(text[start:]).Size
		for offset := start; offset < end; offset++ {
			if got := termtext.GlyphStart(text, offset); got != start {
				t.Fatalf("byte %d: got %d, want %d", offset, got, start)
			}
		}
		start = end
	}
}
