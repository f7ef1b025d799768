package findbox

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Fold lower-cases text for searching, and keeps every byte at its offset.
func Fold(text string) string {
	folded := []byte(text)
	for i := 0; i < len(folded); i++ {
		switch c := folded[i]; {
		case c >= 'A' && c <= 'Z':
			folded[i] = c + 'a' - 'A'
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRune(folded[i:])
			if lower := unicode.ToLower(r); lower != r && utf8.RuneLen(lower) == size {
				utf8.EncodeRune(folded[i:], lower)
			}
			i += size - 1
		}
	}
	return string(folded)
}

// Matches lists the offsets of query, whatever its case, in text that came from [Fold].
func Matches(folded, query string) []int {
	if query == "" {
		return nil
	}
	query = Fold(query)
	var offsets []int
	for from := 0; ; from += len(query) {
		found := strings.Index(folded[from:], query)
		if found < 0 {
			return offsets
		}
		from += found
		offsets = append(offsets, from)
	}
}
