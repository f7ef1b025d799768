package syntax

import (
	"fmt"

	"corvid/api"
)

// maxOperators bounds a run such as a || b || …, which deepens the tree without looking nested.
const maxOperators = 10_000

// Parse reads one C# expression. The error is an [*api.SyntaxError] or an [*api.LimitError].
func Parse(text string) (tree Expr, err error) {
	err = Guard(text, func() {
		p := parser{src: text, tokens: (&lexer{src: text}).all()}
		tree = p.expression()
		p.accept(";")
		if p.peek().kind != endToken {
			p.expected("an operator or the end of the query")
		}
	})
	return tree, err
}

type parser struct {
	src       string
	tokens    []token // ends with an endToken
	next      int
	depth     int
	operators int
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) ahead(n int) token { return p.tokens[min(p.next+n, len(p.tokens)-1)] }

func (p *parser) take() token {
	t := p.peek()
	p.next++
	return t
}

func (p *parser) here() At { return At(p.peek().pos) }

// is reports whether the token is this symbol or keyword.
func (t token) is(text string) bool {
	return (t.kind == symbolToken || t.kind == wordToken) && t.text == text
}

func (t token) isName() bool { return t.kind == wordToken || t.kind == escapedWordToken }

func (p *parser) accept(text string) bool {
	found := p.peek().is(text)
	if found {
		p.next++
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

func (p *parser) name(what string) string {
	if !p.peek().isName() {
		p.expected(what)
	}
	return p.take().text
}

func (p *parser) expected(what string) {
	t := p.peek()
	switch {
	case t.pos == len(p.src):
		fail(t.pos, "expected %s, found the end of the query", what)
	case t.is("="):
		fail(t.pos, `expected %s, found "="; compare with "=="`, what)
	case t.is("and"), t.is("AND"), t.is("or"), t.is("OR"):
		fail(t.pos, `expected %s, found %q; join conditions with "&&" or "||"`, what, t.text)
	case t.kind == stringToken, t.kind == interpolatedToken:
		fail(t.pos, "expected %s, found a string", what)
	default:
		fail(t.pos, "expected %s, found %.40q", what, p.src[t.pos:t.end])
	}
}

// deepen counts a level of nesting. The caller defers restoreDepth.
func (p *parser) deepen() {
	if p.depth++; p.depth > api.MaxQueryDepth {
		failTooDeep(p.peek().pos)
	}
}

func (p *parser) restoreDepth(depth int) { p.depth = depth }

// list reads items between commas, up to and including the closing symbol.
func (p *parser) list(closing string, item func()) {
	for !p.accept(closing) {
		item()
		if !p.accept(",") && !p.peek().is(closing) {
			p.expected(fmt.Sprintf(`"," or %q`, closing))
		}
	}
}

func (p *parser) expressions(closing string) []Expr {
	var items []Expr
	p.list(closing, func() { items = append(items, p.expression()) })
	return items
}
