package rql

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"corvid/internal/nearest"
	"corvid/query/internal/syntax"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	parameterToken
	symbolToken
	numberToken
	stringToken
)

type token struct {
	syntax.At
	kind   tokenKind
	text   string
	number *syntax.Literal
	end    int
}

// is reports whether the token is this symbol or keyword.
func (t token) is(text string) bool {
	return (t.kind == symbolToken || t.kind == wordToken) && strings.EqualFold(t.text, text)
}

// parser reads one token at a time, since what follows a bracket may be JavaScript.
type parser struct {
	text  string
	token token
	depth int
	// declared has the names of the declared functions.
	declared []string
}

func newParser(text string) *parser {
	p := &parser{text: text}
	p.advance()
	return p
}

// advance returns the current token and moves to the next.
func (p *parser) advance() token {
	taken := p.token
	p.token = p.tokenAfter(taken.end)
	return taken
}

func (p *parser) tokenAfter(pos int) token {
	pos = syntax.SkipBlank(p.text, pos)
	t, rest := token{At: syntax.At(pos)}, p.text[pos:]
	if t.number, t.end = syntax.NumberAt(p.text, pos); t.number != nil {
		t.kind = numberToken
		return t
	}
	first, size := utf8.DecodeRuneInString(rest)
	switch after, word := rest[size:], syntax.LeadingWord(rest); {
	case rest == "":
		return t
	case first == '\'', first == '"':
		return p.quoted(t)
	case first == '$' && syntax.LeadingWord(after) != "":
		t.kind, t.text = parameterToken, syntax.LeadingWord(after)
		t.end++
	case first == '@':
		// The names in metadata have hyphens, as in @last-modified.
		t.kind, t.text = wordToken, rest[:1+hyphenated(after)]
	case word != "":
		t.kind, t.text = wordToken, word
	default:
		t.kind, t.text = symbolToken, rest[:size]
		for _, pair := range []string{"==", "!=", "<>", "<=", ">=", "&&", "||"} {
			if strings.HasPrefix(rest, pair) {
				t.text = pair
			}
		}
	}
	t.end += len(t.text)
	return t
}

func hyphenated(text string) (length int) {
	for {
		if length += len(syntax.LeadingWord(text[length:])); !strings.HasPrefix(text[length:], "-") {
			return length
		}
		length++
	}
}

// The escapes of a string. Any other backslash stays, so that a regular expression needs no more.
const escapeLetters, escapeMeanings = `'"\nrt`, "'\"\\\n\r\t"

func (p *parser) quoted(t token) token { return p.unquoted(t, escapeLetters, escapeMeanings) }

// quotedName has the rest of JSON's escapes too, as clients write a collection's name.
func (p *parser) quotedName(t token) token {
	return p.unquoted(t, escapeLetters+"bf", escapeMeanings+"\b\f")
}

func (p *parser) unquoted(t token, letters, meanings string) token {
	mark, rest := p.text[t.Pos():t.Pos()+1], p.text[t.Pos()+1:]
	var text []byte
	for {
		switch {
		case rest == "":
			t.Reject("expected %s to close this string", mark)
		case rest[:1] == mark && strings.HasPrefix(rest[1:], mark):
			text, rest = append(text, mark...), rest[2:]
		case rest[:1] == mark:
			t.kind, t.text, t.end = stringToken, string(text), len(p.text)-len(rest)+1
			return t
		case rest[0] == '\\' && len(rest) > 1 && strings.IndexByte(letters, rest[1]) >= 0:
			text, rest = append(text, meanings[strings.IndexByte(letters, rest[1])]), rest[2:]
		default:
			var units []uint16
			for unit, ok := codeUnit(rest); ok; unit, ok = codeUnit(rest) {
				units, rest = append(units, unit), rest[len(`\u0000`):]
			}
			if text = append(text, string(utf16.Decode(units))...); units == nil {
				text, rest = append(text, rest[0]), rest[1:]
			}
		}
	}
}

func codeUnit(text string) (uint16, bool) {
	digits, ok := strings.CutPrefix(text, `\u`)
	if !ok || len(digits) < 4 {
		return 0, false
	}
	unit, err := strconv.ParseUint(digits[:4], 16, 16)
	return uint16(unit), err == nil
}

func (p *parser) accept(text string) bool {
	found := p.token.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text), text)
	}
}

// name reads a word or a string.
func (p *parser) name(what string) token {
	if p.token.kind != wordToken && p.token.kind != stringToken {
		p.expected(what)
	}
	return p.advance()
}

// expected rejects the current token, and offers the nearest of the keywords that would do.
func (p *parser) expected(what string, keywords ...string) {
	t, hint := p.token, ""
	switch {
	case t.kind == endToken:
		t.Reject("expected %s, found the end of the query", what)
	case t.kind == stringToken:
		t.Reject("expected %s, found a string", what)
	case t.kind == wordToken:
		hint = nearest.Hint(t.text, keywords)
	case t.is("&&"), t.is("||"):
		hint = `; join conditions with "and" or "or"`
	case t.is("+"), t.is("-"), t.is("*"), t.is("/"):
		hint = "; RQL computes only in JavaScript, as in select { Total: o.Price * 2 }"
	}
	t.Reject("expected %s, found %.40q%s", what, p.text[t.Pos():t.end], hint)
}
