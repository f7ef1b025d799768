package termtext

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Ellipsis ends text that was cut.
const Ellipsis = "…"

// Width counts the cells of one line. Escape sequences take none.
func Width(s string) int {
	for i := range len(s) {
		if !isPrintableASCII(s[i]) {
			return ansi.StringWidth(s)
		}
	}
	return len(s)
}

// Truncate cuts a line, which may be styled, to at most width cells, ending it with an ellipsis
// if anything was left off. Its cost follows width, not the length of s.
func Truncate(s string, width int) string {
	if width <= 0 {
		return ""
	}
	head := s
	for size := 8 * (width + MaxGlyphSize); size < len(s); size *= 2 {
		// The margin keeps a glyph or a sequence that size splits out of what is shown.
		if Width(s[:size-MaxGlyphSize]) > width {
			head = s[:size-MaxGlyphSize]
			break
		}
	}
	if len(head) == len(s) {
		return ansi.Truncate(s, width, Ellipsis)
	}
	if last := strings.LastIndexByte(head, ansi.ESC); last >= 0 {
		if !strings.Contains(head[last:], "m") {
			head = head[:last]
		}
		return ansi.Truncate(head, width, Ellipsis) + ansi.ResetStyle
	}
	return ansi.Truncate(head, width, Ellipsis)
}

// Pad makes a line exactly width cells wide, by truncating it or adding spaces on the right.
func Pad(s string, width int) string {
	s = Truncate(s, width)
	return s + Spaces(width-Width(s))
}

// PadLeft is [Pad] with the spaces on the left.
func PadLeft(s string, width int) string {
	s = Truncate(s, width)
	return Spaces(width-Width(s)) + s
}

// Spaces returns n spaces, and none for a negative n.
func Spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Wrap breaks text into lines of at most width cells: at its line ends, between words, and
// inside a word that is too long.
func Wrap(s string, width int) []string {
	width = max(width, 1)
	lines := strings.Split(ansi.Wrap(s, width, ""), "\n")
	for i, line := range lines {
		lines[i] = Truncate(strings.TrimRight(line, " "), width)
	}
	return lines
}
