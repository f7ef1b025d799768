package syntax

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/api"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	escapedWordToken // @word, which is never a keyword
	parameterToken
	symbolToken
	integerToken
	realToken
	stringToken
	interpolatedToken
)

type token struct {
	kind     tokenKind
	text     string
	pos, end int
	segments []segment // of an interpolated string
}

// failure unwinds the lexer and the parser to [Guard].
type failure struct {
	pos     int
	message string
}

func fail(pos int, format string, args ...any) {
	panic(failure{pos, fmt.Sprintf(format, args...)})
}

func failTooDeep(pos int) {
	fail(pos, "the query is nested deeper than the limit of %d", api.MaxQueryDepth)
}

// symbols has longer ones first. ">>" is absent, since it also ends nested type arguments.
var symbols = strings.Fields(`=> == != <= >= && || ?? ?. << ( ) [ ] { } . , : ; ? + - * / % ! ~ < > = & | ^`)

type lexer struct {
	src   string
	pos   int
	depth int // of interpolated strings
}

func (l *lexer) all() []token {
	var tokens []token
	for {
		t := l.next()
		if tokens = append(tokens, t); t.kind == endToken {
			return tokens
		}
	}
}

func (l *lexer) next() token {
	l.skipBlank()
	start := l.pos
	t := l.read()
	t.pos, t.end = start, l.pos
	return t
}

func (l *lexer) read() token {
	rest := l.src[l.pos:]
	switch {
	case rest == "":
		return token{kind: endToken}
	case startsWord(rest):
		return token{kind: wordToken, text: l.word()}
	case startsDigit(rest), rest[0] == '.' && startsDigit(rest[1:]):
		return l.number()
	case rest[0] == '@' && startsWord(rest[1:]):
		l.pos++
		return token{kind: escapedWordToken, text: l.word()}
	case rest[0] == '$' && (startsWord(rest[1:]) || startsDigit(rest[1:])):
		l.pos++
		return token{kind: parameterToken, text: l.word()}
	}
	if t, ok := l.quoted(); ok {
		return t
	}
	for _, symbol := range symbols {
		// In a?.5:1 the dot belongs to the number.
		if strings.HasPrefix(rest, symbol) && (symbol != "?." || !startsDigit(rest[2:])) {
			l.pos += len(symbol)
			return token{kind: symbolToken, text: symbol}
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	fail(l.pos, "unexpected character %q", r)
	return token{}
}

func (l *lexer) skipBlank() {
	for {
		l.span(func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
		switch start := l.pos; {
		case l.accept("//"):
			l.span(func(r rune) bool { return r != '\n' && r != '\r' })
		case l.accept("/*"):
			length := strings.Index(l.src[l.pos:], "*/")
			if length < 0 {
				fail(start, `expected "*/" to close this comment`)
			}
			l.pos += length + len("*/")
		default:
			return
		}
	}
}

func (l *lexer) accept(text string) bool {
	found := strings.HasPrefix(l.src[l.pos:], text)
	if found {
		l.pos += len(text)
	}
	return found
}

// span takes the run of characters that belong.
func (l *lexer) span(belongs func(rune) bool) string {
	start := l.pos
	l.pos = len(l.src) - len(strings.TrimLeftFunc(l.src[start:], belongs))
	return l.src[start:l.pos]
}

func (l *lexer) word() string {
	return l.span(func(r rune) bool { return r == '_' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) })
}

func (l *lexer) digits() string {
	return strings.ReplaceAll(l.span(func(r rune) bool { return r == '_' || '0' <= r && r <= '9' }), "_", "")
}

func (l *lexer) number() token {
	start := l.pos
	if l.accept("0x") || l.accept("0X") {
		digits := strings.TrimRight(strings.ReplaceAll(l.word(), "_", ""), "uUlL")
		n, err := strconv.ParseUint(digits, 16, 64)
		if err != nil {
			fail(start, "expected up to 16 hexadecimal digits after 0x")
		}
		return token{kind: integerToken, text: strconv.FormatUint(n, 10)}
	}
	t := token{kind: integerToken, text: strings.TrimLeft(l.digits(), "0")}
	if t.text == "" {
		t.text = "0"
	}
	if rest := l.src[l.pos:]; strings.HasPrefix(rest, ".") && startsDigit(rest[1:]) {
		l.pos++
		t.kind, t.text = realToken, t.text+"."+l.digits()
	}
	if l.accept("e") || l.accept("E") {
		t.kind, t.text = realToken, t.text+"e"
		if !l.accept("+") && l.accept("-") {
			t.text += "-"
		}
		if !startsDigit(l.src[l.pos:]) {
			fail(l.pos, "expected the digits of an exponent")
		}
		t.text += l.digits()
	}
	switch suffix := l.word(); strings.ToLower(suffix) {
	case "m", "d", "f":
		t.kind = realToken
	case "", "l", "u", "ul", "lu":
	default:
		fail(l.pos-len(suffix), "expected an operator or one of the suffixes m, d, f and L after a number, found %q", suffix)
	}
	return t
}

func startsWord(text string) bool {
	r, _ := utf8.DecodeRuneInString(text)
	return r == '_' || unicode.IsLetter(r)
}

func startsDigit(text string) bool { return text != "" && '0' <= text[0] && text[0] <= '9' }
