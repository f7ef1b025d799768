// Package termtext prepares text for a terminal: it makes stored text harmless, measures and
// cuts it in cells as lipgloss does, and puts numbers and times into words.
package termtext

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// MaxGlyphSize bounds the bytes of one glyph, so that a flood of combining marks stays cheap.
const MaxGlyphSize = 128

// Glyph is one user-perceived character and the way it is drawn.
type Glyph struct {
	// Size counts the bytes it takes in the source text.
	Size int
	// Shown is safe to send to a terminal.
	Shown string
	// Width counts the cells of Shown. It is at least one.
	Width int
	// Escaped says that Shown is a stand-in, such as \x1b or \u202e.
	Escaped bool
}

// FirstGlyph returns the glyph that s starts with. s must not be empty.
func FirstGlyph(s string) Glyph {
	if isPrintableASCII(s[0]) && (len(s) == 1 || s[1] < utf8.RuneSelf) {
		return Glyph{Size: 1, Shown: s[:1], Width: 1}
	}
	first, size := utf8.DecodeRuneInString(s)
	if isHidden(first, size) || unicode.IsMark(first) {
		return standIn(s, first, size)
	}
	cluster, _ := ansi.FirstGraphemeCluster(s[:min(len(s), MaxGlyphSize)], ansi.GraphemeWidth)
	end := size
	for end < len(cluster) {
		r, n := utf8.DecodeRuneInString(cluster[end:])
		if isHidden(r, n) {
			break
		}
		end += n
	}
	shown := s[:end]
	if end > size && (unicode.Is(unicode.So, first) || strings.Contains(shown, emojiStyle)) {
		shown = plainEmoji.Replace(shown)
	}
	width := Width(shown)
	if width == 0 {
		return standIn(s, first, size)
	}
	return Glyph{Size: end, Shown: shown, Width: width}
}

const emojiStyle = "\ufe0f"

// plainEmoji takes composed emoji apart. Terminals disagree on their width by up to six cells, which
// would break every border to their right; on the parts they agree.
var plainEmoji = strings.NewReplacer(
	"\u200d", "+", emojiStyle, "",
	"\U0001f3fb", "", "\U0001f3fc", "", "\U0001f3fd", "", "\U0001f3fe", "", "\U0001f3ff", "", // skin tones
)

// Safe returns s with everything that a terminal would obey or hide drawn visibly: control
// characters (line ends and tabs too), direction overrides and bytes that are not UTF-8.
func Safe(s string) string {
	var out strings.Builder
	copied := 0
	for i := 0; i < len(s); {
		glyph := FirstGlyph(s[i:])
		if glyph.Shown != s[i:i+glyph.Size] {
			out.WriteString(s[copied:i])
			out.WriteString(glyph.Shown)
			copied = i + glyph.Size
		}
		i += glyph.Size
	}
	if copied == 0 {
		return s
	}
	out.WriteString(s[copied:])
	return out.String()
}

// SafeTruncate is Truncate(Safe(s), width), but reads no more of s than it shows.
func SafeTruncate(s string, width int) string {
	end := 0
	for cells := 0; end < len(s) && cells <= width; {
		glyph := FirstGlyph(s[end:])
		end += glyph.Size
		cells += glyph.Width
	}
	return Truncate(Safe(s[:end]), width)
}

func isPrintableASCII(b byte) bool { return b >= ' ' && b <= '~' }

func isHidden(r rune, size int) bool {
	switch {
	case r == utf8.RuneError:
		return size == 1
	case r == '\u200c', r == '\u200d', r >= 0xe0020 && r <= 0xe007f:
		// Joiners and tags are part of emoji and of several scripts.
		return false
	default:
		return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
	}
}

func standIn(s string, r rune, size int) Glyph {
	var shown string
	switch {
	case r == '\t':
		shown = `\t`
	case r == '\n':
		shown = `\n`
	case r == '\r':
		shown = `\r`
	case r < ' ', r == 0x7f, r == utf8.RuneError: // many fonts lack Unicode's pictures of them
		shown = fmt.Sprintf(`\x%02x`, s[0])
	case r > 0xffff:
		shown = fmt.Sprintf(`\U%08x`, r)
	default:
		shown = fmt.Sprintf(`\u%04x`, r)
	}
	return Glyph{Size: size, Shown: shown, Width: len(shown), Escaped: true}
}
