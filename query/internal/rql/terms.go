package rql

import (
	"slices"
	"strconv"
	"strings"

	"corvid/query/internal/syntax"
)

type termKind uint8

const (
	constantTerm termKind = iota
	// A path of one quoted name may be a string, which only its place can tell.
	pathTerm
	callTerm
	scriptTerm
	operatorTerm
)

// term is an expression as it was written.
type term struct {
	syntax.At
	kind termKind
	// text is the name of a function, an operator in lower case, or the source of a script.
	text     string
	constant syntax.Expr
	path     path
	quoted   bool
	args     []*term
}

func (t *term) isCall(name string) bool { return t.kind == callTerm && strings.EqualFold(t.text, name) }

// word returns the name that the term is, if it is a path of one step.
func (t *term) word() (string, bool) {
	if t.kind != pathTerm || len(t.path) != 1 {
		return "", false
	}
	return t.path[0].Name, true
}

type path []syntax.PathStep

// spelled writes the path with each name passed through spell.
func (p path) spelled(spell func(string) string) string {
	var text strings.Builder
	for i, step := range p {
		switch {
		case step.Each:
			text.WriteString("[]")
		case step.Position != nil:
			text.WriteString("[" + step.Position.Text + "]")
		case i > 0:
			text.WriteString("." + spell(step.Name))
		default:
			text.WriteString(spell(step.Name))
		}
	}
	return text.String()
}

// String is the name that a projection of the path gets.
func (p path) String() string { return p.spelled(func(name string) string { return name }) }

func (p path) equals(other path) bool {
	return p.spelled(strconv.Quote) == other.spelled(strconv.Quote)
}

func (p path) startsWith(prefix path) bool {
	return len(p) >= len(prefix) && p[:len(prefix)].equals(prefix)
}

func (p path) fansOut() bool {
	return slices.ContainsFunc(p, func(step syntax.PathStep) bool { return step.Each })
}

// splitPath reads a whole path that was given as one string.
func splitPath(at syntax.At, text string) (steps path) {
	for name := range strings.SplitSeq(text, ".") {
		name, each := strings.CutSuffix(name, "[]")
		if steps = append(steps, syntax.PathStep{At: at, Name: name}); each {
			steps = append(steps, syntax.PathStep{At: at, Each: true})
		}
	}
	at.CheckDepth(len(steps))
	return steps
}

func (p *parser) expression() *term {
	return p.joined("or", func() *term { return p.joined("and", p.negation) })
}

func (p *parser) joined(op string, operand func() *term) *term {
	first := operand()
	if !p.token.is(op) {
		return first
	}
	t := &term{At: p.token.At, kind: operatorTerm, text: op, args: []*term{first}}
	for p.accept(op) {
		t.args = append(t.args, operand())
	}
	return t
}

func (p *parser) negation() *term {
	at := p.token.At
	p.depth++
	defer func() { p.depth-- }()
	at.CheckDepth(p.depth)
	switch {
	case p.accept("not"):
		return negated(at, p.negation())
	case p.accept("("):
		inner := p.expression()
		if !p.accept(")") {
			p.expected(`"and", "or" or ")"`, operatorWords...)
		}
		return inner
	}
	return p.comparison(p.operand())
}

func negated(at syntax.At, t *term) *term {
	return &term{At: at, kind: operatorTerm, text: "not", args: []*term{t}}
}

var (
	comparisons   = map[string]string{"=": "==", "==": "==", "!=": "!=", "<>": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
	operatorWords = []string{"and", "or", "between", "in"}
)

func (p *parser) comparison(left *term) *term {
	t := &term{At: p.token.At, kind: operatorTerm, text: strings.ToLower(p.token.text), args: []*term{left}}
	switch {
	case p.token.kind == symbolToken && comparisons[t.text] != "":
		t.text = comparisons[p.advance().text]
		t.args = append(t.args, p.operand())
	case p.accept("between"):
		t.args = append(t.args, p.operand())
		p.expect("and")
		t.args = append(t.args, p.operand())
	case p.accept("not"):
		if !p.token.is("in") && !p.token.is("between") {
			p.expected(`"in" or "between"`)
		}
		return negated(t.At, p.comparison(left))
	case p.token.is("all"), p.token.is("in"):
		p.accept("all")
		p.expect("in")
		t.args = append(t.args, p.arguments(p.operand)...)
	default:
		return left
	}
	return t
}

func (p *parser) arguments(argument func() *term) (args []*term) {
	for p.expect("("); !p.accept(")"); {
		if args = append(args, argument()); !p.accept(",") && !p.token.is(")") {
			p.expected(`"," or ")"`)
		}
	}
	return args
}

var keywordLiterals = map[string]syntax.LiteralKind{"null": syntax.Null, "true": syntax.True, "false": syntax.False}

func (p *parser) operand() *term {
	first := p.token
	t := &term{At: first.At, kind: constantTerm}
	lower := strings.ToLower(first.text)
	switch kind, isLiteral := keywordLiterals[lower]; {
	case first.kind == numberToken:
		t.constant = first.number
	case first.kind == parameterToken:
		t.constant = &syntax.Parameter{At: t.At, Name: first.text}
	case first.kind == wordToken && isLiteral:
		t.constant = &syntax.Literal{At: t.At, Kind: kind, Text: lower}
	default:
		return p.pathOrCall()
	}
	p.advance()
	return t
}

func (p *parser) pathOrCall() *term {
	first := p.name("a field or a value")
	t := &term{At: first.At, kind: pathTerm, quoted: first.kind == stringToken, path: path{{At: first.At, Name: first.text}}}
	for {
		t.CheckDepth(len(t.path))
		step := syntax.PathStep{At: p.token.At}
		switch {
		case p.accept("."):
			name := p.name("the name of a field")
			step.At, step.Name = name.At, name.text
		case p.accept("["):
			if step.Position = p.token.number; step.Position != nil && step.Position.Kind == syntax.Integer {
				p.advance()
			}
			step.Each = step.Position == nil
			p.expect("]")
		case p.token.is("(") && !t.quoted:
			return p.call(t.At, t.path.String())
		default:
			return t
		}
		t.path = append(t.path, step)
	}
}

// unsupported names the feature that each of RavenDB's other functions belongs to.
var unsupported = map[string]string{
	"spatial": "spatial queries", "facet": "facets", "suggest": "suggestions", "counter": "counters",
	"counters": "counters", "counterraw": "counters", "timeseries": "time series", "highlight": "highlights",
	"morelikethis": "moreLikeThis queries", "vector": "vector searches", "embedding": "vector searches",
	"cmpxchg": "compare-exchange values", "custom": "custom sorters",
}

func (p *parser) call(at syntax.At, name string) *term {
	if slices.Contains(p.declared, name) {
		return &term{At: at, kind: scriptTerm, text: p.javascript(at, "(").Source}
	}
	family, _, _ := strings.Cut(strings.ToLower(name), ".")
	if feature := unsupported[family]; feature != "" {
		at.Reject("%s are not supported", feature)
	}
	t := &term{At: at, kind: callTerm, text: name}
	if t.isCall("count") && p.tokenAfter(p.token.end).is("*") {
		p.advance()
		p.advance()
		p.expect(")")
		return t
	}
	p.depth++
	defer func() { p.depth-- }()
	t.args = p.arguments(p.expression)
	return t
}
