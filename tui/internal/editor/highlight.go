package editor

import (
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/chroma/v2"
)

const (
	// maxCachedLines is many screens' worth.
	maxCachedLines = 2048
	// lookBehind is how far above the screen a comment may start and still be known as one.
	lookBehind = 4096
)

// highlighter lexes a line at a time and remembers lines by their text, so that a key press
// lexes only the line it changed.
type highlighter struct {
	lexer chroma.Lexer
	cache map[lineInContext]lexedLine
}

type lineInContext struct{ opener, text string }

type lexedLine struct {
	tokens []token
	// opener is what began the comment or string that is still open at the line's end.
	opener string
}

type token struct {
	// end counts bytes from the start of the line.
	end  int
	kind chroma.TokenType
}

func newHighlighter(language Language) highlighter {
	return highlighter{lexer: lexers[language], cache: map[lineInContext]lexedLine{}}
}

// lex splits a line, given the opener that the line above it left.
func (h *highlighter) lex(opener, text string) lexedLine {
	if line, cached := h.cache[lineInContext{opener, text}]; cached || h.lexer == nil {
		return line
	}
	tokens, err := chroma.Tokenise(h.lexer, &chroma.TokeniseOptions{State: "root"}, opener+text)
	if err != nil {
		// Text without colours is still text to edit.
		return lexedLine{}
	}
	var line lexedLine
	source, end := opener+text, 0
	for _, t := range tokens {
		// Chroma rewrites bytes that are not UTF-8, so only its count of runes can be trusted.
		for range t.Value {
			_, size := utf8.DecodeRuneInString(source[end:])
			end += size
		}
		line.tokens, line.opener = append(line.tokens, token{end - len(opener), t.Type}), openers[t.Type]
	}
	if len(h.cache) >= maxCachedLines {
		clear(h.cache)
	}
	h.cache[lineInContext{opener, strings.Clone(text)}] = line
	return line
}

// lexLine lexes the line that starts at an offset. Long lines stay plain.
func (m *Model) lexLine(opener string, start int) lexedLine {
	if end := m.text.lineEnd(start); end-start <= longLine {
		return m.highlighter.lex(opener, m.text.slice(start, end))
	}
	return lexedLine{}
}

// openerAt returns what the lines above leave open at the start of a line.
func (m *Model) openerAt(lineStart int) (opener string) {
	above := m.text.slice(lineStart-lookBehind, lineStart)
	if lineStart > lookBehind {
		_, above, _ = strings.Cut(above, "\n")
	}
	if !strings.Contains(above, openers[unclosedComment]) && !strings.Contains(above, openers[unclosedTemplate]) {
		return ""
	}
	for start := lineStart - len(above); start < lineStart; start = m.text.lineEnd(start) + 1 {
		opener = m.lexLine(opener, start).opener
	}
	return opener
}
