package textenc

import (
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// Guesser reads text that may be UTF-8 or Windows-1252, as UTF-8. The first character outside
// ASCII decides, however late it comes. Bytes that the chosen encoding does not allow pass
// through, for the caller to refuse.
type Guesser struct {
	text            io.Reader
	decided, legacy bool
}

// NewGuesser reads from r, which must go on returning an error once it has returned one.
func NewGuesser(r io.Reader) *Guesser { return &Guesser{text: r} }

// Legacy reports whether what was read so far turned out to be Windows-1252.
func (g *Guesser) Legacy() bool { return g.legacy }

func (g *Guesser) Read(p []byte) (int, error) {
	n, err := g.text.Read(p)
	if g.decided {
		return n, err
	}
	ascii := asciiPrefix(p[:n])
	if ascii == n {
		return n, err
	}
	rest := bytes.Clone(p[ascii:n])
	for err == nil && !utf8.FullRune(rest) {
		var more [utf8.UTFMax]byte
		n, err = g.text.Read(more[:])
		rest = append(rest, more[:n]...)
	}
	_, size := utf8.DecodeRune(rest)
	g.decided, g.legacy = true, size == 1
	if g.text = io.MultiReader(bytes.NewReader(rest), g.text); g.legacy {
		g.text = transform.NewReader(g.text, windows1252{})
	}
	if ascii == 0 {
		return g.text.Read(p)
	}
	return ascii, nil
}

func asciiPrefix(text []byte) int {
	const word, highBits = 8, 0x8080808080808080
	n := 0
	for n+word <= len(text) && binary.LittleEndian.Uint64(text[n:])&highBits == 0 {
		n += word
	}
	for n < len(text) && text[n] < utf8.RuneSelf {
		n++
	}
	return n
}

// windows1252 differs from the library's decoder in keeping the five unassigned bytes, which
// show that the guess was wrong.
type windows1252 struct{ transform.NopResetter }

func (windows1252) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for ; read < len(src); read++ {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if r := charmap.Windows1252.DecodeByte(src[read]); r != utf8.RuneError {
			written += utf8.EncodeRune(dst[written:], r)
		} else {
			dst[written] = src[read]
			written++
		}
	}
	return written, read, nil
}
