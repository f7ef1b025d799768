package syntax

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"corvid/api"
)

// segment is a run of an interpolated string's text and the hole that follows it, if any.
type segment struct {
	text   string
	hole   []token
	format string
}

type quoting struct {
	opening                string
	verbatim, interpolated bool
}

var quotings = []quoting{
	{`"`, false, false}, {`'`, false, false}, {`@"`, true, false},
	{`$"`, false, true}, {`$@"`, true, true}, {`@$"`, true, true},
}

func (l *lexer) quoted() (token, bool) {
	start := l.pos
	for _, q := range quotings {
		if l.accept(q.opening) {
			return l.stringBody(start, q), true
		}
	}
	return token{}, false
}

func (l *lexer) stringBody(start int, q quoting) token {
	closing := q.opening[len(q.opening)-1:]
	var text []byte
	var segments []segment
	for {
		switch {
		case l.pos == len(l.src), !q.verbatim && l.src[l.pos] == '\n':
			fail(start, "expected %s to close this string", closing)
		case q.verbatim && l.accept(`""`), q.interpolated && (l.accept("{{") || l.accept("}}")):
			text = append(text, l.src[l.pos-1])
		case l.accept(closing):
			if q.interpolated {
				return token{kind: interpolatedToken, segments: append(segments, segment{text: string(text)})}
			}
			return token{kind: stringToken, text: string(text)}
		case q.interpolated && l.accept("{"):
			hole, format := l.hole()
			segments, text = append(segments, segment{string(text), hole, format}), nil
		case !q.verbatim && l.accept(`\`):
			text = utf8.AppendRune(text, l.escape())
		default:
			text = append(text, l.src[l.pos])
			l.pos++
		}
	}
}

// hole reads the rest of {expression:format}.
func (l *lexer) hole() (tokens []token, format string) {
	start := l.pos - 1
	if l.depth++; l.depth > api.MaxQueryDepth {
		failTooDeep(start)
	}
	defer func() { l.depth-- }()
	for open := 0; ; {
		t := l.next()
		switch {
		case t.kind == endToken:
			fail(start, `expected "}" to close this "{"`)
		case t.kind != symbolToken:
		case open == 0 && (t.text == "}" || t.text == ":"):
			if t.text == ":" {
				format = l.span(func(r rune) bool { return r != '}' && r != '"' })
				if !l.accept("}") {
					fail(start, `expected "}" to close this "{"`)
				}
			}
			return append(tokens, token{kind: endToken, pos: t.pos, end: t.end}), format
		case strings.ContainsAny(t.text, "([{"):
			open++
		case strings.ContainsAny(t.text, ")]}"):
			open--
		}
		tokens = append(tokens, t)
	}
}

// escape reads what follows a backslash.
func (l *lexer) escape() rune {
	const letters, meanings = `'"\/0abefnrtv`, "'\"\\/\x00\a\b\x1b\f\n\r\t\v"
	for i := range len(letters) {
		if l.accept(letters[i : i+1]) {
			return rune(meanings[i])
		}
	}
	switch {
	case l.accept("x"):
		return l.hex(1, 4)
	case l.accept("U"):
		return l.hex(8, 8)
	case !l.accept("u"):
		fail(l.pos-1, `expected an escape such as \n or \\ after the backslash; @"…" takes backslashes as they are`)
	}
	r := l.hex(4, 4)
	if utf16.IsSurrogate(r) && l.accept(`\u`) {
		return utf16.DecodeRune(r, l.hex(4, 4))
	}
	return r
}

func (l *lexer) hex(least, most int) rune {
	window := l.src[l.pos:min(l.pos+most, len(l.src))]
	length := len(window) - len(strings.TrimLeft(window, "0123456789abcdefABCDEF"))
	code, err := strconv.ParseInt(window[:length], 16, 32)
	if err != nil || length < least {
		fail(l.pos, "expected a character code of %d hexadecimal digits", most)
	}
	l.pos += length
	return rune(code)
}

// interpolation lowers an interpolated string to one call of string.Concat.
func (p *parser) interpolation(t token) Expr {
	at := At(t.pos)
	var parts []Expr
	for _, s := range t.segments {
		parts = append(parts, &Literal{at, String, s.text})
		if s.hole == nil {
			continue
		}
		inner := parser{src: p.src, tokens: s.hole, depth: p.depth, operators: p.operators}
		part := inner.expression()
		var width Expr
		if inner.accept(",") {
			width = inner.expression()
		}
		if inner.peek().kind != endToken {
			inner.expected(`"}"`)
		}
		if s.format != "" {
			part = &Call{At: At(part.Pos()), Target: part, Name: "ToString", Args: []Expr{&Literal{at, String, s.format}}}
		}
		if width != nil {
			layout := &Call{At: at, Target: &Name{at, "string"}, Name: "Concat", Args: []Expr{&Literal{at, String, "{0,"}, width, &Literal{at, String, "}"}}}
			part = &Call{At: at, Target: &Name{at, "string"}, Name: "Format", Args: []Expr{layout, &Array{at, []Expr{part}}}}
		}
		parts = append(parts, part)
	}
	return &Call{At: at, Target: &Name{at, "string"}, Name: "Concat", Args: parts}
}
