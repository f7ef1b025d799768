package textenc

import (
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// guessBytes is how much text, from the first byte outside ASCII, decides the encoding.
const guessBytes = 64 << 10

// Guesser reads text that may be UTF-8 or Windows-1252, as UTF-8. The first characters outside
// ASCII decide, however late they come. Bytes that the chosen encoding does not allow pass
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
	// An error comes again once this is used up.
	rest, _ := io.ReadAll(io.MultiReader(bytes.NewReader(p[ascii:n]), io.LimitReader(g.text, guessBytes)))
	g.decided, g.legacy = true, isLegacy(rest)
	if g.text = io.MultiReader(bytes.NewReader(rest), g.text); g.legacy {
		g.text = transform.NewReader(g.text, windows1252{})
	}
	if ascii == 0 {
		return g.text.Read(p)
	}
	return ascii, nil
}

// isLegacy goes by the majority: UTF-8 may have a stray byte, and ß“ in Windows-1252 is valid UTF-8.
func isLegacy(text []byte) bool {
	balance := 0
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size > 1 {
			balance--
		} else if r == utf8.RuneError {
			balance++
		}
		text = text[size:]
	}
	return balance > 0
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
