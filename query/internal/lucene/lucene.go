// Package lucene lowers the query syntax of Lucene 2.9, with the additions of RavenDB 3, to the
// syntax tree of LINQ.
package lucene

import (
	"strings"

	"corvid/query/internal/syntax"
)

// Analyzed reports whether a field of an index is for search. Nil means that none is.
type Analyzed func(index, field string) bool

// Parse reads a condition on an index, and returns Index(index).Where(…). An empty text selects
// everything. The error is an [*api.SyntaxError] or an [*api.LimitError].
func Parse(text, index string, analyzed Analyzed) (tree syntax.Expr, err error) {
	err = syntax.Guard(text, func() {
		const start = syntax.At(0)
		rows := start.Function("Index", start.Quoted(index))
		if syntax.SkipBlank(text, 0) < len(text) {
			scope := Scope{Index: index, Analyzed: analyzed, Place: func(offset int) syntax.At { return syntax.At(offset) }}
			rows = start.Method(rows, "Where", start.Arrow(scope.Condition(text, nil), syntax.RowVariable))
		}
		tree = rows
	})
	return tree, err
}

// Scope is the surroundings of a condition.
type Scope struct {
	Index    string
	Analyzed Analyzed
	// Place turns an offset in the condition into one in the whole query.
	Place func(offset int) syntax.At
}

// Field is what a term is compared with.
type Field struct {
	Name  string
	Value syntax.Expr
	// numeric says that it was written with the suffix _Range.
	numeric bool
}

// Condition lowers text to a condition on [syntax.RowVariable]. Terms that name no field are
// about the given one, if any. It must run under [syntax.Guard].
func (s Scope) Condition(text string, field *Field) syntax.Expr {
	p := parser{Scope: s, text: text}
	condition := p.clauses(field)
	if p.pos < len(text) {
		p.here().Reject(`found ")" without its "("`)
	}
	return condition
}

type parser struct {
	Scope
	text       string
	pos, depth int
}

// clauses reads up to a closing parenthesis or the end. As in Lucene, those side by side are
// alternatives, which count for nothing beside one marked "+".
func (p *parser) clauses(field *Field) syntax.Expr {
	at := p.here()
	var alternatives, demands []syntax.Expr
	required := false
	for afterOr := false; ; {
		condition, mark := p.conjunction(field)
		beforeOr := p.operator("OR", "||")
		switch {
		case mark == unmarked, afterOr, beforeOr:
			alternatives = append(alternatives, condition)
		default:
			demands, required = append(demands, condition), required || mark == must
		}
		if afterOr = beforeOr; !afterOr && p.atClose() {
			break
		}
	}
	if !required && len(alternatives) > 0 {
		demands = append([]syntax.Expr{at.Joined("||", alternatives...)}, demands...)
	}
	return at.Joined("&&", demands...)
}

type mark uint8

const (
	unmarked mark = iota
	must
	mustNot
)

func (p *parser) conjunction(field *Field) (syntax.Expr, mark) {
	at := p.here()
	first, mark := p.marked(field)
	all := []syntax.Expr{first}
	for p.operator("AND", "&&") {
		next, _ := p.marked(field)
		all, mark = append(all, next), unmarked
	}
	return at.Joined("&&", all...), mark
}

func (p *parser) marked(field *Field) (syntax.Expr, mark) {
	p.skipBlank()
	at := p.here()
	p.depth++
	defer func() { p.depth-- }()
	at.CheckDepth(p.depth)
	switch {
	case p.operator("NOT", "!"), p.accept("-"):
		condition, _ := p.marked(field)
		return at.Not(condition), mustNot
	case p.accept("+"):
		return p.boosted(p.clause(field)), must
	}
	return p.boosted(p.clause(field)), unmarked
}

func (p *parser) boosted(condition syntax.Expr) syntax.Expr {
	at := p.here()
	if p.accept("~") {
		at.Reject(`fuzzy and proximity searches are not supported; write \~ for the character`)
	}
	if !p.accept("^") {
		return condition
	}
	factor := number(p.here(), p.bare(termEnds).text)
	if factor == nil {
		at.Reject(`expected a number after "^"`)
	}
	return at.Function("Boost", condition, factor)
}

func (p *parser) clause(field *Field) syntax.Expr {
	at := p.here()
	switch {
	case p.atClose(), p.atOperator():
		p.expected("a condition such as Name:value")
	case p.accept("*:*"):
		return at.Always()
	case p.accept("@in<"):
		return p.membership(at)
	case p.accept("@emptyIn<"):
		p.membership(at)
		return at.Never()
	}
	if name := p.fieldAhead(); name != "" {
		named := p.field(name)
		p.pos += len(name + ":")
		spaced := p.skipSpaces()
		if p.atClose() || p.atOperator() || spaced && (p.fieldAhead() != "" || p.ahead("NOT")) {
			at.Reject("expected a value after %q; to find the entries that have the field, write %s:*", name+":", name)
		}
		return p.value(named)
	}
	if field == nil && !strings.HasPrefix(p.rest(), "(") {
		word := p.bare(termEnds).text
		switch upper := strings.ToUpper(word); upper {
		case "*":
			return at.Always()
		case "AND", "OR", "NOT":
			at.Reject("expected a field before %q; the operator is written %s", word, upper)
		}
		at.Reject("expected a field and a colon before the value, as in Name:%.40s", word)
	}
	return p.value(field)
}

func (p *parser) value(field *Field) syntax.Expr {
	at := p.here()
	switch {
	case p.accept("("):
		inner := p.clauses(field)
		p.expect(")")
		return inner
	case p.accept("[["):
		return equality(at, field, p.verbatim(at))
	case p.accept("["):
		return p.between(at, field, ">=")
	case p.accept("{"):
		return p.between(at, field, ">")
	}
	return p.match(field, p.term(termEnds))
}
