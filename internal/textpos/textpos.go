// Package textpos turns byte offsets into the lines and columns that people count.
package textpos

import "unicode/utf8"

// Locate returns the line and column, both from one, of a byte offset. Columns count
// characters. A line ends at LF, CR LF or a lone CR.
func Locate[Text ~string | ~[]byte](text Text, offset int) (line, column int) {
	line, column = 1, 1
	for i := range min(offset, len(text)) {
		switch c := text[i]; {
		case c == '\n', c == '\r' && (i+1 == len(text) || text[i+1] != '\n'):
			line, column = line+1, 1
		case utf8.RuneStart(c):
			column++
		}
	}
	return line, column
}
