package eval

import (
	"strings"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// SearchCondition turns the arguments of .Search(x => x.F, text) into x => Search(x.F, text).
func SearchCondition(call *syntax.Call) (syntax.Expr, bool) {
	if len(call.Args) < 2 {
		return nil, false
	}
	field, ok := call.Args[0].(*syntax.Lambda)
	if !ok {
		return nil, false
	}
	search := &syntax.Call{At: call.At, Name: "Search", Args: append([]syntax.Expr{field.Body}, call.Args[1:]...)}
	return &syntax.Lambda{At: field.At, Params: field.Params, Body: search}, true
}

func (ch *chain) search(call *syntax.Call) {
	condition, ok := SearchCondition(call)
	if !ok {
		ch.fail(call.Args[0], "expected a lambda, such as x => x.Name")
	}
	ch.where(&syntax.Call{At: call.At, Args: []syntax.Expr{condition}})
}

func (c *compiler) search(node *syntax.Call) operand {
	all := false
	if len(node.Args) > 2 {
		given, operator := c.expr(node.Args[2]), ""
		if given.constant {
			operator = strings.ToLower(string(given.eval().AppendText(nil)))
		}
		if all = operator == "and"; !all && operator != "or" {
			c.fail(node.Args[2], `expected "and" or "or"`)
		}
	}
	m, at, subject, terms := c.m, node.Pos(), c.expr(node.Args[0]), c.expr(node.Args[1])
	analyzer, _ := m.program.input.Index.analyzerOf(node.Args[0])
	var search words.Search
	var text []string
	parsed := false
	return c.derived(func() Value {
		v, wanted := subject.eval(), terms.eval()
		if m.at = at; !parsed {
			search, parsed = words.Parse(analyzer, string(wanted.AppendText(nil)), all), terms.constant
		}
		text = analyzer.OfValue(text[:0], v)
		return value.FromBool(search.Matches(text))
	}, subject, terms)
}
