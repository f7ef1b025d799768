package script

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"
)

// The globals that rewritten scripts call. No identifier can spell their names, so none hides them.
const (
	checkLengthGlobal = "<check length>"
	templateGlobal    = "<template>"
	methodGlobal      = "<method>"
)

// rewrite turns member reads into optional chains, and sends what joins strings through a check.
// goja joins them lazily, so that a string too long for memory would show only when it is too late.
func rewrite(tree *ast.Program) {
	references, optional := map[ast.Expression]bool{}, map[ast.Expression]bool{}
	walker{
		enter: func(node ast.Node, _ int) bool {
			switch n := node.(type) {
			case *ast.CallExpression:
				if callee := withoutChain(n.Callee); callee != n.Callee {
					n.Callee, optional[n] = callee, true
				}
			case *ast.OptionalChain:
				for link := n.Expression; link != nil; link = linkBefore(link) {
					optional[link] = true
				}
			}
			forgiveMissing(node)
			for _, reference := range referencesIn(node) {
				references[reference] = true
			}
			return true
		},
		replace: func(e ast.Expression) ast.Expression {
			if references[e] {
				return e
			}
			if call, ok := e.(*ast.CallExpression); ok {
				return rewriteCall(call, optional[e])
			}
			return rewriteValue(e)
		},
	}.walk(tree)
}

// referencesIn lists the children that stand for a place and not a value: those that are
// assigned to, and those that are called, which give the call its `this`.
func referencesIn(node ast.Node) []ast.Expression {
	switch n := node.(type) {
	case *ast.AssignExpression:
		return []ast.Expression{n.Left}
	case *ast.UnaryExpression:
		if n.Operator == token.INCREMENT || n.Operator == token.DECREMENT || n.Operator == token.DELETE {
			return []ast.Expression{n.Operand}
		}
	case *ast.ForIntoExpression:
		return []ast.Expression{n.Expression}
	case *ast.ArrayPattern:
		return append([]ast.Expression{n.Rest}, n.Elements...)
	case *ast.ObjectPattern:
		targets := []ast.Expression{n.Rest}
		for _, property := range n.Properties {
			if keyed, ok := property.(*ast.PropertyKeyed); ok {
				targets = append(targets, keyed.Value)
			}
		}
		return targets
	case *ast.TemplateLiteral:
		return []ast.Expression{n.Tag}
	case *ast.CallExpression:
		if callee := required(n.Callee); receiverOf(callee) != nil {
			return []ast.Expression{callee}
		}
	}
	return nil
}

func rewriteValue(e ast.Expression) ast.Expression {
	switch n := e.(type) {
	case *ast.DotExpression, *ast.BracketExpression:
		return optionalChain(e, receiverOf(e))
	case *ast.BinaryExpression:
		if n.Operator == token.PLUS {
			return callGlobal(checkLengthGlobal, n.Idx0(), n)
		}
	case *ast.AssignExpression:
		if n.Operator == token.PLUS {
			return callGlobal(checkLengthGlobal, n.Idx0(), n)
		}
	case *ast.TemplateLiteral:
		if n.Tag == nil {
			return rewriteTemplate(n)
		}
	}
	return e
}

// receiverOf returns the slot of `a` in `a.b` or `a[b]`, or nil.
func receiverOf(e ast.Expression) *ast.Expression {
	switch n := e.(type) {
	case *ast.DotExpression:
		return &n.Left
	case *ast.BracketExpression:
		return &n.Left
	}
	return nil
}

func optionalChain(whole ast.Expression, receiver *ast.Expression) ast.Expression {
	if receiver == nil {
		return whole
	}
	if isSuper(*receiver) {
		return whole
	}
	// Every link is a chain of its own, so that none jumps over the links after it.
	*receiver = &ast.Optional{Expression: required(*receiver)}
	return &ast.OptionalChain{Expression: whole}
}

func isSuper(e ast.Expression) bool {
	_, is := e.(*ast.SuperExpression)
	return is
}

// required gives `a` for both `a` and the `a?.` of a chain.
func required(e ast.Expression) ast.Expression {
	if optional, ok := e.(*ast.Optional); ok {
		return optional.Expression
	}
	return e
}

// forgiveMissing has `delete a.b` and `for (x of a)` do nothing where there is no `a`.
func forgiveMissing(node ast.Node) {
	switch n := node.(type) {
	case *ast.UnaryExpression:
		if n.Operator != token.DELETE {
			return
		}
		n.Operand = withoutChain(n.Operand)
		if receiver := receiverOf(n.Operand); receiver != nil && !isSuper(*receiver) {
			*receiver = orEmpty(required(*receiver), n.Idx)
		}
	case *ast.ForOfStatement:
		n.Source = orEmpty(n.Source, n.For)
	}
}

func orEmpty(e ast.Expression, at file.Idx) ast.Expression {
	return &ast.BinaryExpression{Operator: token.COALESCE, Left: e, Right: &ast.ArrayLiteral{LeftBracket: at, RightBracket: at}}
}

func rewriteTemplate(template *ast.TemplateLiteral) ast.Expression {
	var parts []ast.Expression
	for i, element := range template.Elements {
		parts = append(parts, &ast.StringLiteral{Idx: element.Idx, Value: element.Parsed})
		if i < len(template.Expressions) {
			parts = append(parts, template.Expressions[i])
		}
	}
	return callGlobal(templateGlobal, template.Idx0(), parts...)
}

func callGlobal(name unistring.String, at file.Idx, args ...ast.Expression) ast.Expression {
	return &ast.CallExpression{
		Callee: &ast.Identifier{Name: name, Idx: at}, ArgumentList: args, LeftParenthesis: at, RightParenthesis: at,
	}
}
