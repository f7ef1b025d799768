package jsonstream

import (
	"bytes"
	"unicode/utf8"

	"corvid/api"
)

// place counts lines and columns as [api.PositionIn] does, over text that comes in pieces.
type place struct {
	offset, lines, columns int
	afterCR                bool
}

func (p *place) position() api.Position {
	return api.Position{Offset: p.offset, Line: p.lines + 1, Column: p.columns + 1}
}

func (p *place) advance(text []byte) {
	if len(text) == 0 {
		return
	}
	p.offset += len(text)
	ends := bytes.Count(text, []byte("\n"))
	if returns := bytes.Count(text, []byte("\r")); returns > 0 {
		ends += returns - bytes.Count(text, []byte("\r\n"))
	}
	p.lines += ends
	if p.afterCR && text[0] == '\n' {
		p.lines--
	}
	p.afterCR = text[len(text)-1] == '\r'
	if ends > 0 {
		p.columns = 0
		text = text[bytes.LastIndexAny(text, "\r\n")+1:]
	}
	for _, c := range text {
		if utf8.RuneStart(c) {
			p.columns++
		}
	}
}
