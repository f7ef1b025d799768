package lucene

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/query/internal/syntax"
)

// The characters that end a bare term, besides blanks. Others that Lucene reserves, such as
// "/", "-" and ":", need no escape inside one.
const (
	termEnds   = `()^~"`
	boundEnds  = `]}`
	memberEnds = `,)`
)

// term is a value as it was written.
type term struct {
	syntax.At
	text   string
	quoted bool
	// pattern is text with a backslash before each character that is no wildcard but looks like one.
	pattern string
	// wildcards has the offsets in text of "*" and "?".
	wildcards []int
}

func (p *parser) here() syntax.At { return p.Place(p.pos) }

func (p *parser) rest() string { return p.text[p.pos:] }

func (p *parser) accept(text string) bool {
	found := strings.HasPrefix(p.rest(), text)
	if found {
		p.pos += len(text)
	}
	return found
}

func (p *parser) expect(text string) {
	if p.skipSpaces(); !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

func (p *parser) expected(what string) {
	if p.skipSpaces(); p.rest() == "" {
		p.here().Reject("expected %s, found the end of the query", what)
	}
	p.here().Reject("expected %s, found %.40q", what, strings.Fields(p.rest())[0])
}

func (p *parser) skipSpaces() (skipped bool) {
	start := p.pos
	p.pos = len(p.text) - len(strings.TrimLeftFunc(p.rest(), unicode.IsSpace))
	return p.pos > start
}

// skipBlank also passes over comments.
func (p *parser) skipBlank() {
	for p.skipSpaces(); p.accept("//"); p.skipSpaces() {
		comment, _, _ := strings.Cut(p.rest(), "\n")
		p.pos += len(comment)
	}
}

func (p *parser) atClose() bool { return p.rest() == "" || p.rest()[0] == ')' }

// ahead reports whether a keyword comes next, and not a term that starts like it.
func (p *parser) ahead(keyword string) bool {
	after, found := strings.CutPrefix(p.rest(), keyword)
	next, _ := utf8.DecodeRuneInString(after)
	return found && (after == "" || unicode.IsSpace(next) || strings.ContainsRune(`()"`, next))
}

func (p *parser) atOperator() bool {
	return p.ahead("AND") || p.ahead("OR") || p.ahead("&&") || p.ahead("||")
}

func (p *parser) operator(keyword, symbol string) bool {
	p.skipBlank()
	return p.ahead(keyword) && p.accept(keyword) || p.accept(symbol)
}

// fieldAhead returns the name that comes next, as written, if a colon follows it.
func (p *parser) fieldAhead() string {
	rest, escaped := p.rest(), false
	for i, r := range rest {
		switch {
		case escaped, r == '\\':
			escaped = !escaped
		case r == ':':
			return rest[:i]
		case i == 0 && unicode.IsDigit(r), unicode.IsSpace(r), strings.ContainsRune(termEnds+"[{*?", r):
			return ""
		}
	}
	return ""
}

func (p *parser) term(ends string) term {
	t := term{At: p.here(), quoted: true}
	if !p.accept(`"`) {
		if t = p.bare(ends); t.text == "" {
			p.expected("a value")
		}
		return t
	}
	var text strings.Builder
	for !p.accept(`"`) {
		if p.accept(`\`); p.rest() == "" {
			t.Reject(`expected " to close this phrase`)
		}
		text.WriteByte(p.text[p.pos])
		p.pos++
	}
	t.text = text.String()
	return t
}

func (p *parser) bare(ends string) term {
	t := term{At: p.here()}
	var text, pattern strings.Builder
	for p.rest() != "" {
		if ends == memberEnds && p.accept("`,`") {
			text.WriteByte(',')
			continue
		}
		escaped := len(p.rest()) > 1 && p.accept(`\`)
		r, size := utf8.DecodeRuneInString(p.rest())
		if !escaped && (unicode.IsSpace(r) || strings.ContainsRune(ends, r)) {
			break
		}
		switch wild := r == '*' || r == '?'; {
		case wild && !escaped:
			t.wildcards = append(t.wildcards, text.Len())
		case wild, r == '\\', unicode.IsSpace(r), strings.ContainsRune(termEnds+":", r), escaped:
			pattern.WriteByte('\\')
		}
		text.WriteRune(r)
		pattern.WriteRune(r)
		p.pos += size
	}
	t.text, t.pattern = text.String(), pattern.String()
	return t
}

// verbatim reads the rest of [[value]].
func (p *parser) verbatim(opening syntax.At) term {
	if strings.HasPrefix(p.rest(), `"`) {
		t := p.term("")
		p.expect("]]")
		return t
	}
	written, _, closed := strings.Cut(p.rest(), "]]")
	if !closed {
		opening.Reject(`expected "]]" to close this "[["`)
	}
	t := term{At: p.here(), text: unescaped(written)}
	p.pos += len(written + "]]")
	return t
}

func unescaped(written string) string {
	var text strings.Builder
	for i := 0; i < len(written); i++ {
		if written[i] == '\\' && i+1 < len(written) {
			i++
		}
		text.WriteByte(written[i])
	}
	return text.String()
}
