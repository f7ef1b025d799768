package syntax

import "slices"

var queryKeywords = setOf("from let where join on equals into orderby ascending descending select group by in")

// startsQuery tells the keyword "from" from a variable of that name.
func (p *parser) startsQuery() bool {
	return p.peek().is("from") && p.ahead(1).isName() && !p.ahead(1).is("is") && !p.ahead(1).is("as")
}

// clauses is a query expression so far: method calls whose elements hold the variables.
type clauses struct {
	calls     Expr
	variables Pattern
}

func (q *clauses) call(at At, method string, args ...Expr) {
	q.calls = &Call{At: at, Target: q.calls, Name: method, Args: args}
}

func (q *clauses) lambda(body Expr) Expr {
	return &Lambda{At(body.Pos()), []Pattern{q.variables}, body}
}

// extend adds a variable, and returns the tuple that holds the earlier ones and its value.
func (q *clauses) extend(at At, name string, value Expr) Expr {
	if slices.Contains(q.variables, name) {
		fail(at.Pos(), "the variable %q is already defined", name)
	}
	tuple := &Tuple{At: at}
	for _, variable := range q.variables {
		tuple.Items = append(tuple.Items, &Name{at, variable})
	}
	tuple.Items = append(tuple.Items, value)
	q.variables = append(slices.Clone(q.variables), name)
	return tuple
}

// pairWith adds a variable, and returns the lambda that pairs an element with its value.
func (q *clauses) pairWith(at At, name string) Expr {
	params := []Pattern{q.variables, {name}}
	return &Lambda{at, params, q.extend(at, name, &Name{at, name})}
}

// query lowers "from … select" to method calls, by C#'s rules.
func (p *parser) query() Expr {
	p.expect("from")
	name, source := p.rangeVariable()
	q := &clauses{source, Pattern{name}}
	for {
		p.deepen()
		if final := p.clause(q); !final {
			continue
		}
		if !p.accept("into") {
			return q.calls
		}
		q.variables = Pattern{p.name("a variable name")}
	}
}

func (p *parser) rangeVariable() (name string, source Expr) {
	p.skipDeclaredType()
	name = p.name("a variable name")
	p.expect("in")
	return name, p.expression()
}

// clause reads one clause and reports whether the query may end after it.
func (p *parser) clause(q *clauses) (final bool) {
	at := p.here()
	switch {
	case p.accept("where"):
		q.call(at, "Where", q.lambda(p.expression()))
	case p.accept("from"):
		name, source := p.rangeVariable()
		items := q.lambda(source)
		q.call(at, "SelectMany", items, q.pairWith(at, name))
	case p.accept("let"):
		name, params := p.name("a variable name"), []Pattern{q.variables}
		p.expect("=")
		q.call(at, "Select", &Lambda{at, params, q.extend(at, name, p.expression())})
	case p.accept("join"):
		p.join(q, at)
	case p.accept("orderby"):
		p.orderings(q, at)
	case p.accept("select"):
		q.call(at, "Select", q.lambda(p.expression()))
		return true
	case p.accept("group"):
		element := q.lambda(p.expression())
		p.expect("by")
		q.call(at, "GroupBy", q.lambda(p.expression()), element)
		return true
	default:
		p.expected(`"select", "where", "orderby", "group", "let", "from" or "join"`)
	}
	return false
}

func (p *parser) orderings(q *clauses, at At) {
	for method := "OrderBy"; ; method = "ThenBy" {
		key := q.lambda(p.expression())
		if !p.accept("ascending") && p.accept("descending") {
			method += "Descending"
		}
		q.call(at, method, key)
		if !p.accept(",") {
			return
		}
		p.deepen()
	}
}

func (p *parser) join(q *clauses, at At) {
	name, inner := p.rangeVariable()
	p.expect("on")
	outerKey := q.lambda(p.expression())
	p.expect("equals")
	innerKey := &Lambda{p.here(), []Pattern{{name}}, p.expression()}
	method := "Join"
	if p.accept("into") {
		method, name = "GroupJoin", p.name("a variable name")
	}
	q.call(at, method, inner, outerKey, innerKey, q.pairWith(at, name))
}
