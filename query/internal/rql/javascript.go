package rql

import (
	"slices"
	"strings"
	"unicode/utf8"

	"corvid/query/internal/syntax"
)

// scriptScanner splits JavaScript into just enough tokens to find its brackets.
type scriptScanner struct {
	text string
	pos  int
	// last is the token before, which tells a regular expression from a division.
	last string
	// open has the brackets that are not closed yet. A template's "${" counts as "`".
	open []byte
}

var beforeExpression = strings.Fields("return typeof case in of void delete else do instanceof new throw")

// next returns the offset and text of a token, which is empty at the end.
func (s *scriptScanner) next() (start int, token string) {
	start = syntax.SkipBlank(s.text, s.pos)
	if s.pos = start; start == len(s.text) {
		return start, ""
	}
	_, size := utf8.DecodeRuneInString(s.text[start:])
	s.pos += size
	switch c := s.text[start]; {
	case c == '\'', c == '"', c == '`', c == '/' && s.startsExpression():
		s.skipQuoted(start, c)
	case c == '(', c == '[', c == '{':
		s.open = append(s.open, c)
	case c == ')', c == ']', c == '}':
		s.closeBracket(start, c)
	case (c == '+' || c == '-') && strings.HasPrefix(s.text[s.pos:], string(c)):
		s.pos++
	default:
		s.pos = max(s.pos, start+len(syntax.LeadingWord(s.text[start:])))
	}
	s.last = s.text[start:s.pos]
	return start, s.last
}

func (s *scriptScanner) startsExpression() bool {
	return isOneOf(s.last, "([{},;:=!&|?+-*/%<>~^") ||
		strings.HasSuffix(s.last, "${") || slices.Contains(beforeExpression, s.last)
}

func isOneOf(token, symbols string) bool {
	return len(token) == 1 && strings.ContainsAny(token, symbols)
}

var closers = map[byte]byte{'(': ')', '[': ']', '{': '}', '`': '}'}

func (s *scriptScanner) closeBracket(at int, closer byte) {
	if len(s.open) == 0 {
		return
	}
	opener := s.open[len(s.open)-1]
	if s.open = s.open[:len(s.open)-1]; closers[opener] != closer {
		syntax.At(at).Reject(`expected "%c" in the JavaScript, found "%c"`, closers[opener], closer)
	}
	if opener == '`' {
		s.skipQuoted(at, opener)
	}
}

// skipQuoted passes over the rest of a string or a regular expression, or a template up to its
// next hole.
func (s *scriptScanner) skipQuoted(start int, mark byte) {
	for inClass := false; s.pos < len(s.text) && (mark == '`' || s.text[s.pos] != '\n'); {
		c := s.text[s.pos]
		switch s.pos++; {
		case c == '\\':
			s.pos++
		case mark == '/' && (c == '[' || c == ']'):
			inClass = c == '['
		case c == mark && !inClass:
			return
		case mark == '`' && strings.HasPrefix(s.text[s.pos-1:], "${"):
			s.pos, s.open = s.pos+1, append(s.open, mark)
			return
		}
	}
	syntax.At(start).Reject("expected %c to close this one in the JavaScript", mark)
}

// javascript takes the current token, which must be this bracket, and all up to its match. It
// returns the text from start on.
func (p *parser) javascript(start syntax.At, bracket string) syntax.Snippet {
	if !p.token.is(bracket) {
		p.expect(bracket)
	}
	s := scriptScanner{text: p.text, pos: p.token.Pos()}
	for s.next(); len(s.open) > 0; {
		if _, token := s.next(); token == "" {
			p.token.Reject(`expected "%c" to close this %q`, closers[bracket[0]], bracket)
		}
	}
	p.token = p.tokenAfter(s.pos)
	return syntax.Snippet{At: start, Source: p.text[start:s.pos]}
}

// flattened drops comments, and the line breaks that cannot stand for a semicolon.
func flattened(source string) string {
	var flat strings.Builder
	for s := (scriptScanner{text: source}); s.pos < len(source); {
		last, end := s.last, s.pos
		start, token := s.next()
		blank := source[end:start]
		continues := isOneOf(last, "([{,;:=&|?+-*<>") || isOneOf(token, ")]},.;:?&|")
		switch {
		case strings.Contains(blank, "\n") && !continues:
			flat.WriteByte('\n')
		case blank != "":
			flat.WriteByte(' ')
		}
		flat.WriteString(token)
	}
	return flat.String()
}
