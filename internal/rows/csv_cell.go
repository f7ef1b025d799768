package rows

import (
	"bytes"

	"corvid/internal/jsondoc"
)

// exactDigits is how many digits of a number a spreadsheet keeps.
const exactDigits = 15

// AppendLine appends one line with a cell for each JSON value. It does not use encoding/csv,
// which with CRLF rewrites the line ends inside cells too.
func (c CSV) AppendLine(dst []byte, values [][]byte) []byte {
	start := len(dst)
	for i, value := range values {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendQuoted(dst, c.cell(value))
	}
	if len(dst) == start {
		dst = append(dst, `""`...) // readers would skip an empty line
	}
	if c.Spreadsheet {
		dst = append(dst, '\r')
	}
	return append(dst, '\n')
}

func (c CSV) cell(value []byte) []byte {
	text, kind := value, jsondoc.KindOf(value)
	if kind == jsondoc.String {
		text = jsondoc.TextBytes(value)
	}
	switch {
	case kind == jsondoc.Missing || kind == jsondoc.Null:
		return nil
	case c.Spreadsheet && losesDigits(text):
		// The one spelling that spreadsheets show as bare text. Digits cannot break out of it.
		return []byte(`="` + string(text) + `"`)
	case kind == jsondoc.String && looksLikeFormula(text):
		text = append([]byte{'\''}, text...)
	}
	if c.Clean != nil {
		return []byte(c.Clean(string(text)))
	}
	return text
}

// losesDigits is true of a whole number with a leading zero, or one that is too long.
func losesDigits(text []byte) bool {
	digits := bytes.TrimPrefix(text, []byte("-"))
	atRisk := len(digits) > exactDigits || len(digits) > 1 && digits[0] == '0'
	return atRisk && !bytes.ContainsFunc(digits, func(r rune) bool { return r < '0' || r > '9' })
}

// looksLikeFormula looks past apostrophes, so that a reader can always take exactly one off.
func looksLikeFormula(text []byte) bool {
	text = bytes.TrimLeft(text, "'")
	return len(text) > 0 && bytes.IndexByte([]byte("=+-@\t\r\n"), text[0]) >= 0
}

// appendQuoted also quotes the separators of other locales.
func appendQuoted(dst, text []byte) []byte {
	if len(text) == 0 || text[0] != ' ' && !bytes.ContainsAny(text, ",;\t\"\r\n") {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	for _, b := range text {
		if dst = append(dst, b); b == '"' {
			dst = append(dst, b)
		}
	}
	return append(dst, '"')
}
