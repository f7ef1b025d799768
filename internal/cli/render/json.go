package render

import (
	"fmt"
	"unicode/utf16"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

// appendJSON changes nothing unless the value goes to a terminal. There, what the terminal
// would obey or hide becomes a JSON escape, so that the text still means the same.
func appendJSON(dst, value []byte, terminal, indent bool) []byte {
	if !terminal {
		return append(dst, value...)
	}
	var safe []byte
	for rest := string(value); rest != ""; {
		glyph := termtext.FirstGlyph(rest)
		if glyph.Escaped {
			for _, unit := range utf16.Encode([]rune(rest[:glyph.Size])) {
				safe = fmt.Appendf(safe, `\u%04x`, unit)
			}
		} else {
			safe = append(safe, rest[:glyph.Size]...)
		}
		rest = rest[glyph.Size:]
	}
	if indent {
		safe = jsondoc.Indent(safe)
	}
	return append(dst, safe...)
}
