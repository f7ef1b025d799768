package render

import (
	"bufio"
	"fmt"
	"unicode/utf16"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
)

type jsonPrinter struct {
	w               *bufio.Writer
	terminal, array bool
	started         bool
}

func (p *jsonPrinter) row(row []byte) error {
	text := p.w.AvailableBuffer()
	switch {
	case !p.array:
		text = append(appendJSON(text, row, p.terminal, false), '\n')
	case p.started:
		text = appendJSON(append(text, ",\n"...), row, p.terminal, true)
	default:
		text = appendJSON(append(text, "[\n"...), row, p.terminal, true)
	}
	p.started = true
	_, err := p.w.Write(text)
	return err
}

func (p *jsonPrinter) end(complete bool) (err error) {
	switch {
	case !p.array:
	case complete && p.started:
		_, err = p.w.WriteString("\n]\n")
	case complete:
		_, err = p.w.WriteString("[]\n")
	case p.started:
		err = p.w.WriteByte('\n')
	}
	return err
}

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
