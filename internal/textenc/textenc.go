// Package textenc turns text files as editors and shells save them into UTF-8. It is the one
// place that knows about byte order marks, UTF-16, UTF-32 and code pages.
package textenc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const markLength = 4

// ErrUnknown is the error for a name that no encoding has.
var ErrUnknown = errors.New("unknown encoding")

// Text is UTF-8 without a byte order mark.
type Text struct {
	io.Reader
	// Name is that of the file's encoding, or empty for UTF-8.
	Name string
	// Known is false if nothing told the encoding, so that the bytes may not be UTF-8 after all.
	Known bool
}

// NewReader returns r's text as UTF-8 without a byte order mark, and the name of the encoding
// if that was another. UTF-8 passes through unchecked, so raw bytes inside it survive.
func NewReader(r *bufio.Reader) (text io.Reader, name string, err error) {
	decoded, err := Decode(r, "")
	return decoded.Reader, decoded.Name, err
}

// ToUTF8 is [NewReader] for a file that has been read.
func ToUTF8(content []byte) ([]byte, error) {
	text, _, err := NewReader(bufio.NewReader(bytes.NewReader(content)))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

// Decode is [NewReader] with the name of an encoding, which counts where the file marks none.
func Decode(r *bufio.Reader, name string) (Text, error) {
	named, err := lookUp(name)
	if err != nil {
		return Text{}, err
	}
	head, err := r.Peek(markLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return Text{}, err
	}
	if decoding, name := detect(head); decoding != nil {
		return Text{transform.NewReader(r, decoding.NewDecoder()), name, true}, nil
	}
	if mark := "\xEF\xBB\xBF"; bytes.HasPrefix(head, []byte(mark)) {
		_, err = r.Discard(len(mark))
		return Text{Reader: r, Known: true}, err
	}
	if named == nil || named == unicode.UTF8 {
		return Text{Reader: r, Known: named != nil}, nil
	}
	return Text{transform.NewReader(r, named.NewDecoder()), name, true}, nil
}

// lookUp knows the names of browsers and of IANA, and returns nil for none.
func lookUp(name string) (encoding.Encoding, error) {
	switch strings.ToLower(name) {
	case "":
		return nil, nil
	case "utf-32", "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), nil
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found, nil
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found, nil
		}
	}
	return nil, fmt.Errorf("%w %q; names are like utf-8, windows-1251, iso-8859-2, macintosh and shift_jis", ErrUnknown, name)
}

// detect returns nil for UTF-8. Without a mark it relies on the first character being ASCII,
// as it is in JSON and in most CSV.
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
