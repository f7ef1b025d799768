// Package textenc turns text files as editors and shells save them into UTF-8. It is the one
// place that knows about byte order marks, UTF-16 and UTF-32.
package textenc

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const markLength = 4

// NewReader returns r's text as UTF-8 without a byte order mark, and the name of the encoding
// if that was another. UTF-8 passes through unchecked, so raw bytes inside it survive.
func NewReader(r *bufio.Reader) (text io.Reader, name string, err error) {
	head, err := r.Peek(markLength)
	if err != nil && err != io.EOF {
		return nil, "", err
	}
	if decoding, name := detect(head); decoding != nil {
		return transform.NewReader(r, decoding.NewDecoder()), name, nil
	}
	if mark := "\xEF\xBB\xBF"; bytes.HasPrefix(head, []byte(mark)) {
		_, err = r.Discard(len(mark))
		return r, "", err
	}
	return r, "", nil
}

// detect returns nil for UTF-8. Without a mark it relies on the first character being ASCII,
// as it is in JSON.
func detect(head []byte) (encoding.Encoding, string) {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	whole := len(head) == markLength
	switch {
	case starts("\xFF\xFE\x00\x00"), whole && head[0] != 0 && string(head[1:]) == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case starts("\x00\x00\xFE\xFF"), whole && starts("\x00\x00\x00") && head[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case starts("\xFF\xFE"), whole && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case starts("\xFE\xFF"), whole && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}
