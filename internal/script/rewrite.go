package script

import (
	"slices"

	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/token"
	"github.com/dop251/goja/unistring"
)

// The globals that rewritten scripts call. No identifier can spell their names, so none hides them.
const (
	checkLengthGlobal = "<check length>"
	templateGlobal    = "<template>"
)

// emptyWhenMissing are the methods that take a missing array for an empty one.
var emptyWhenMissing = []unistring.String{"map", "flatMap", "filter", "some", "every", "reduce", "Map", "Where"}

// rewrite turns member reads into optional chains, and sends what joins strings through a check.
// goja joins them lazily, so that a string too long for memory would show only when it is too late.
func rewrite(tree *ast.Program) {
	references := map[ast.Expression]bool{}
	walker{
		enter: func(node ast.Node, _ int) bool {
			for _, reference := range referencesIn(node) {
				references[reference] = true
			}
			return true
		},
		replace: func(e ast.Expression) ast.Expression {
			if references[e] {
				return e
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
		if callee := calleeOf(n); receiverOf(callee) != nil {
			return []ast.Expression{callee}
		}
	}
	return nil
}

// calleeOf gives `f` for both `f()` and `f?.()`.
func calleeOf(call *ast.CallExpression) ast.Expression {
	if optional, ok := call.Callee.(*ast.Optional); ok {
		return optional.Expression
	}
	return call.Callee
}

func rewriteValue(e ast.Expression) ast.Expression {
	switch n := e.(type) {
	case *ast.DotExpression, *ast.BracketExpression:
		return optionalChain(e, receiverOf(e))
	case *ast.CallExpression:
		return rewriteCall(n)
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
	switch (*receiver).(type) {
	case *ast.SuperExpression, *ast.Optional:
		return whole
	}
	*receiver = &ast.Optional{Expression: *receiver}
	return &ast.OptionalChain{Expression: whole}
}

func rewriteCall(call *ast.CallExpression) ast.Expression {
	if method, ok := call.Callee.(*ast.DotExpression); ok && slices.Contains(emptyWhenMissing, method.Identifier.Name) {
		switch method.Left.(type) {
		case *ast.SuperExpression, *ast.Optional:
		default:
			at := method.Identifier.Idx
			method.Left = &ast.BinaryExpression{
				Operator: token.COALESCE, Left: method.Left, Right: &ast.ArrayLiteral{LeftBracket: at, RightBracket: at},
			}
		}
		return call
	}
	for _, argument := range call.ArgumentList {
		// goja leaves its stack uneven when a chain skips a call with spread arguments.
		if _, spread := argument.(*ast.SpreadElement); spread {
			return call
		}
	}
	return optionalChain(call, receiverOf(calleeOf(call)))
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
