package rql

import (
	"slices"
	"strings"

	"corvid/query/internal/syntax"
)

// phrase is a condition in RQL.
type phrase struct {
	text string
	// op is the loosest operator in it outside parentheses: "or", "and" or none.
	op string
}

func simple(parts ...string) phrase { return phrase{text: strings.Join(parts, " ")} }

func called(name string, args ...string) phrase {
	return simple(name + "(" + strings.Join(args, ", ") + ")")
}

// opening is the text for a place where RavenDB does not let "not" come first.
func (p phrase) opening() string {
	if strings.HasPrefix(p.text, "not ") {
		return "true and " + p.text
	}
	return p.text
}

func allOf(phrases ...phrase) phrase {
	if len(phrases) == 1 {
		return phrases[0]
	}
	texts := make([]string, len(phrases))
	for i, p := range phrases {
		if texts[i] = p.text; p.op == "or" {
			texts[i] = "(" + p.opening() + ")"
		}
	}
	return phrase{strings.Join(texts, " and "), "and"}
}

func either(a, b phrase) phrase { return phrase{a.text + " or " + b.text, "or"} }

func not(p phrase) phrase {
	if p.op != "" || strings.HasPrefix(p.text, "not ") {
		return simple("not", "("+p.opening()+")")
	}
	return simple("not", p.text)
}

// tester writes the conditions of one lambda.
type tester struct {
	*printer
	variables scope
	// each, inside Any, is the element. RQL tests the elements anew for each condition, so only
	// alternatives keep their meaning there.
	each *symbol
}

func (p *printer) condition(node syntax.Expr, variables scope) phrase {
	return tester{printer: p, variables: variables}.test(node)
}

func (t tester) test(node syntax.Expr) phrase {
	switch n := node.(type) {
	case *syntax.Literal:
		if t.each == nil && (n.Kind == syntax.True || n.Kind == syntax.False) {
			return simple(n.Text)
		}
	case *syntax.Unary:
		if n.Op == "!" {
			return t.negation(t.test(n.Operand))
		}
	case *syntax.TypeTest:
		if n.Type == "null" {
			return t.test(n.Infix(n.Operand, "==", &syntax.Literal{Kind: syntax.Null, Text: "null"}))
		}
	case *syntax.Member:
		if n.Name == "HasValue" {
			return t.test(n.Infix(n.Target, "!=", &syntax.Literal{Kind: syntax.Null, Text: "null"}))
		}
	case *syntax.Binary:
		return t.binary(n)
	case *syntax.Call:
		if n.Target == nil {
			return t.function(n)
		}
		return t.method(n)
	}
	return simple(t.subject(t.symbol(node, t.variables)), "= true")
}

func (t tester) negation(p phrase) phrase {
	if t.each != nil {
		cannot("look for an element that fails a condition")
	}
	return not(p)
}

// subject spells the left side of a condition.
func (t tester) subject(s symbol) string {
	switch {
	case s.kind == constantSymbol || s.many:
		cannot("test anything but fields")
	case t.each != nil && (s.text != t.each.text || s.load != t.each.load || !s.steps.startsWith(t.each.steps)):
		cannot("test an element together with something else")
	}
	return t.spell(s)
}

func (t tester) binary(n *syntax.Binary) phrase {
	switch guard, _ := n.Left.(*syntax.TypeTest); {
	case n.Op == "||":
		return either(t.test(n.Left), t.test(n.Right))
	case n.Op != "&&":
		return t.comparison(n)
	case guard != nil && guard.Type == "string" && testsText(n.Right):
		return t.test(n.Right)
	case t.each != nil:
		return t.between(n)
	}
	return allOf(t.test(n.Left), t.test(n.Right))
}

func testsText(node syntax.Expr) bool {
	call, ok := node.(*syntax.Call)
	return ok && slices.Contains([]string{"StartsWith", "EndsWith", "IsMatch"}, call.Name)
}

var mirrored = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// sides takes a comparison apart, with any constant on the right.
func (t tester) sides(node syntax.Expr) (left symbol, op string, right symbol) {
	n, ok := node.(*syntax.Binary)
	if !ok || mirrored[n.Op] == "" {
		cannot("compute a condition, or hold several for the same element of an array")
	}
	if left, right = t.symbol(t.uncased(n.Left), t.variables), t.symbol(t.uncased(n.Right), t.variables); left.kind == constantSymbol {
		return right, mirrored[n.Op], left
	}
	return left, n.Op, right
}

// uncased drops a change of case from what is compared without it.
func (t tester) uncased(node syntax.Expr) syntax.Expr {
	call, ok := node.(*syntax.Call)
	if ok && !t.exact && !t.onIndex && call.Target != nil && slices.Contains([]string{"ToLower", "ToUpper"}, strings.TrimSuffix(call.Name, "Invariant")) {
		return call.Target
	}
	return node
}

func (t tester) comparison(n *syntax.Binary) phrase {
	left, op, right := t.sides(n)
	subject, value := t.subject(left), t.measure(right)
	if right.kind != constantSymbol {
		if t.needsFilter = true; t.each != nil && !left.present || right.steps.fansOut() || t.each == nil && mirrored[op] == op {
			cannot("compare these two fields as LINQ does, since either may be missing")
		}
	}
	equal := simple(subject, "=", value)
	if right.isNull() && !left.present && left.kind == fieldSymbol {
		if op == "!=" && t.each == nil {
			return simple(subject, "!= null")
		}
		equal = either(equal, t.negation(called("exists", subject)))
	}
	switch op {
	case "==":
		return equal
	case "!=":
		return t.negation(equal)
	}
	return simple(subject, op, value)
}

// between writes two bounds on one element.
func (t tester) between(n *syntax.Binary) phrase {
	left, lowOp, low := t.sides(n.Left)
	right, highOp, high := t.sides(n.Right)
	subject := t.subject(left)
	switch {
	case subject != t.subject(right) || lowOp[0] != '>' || highOp[0] != '<':
		cannot("hold several conditions for the same element of an array")
	case lowOp == ">=" && highOp == "<=":
		return simple(subject, "between", t.bound(low), "and", t.bound(high))
	case low.literal == nil || high.literal == nil || low.isText() != high.isText() || t.keys != nil:
		cannot("hold these bounds for the same element of an array")
	}
	brackets := map[string]string{">": "{", ">=": "[", "<": "}", "<=": "]"}
	return called("lucene", subject, t.boundText(brackets[lowOp]+luceneBound(low)+" TO "+luceneBound(high)+brackets[highOp]))
}

func luceneBound(s symbol) string {
	if s.isText() {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(s.literal.Text) + `"`
	}
	return "Dx" + s.text
}
