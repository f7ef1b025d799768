package rql

import (
	"slices"
	"strings"
	"unicode"

	"corvid/query/internal/syntax"
)

// statement is a query as it was written.
type statement struct {
	functions     []syntax.Snippet
	functionNames []string
	source        token
	onIndex       bool
	alias         string
	// clauses has the place of each one that was given, by its first keyword.
	clauses map[string]syntax.At

	// earlyWhere stands before "group by", and so is about documents.
	earlyWhere, where, filter *term
	keys, loads, columns      []aliased
	orderings                 []ordering
	includes                  []*term
	distinct                  bool
	skip, take, filterLimit   syntax.Expr
	update                    *syntax.Snippet
}

type aliased struct {
	*term
	alias string
}

type ordering struct {
	*term
	as         string
	descending bool
}

var (
	clauseKeywords = strings.Fields("where group order load select include filter filter_limit limit offset update")
	// orderTypes gives the method of the class Rql that makes each kind of sort key. Numbers order
	// as numbers anyway, so "double" needs none, which lets an index give the order.
	orderTypes = map[string]string{"long": "Long", "double": "", "string": "String", "alphanumeric": "Alphanumeric"}
)

func (p *parser) statement() *statement {
	s := &statement{clauses: map[string]syntax.At{}}
	for p.accept("declare") {
		s.functions = append(s.functions, p.declaration())
	}
	s.functionNames = p.declared
	p.from(s)
	for p.token.kind != endToken && !p.token.is(";") {
		p.clause(s)
	}
	if p.accept(";"); p.token.kind != endToken {
		p.expected("the end of the query")
	}
	return s
}

func (p *parser) declaration() syntax.Snippet {
	start := p.token.At
	if p.token.is("timeseries") {
		start.Reject("time series are not supported")
	}
	p.expect("function")
	p.declared = append(p.declared, p.identifier("the name of the function"))
	start.CheckDepth(len(p.declared))
	p.javascript(start, "(")
	function := p.javascript(start, "{")
	p.accept(";")
	// RQL's keyword may be in any case, and JavaScript's may not.
	function.Source = "function" + function.Source[len("function"):]
	return function
}

func (p *parser) identifier(what string) string {
	if p.token.kind != wordToken || !syntax.IsIdentifier(p.token.text) {
		p.expected(what)
	}
	return p.advance().text
}

func (t token) startsClause() bool { return slices.ContainsFunc(clauseKeywords, t.is) }

func (p *parser) from(s *statement) {
	p.rejectGraph()
	p.expect("from")
	if s.onIndex = p.accept("index"); s.onIndex {
		s.source = p.sourceName("the name of an index")
	} else {
		s.source = p.sourceName("a collection, or \"index\" and its name")
	}
	switch {
	case p.accept("as"):
		s.alias = p.identifier("an alias")
	case p.token.kind == wordToken && !p.token.startsClause():
		// With no clause after it, the word is more likely a mistyped keyword than an alias.
		next := p.tokenAfter(p.token.end)
		if next.kind == endToken || next.is(";") || next.startsClause() || len(p.token.text) < 3 {
			s.alias = p.identifier("an alias")
		}
	}
}

func (p *parser) rejectGraph() {
	if p.token.is("match") || p.token.is("with") {
		p.token.Reject("graph queries are not supported")
	}
}

// sourceName also takes names such as Orders/Totals without quotes.
func (p *parser) sourceName(what string) token {
	if p.token.kind == wordToken {
		rest := p.text[p.token.Pos():]
		length := strings.IndexFunc(rest+" ", func(r rune) bool {
			return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("@_-./", r)
		})
		name, _, _ := strings.Cut(rest[:length], "//")
		p.token.text = strings.TrimSuffix(name, "/")
		p.token.end = p.token.Pos() + len(p.token.text)
	}
	if p.token.kind == stringToken {
		p.token = p.quotedName(p.token)
	}
	return p.name(what)
}

func (p *parser) clause(s *statement) {
	p.rejectGraph()
	if !p.token.startsClause() {
		p.expected(`a clause such as "where", "order by" or "select"`, slices.Concat(clauseKeywords, operatorWords, []string{"as", "asc", "desc"})...)
	}
	at, keyword := p.token.At, strings.ToLower(p.advance().text)
	s.note(at, keyword)
	switch keyword {
	case "where":
		s.where = p.condition()
	case "filter":
		s.filter = p.condition()
	case "group":
		p.expect("by")
		s.earlyWhere, s.where = s.where, nil
		delete(s.clauses, "where")
		s.keys = commaList(p, p.aliased)
	case "order":
		p.expect("by")
		s.orderings = commaList(p, p.ordering)
	case "load":
		s.loads = commaList(p, p.load)
	case "select":
		p.projection(s)
	case "include":
		s.includes = commaList(p, p.operand)
	case "limit":
		if s.take = p.amount(); p.token.is(",") {
			s.note(p.advance().At, "offset")
			s.skip, s.take = s.take, p.amount()
		}
	case "offset":
		s.skip = p.amount()
	case "filter_limit":
		s.filterLimit = p.amount()
	case "update":
		block := p.javascript(p.token.At, "{")
		s.update = &syntax.Snippet{At: block.At + 1, Source: block.Source[1 : len(block.Source)-1]}
	}
}

func (s *statement) note(at syntax.At, keyword string) {
	if s.has(keyword) {
		at.Reject("the clause %q is given twice", keyword)
	}
	s.clauses[keyword] = at
}

func (s *statement) has(keyword string) bool {
	_, given := s.clauses[keyword]
	return given
}

func commaList[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

func (p *parser) condition() *term {
	t := p.expression()
	if t.kind == pathTerm && !p.token.startsClause() {
		p.expected(`an operator such as "=", "in" or "between"`, operatorWords...)
	}
	return t
}

func (p *parser) aliased() aliased {
	a := aliased{term: p.operand()}
	if p.accept("as") {
		a.alias = p.name("an alias").text
	}
	return a
}

func (p *parser) load() aliased {
	a := aliased{term: p.operand()}
	p.expect("as")
	if a.alias = p.identifier("an alias"); p.accept("[") {
		p.expect("]")
	}
	return a
}

func (p *parser) ordering() ordering {
	o := ordering{term: p.pathOrCall()}
	if p.accept("as") {
		method, known := orderTypes[strings.ToLower(p.token.text)]
		if !known {
			p.expected(`"long", "double", "string" or "alphanumeric"`, "long", "double", "string", "alphanumeric")
		}
		o.as = method
		p.advance()
	}
	if !p.accept("asc") && !p.accept("ascending") {
		o.descending = p.accept("desc") || p.accept("descending")
	}
	return o
}

func (p *parser) projection(s *statement) {
	s.distinct = p.accept("distinct")
	switch at := p.token.At; {
	case p.accept("*"):
	case p.token.is("{"):
		s.columns = []aliased{{term: &term{At: at, kind: scriptTerm, text: p.javascript(at, "{").Source}}}
	default:
		s.columns = commaList(p, p.aliased)
	}
}

func (p *parser) amount() syntax.Expr {
	n := p.token.number
	if p.token.kind != parameterToken && (n == nil || n.Kind != syntax.Integer || n.Text[0] == '-') {
		p.expected("a whole number of zero or more, or a parameter")
	}
	return p.operand().constant
}
