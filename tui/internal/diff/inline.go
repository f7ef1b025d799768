package diff

import (
	"strings"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

// sharedEnds counts the bytes that two versions of a line share at either end, commas aside.
// It is zero for lines that are not versions of each other.
type sharedEnds struct{ prefix, suffix int }

// wordReach is how far emphasis grows to take in a whole word or number.
const wordReach = 16

func findSharedEnds(before, after string) sharedEnds {
	if label(before) != label(after) {
		return sharedEnds{}
	}
	shorter := min(len(before), len(after))
	prefix, suffix := 0, 0
	for prefix < shorter && before[prefix] == after[prefix] {
		prefix++
	}
	for suffix < shorter-prefix && before[len(before)-1-suffix] == after[len(after)-1-suffix] {
		suffix++
	}
	for limit := max(prefix-wordReach, 0); prefix > limit && isWordByte(before[prefix-1]); {
		prefix--
	}
	for limit := max(suffix-wordReach, 0); suffix > limit && isWordByte(before[len(before)-suffix]); {
		suffix--
	}
	prefix = min(termtext.GlyphStart(before, prefix), termtext.GlyphStart(after, prefix))
	for suffix > 0 && (splitsGlyph(before, len(before)-suffix) || splitsGlyph(after, len(after)-suffix)) {
		suffix--
	}
	return sharedEnds{prefix, suffix}
}

func labels(lines []string) []string {
	all := make([]string, len(lines))
	for i, line := range lines {
		all[i] = label(line)
	}
	return all
}

// label returns a line's indentation and its key, if it has one.
func label(line string) string {
	start := len(line) - len(strings.TrimLeft(line, " "))
	const longestKey = 256
	if end := jsondoc.ValueEnd([]byte(line[:min(len(line), start+longestKey)]), start); strings.HasPrefix(line[end:], ":") {
		return line[:end]
	}
	return line[:start]
}

func isWordByte(c byte) bool {
	return c >= 0x80 || c == '.' || c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
}

func splitsGlyph(s string, offset int) bool { return termtext.GlyphStart(s, offset) != offset }
