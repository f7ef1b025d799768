package eval

import (
	"slices"
	"strings"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// fuzzy compares with the words of a search field, and with the whole values of any other.
func (c *compiler) fuzzy(node *syntax.Call) operand {
	m, subject, wanted := c.m, c.expr(node.Args[0]), c.requiredText(node.Args[1], "the text to compare with")
	least := c.constantNumber(node.Args[2], "a similarity from 0 to 1", 1)
	analyzer, forSearch := m.program.input.Index.analyzerOf(node.Args[0])
	fold := strings.ToLower
	if c.casing == value.ExactCase {
		fold = func(text string) string { return text }
	}
	wanted = fold(wanted)
	resembles := func(text string) bool {
		m.poll()
		return words.Resembles(fold(text), wanted, least)
	}
	var text []string
	return c.derived(func() Value {
		v := subject.eval()
		if forSearch {
			text = analyzer.OfValue(text[:0], v)
			return value.FromBool(slices.ContainsFunc(text, resembles))
		}
		return value.FromBool(!v.Leaves(func(leaf Value) bool { return leaf.Kind() != value.String || !resembles(leaf.Text()) }))
	}, subject)
}

func (c *compiler) near(node *syntax.Call) operand {
	subject, terms := c.expr(node.Args[0]), c.requiredText(node.Args[1], "the words to find")
	moves := int(c.constantNumber(node.Args[2], "a distance of zero or more", 1<<31))
	analyzer, _ := c.m.program.input.Index.analyzerOf(node.Args[0])
	// Clients match on RavenDB's wording of these two.
	wanted := analyzer(nil, strings.ReplaceAll(terms, `"`, " "))
	if strings.Contains(terms, "*") {
		c.fail(node.Args[1], "Proximity search works only on simple string terms, not wildcard or prefix ones")
	} else if len(wanted) < 2 {
		c.fail(node.Args[1], "Proximity search works only on multiple search terms")
	}
	var text []string
	return c.derived(func() Value {
		text = analyzer.OfValue(text[:0], subject.eval())
		return value.FromBool(words.Near(text, wanted, moves))
	}, subject)
}

func (c *compiler) constantNumber(node syntax.Expr, what string, most float64) float64 {
	if given := c.expr(node); given.constant {
		if v := given.eval(); v.Kind() == value.Number && v.Float() >= 0 && v.Float() <= most {
			return v.Float()
		}
	}
	c.fail(node, "expected %s", what)
	return 0
}
