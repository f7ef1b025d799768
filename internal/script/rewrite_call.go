package script

import (
	"slices"

	"github.com/dop251/goja"
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/unistring"
)

var (
	// emptyWhenMissing are the methods that take a missing array for an empty one.
	emptyWhenMissing = []unistring.String{"map", "flatMap", "filter", "some", "every", "reduce", "Map", "Where"}
	// failWhenMissing are those that would otherwise drop their arguments without a word.
	failWhenMissing = []unistring.String{"push", "unshift"}
)

// rewriteCall forgives a missing receiver. optional says that the script asked for that with `?.`.
func rewriteCall(call *ast.CallExpression, optional bool) ast.Expression {
	callee := required(call.Callee)
	receiver := receiverOf(callee)
	if receiver != nil && isSuper(*receiver) {
		return call
	}
	if method, ok := call.Callee.(*ast.DotExpression); ok && !optional {
		switch name := method.Identifier; {
		case slices.Contains(emptyWhenMissing, name.Name):
			method.Left = orEmpty(method.Left, name.Idx)
			return call
		case slices.Contains(failWhenMissing, name.Name):
			return call
		}
	}
	switch {
	case slices.ContainsFunc(call.ArgumentList, isSpread) && (receiver != nil || optional):
		// goja leaves its stack uneven when a chain skips a call with spread arguments.
		call.Callee = boundCallee(call)
		return call
	case receiver != nil:
		return optionalChain(call, receiver)
	case optional:
		return optionalChain(call, &call.Callee)
	}
	return call
}

func isSpread(e ast.Expression) bool {
	_, is := e.(*ast.SpreadElement)
	return is
}

// boundCallee is a call of [sandbox.method] that gives what the call is to call.
func boundCallee(call *ast.CallExpression) ast.Expression {
	at, callee := call.LeftParenthesis, required(call.Callee)
	mayBeMissing := &ast.BooleanLiteral{Idx: at, Value: callee != call.Callee}
	switch n := callee.(type) {
	case *ast.DotExpression:
		return callGlobal(methodGlobal, at, mayBeMissing, required(n.Left), &ast.StringLiteral{Idx: at, Value: n.Identifier.Name})
	case *ast.BracketExpression:
		return callGlobal(methodGlobal, at, mayBeMissing, required(n.Left), n.Member)
	}
	return callGlobal(methodGlobal, at, mayBeMissing, callee)
}

// method takes whether the function may be missing, and then the function, or a receiver and a key.
func (s *sandbox) method(call goja.FunctionCall) goja.Value {
	nothing := func(goja.FunctionCall) goja.Value { return goja.Undefined() }
	this, target := goja.Undefined(), call.Argument(1)
	if isNullish(target) {
		return s.vm.ToValue(nothing)
	}
	if len(call.Arguments) > 2 {
		this = target
		if symbol, ok := call.Argument(2).(*goja.Symbol); ok {
			target = this.ToObject(s.vm).GetSymbol(symbol)
		} else {
			target = this.ToObject(s.vm).Get(call.Argument(2).String())
		}
	}
	if isNullish(target) && call.Argument(0).ToBoolean() {
		return s.vm.ToValue(nothing)
	}
	f := functionOf(target)
	if f == nil {
		s.throw("%s is not a function", call.Arguments[len(call.Arguments)-1])
	}
	return s.vm.ToValue(func(inner goja.FunctionCall) goja.Value {
		return f(goja.FunctionCall{This: this, Arguments: inner.Arguments})
	})
}

// withoutChain gives `a?.b` for `(a?.b)`, whose call goja miscompiles. Each link is forgiving anyway.
func withoutChain(e ast.Expression) ast.Expression {
	if chain, ok := e.(*ast.OptionalChain); ok && receiverOf(chain.Expression) != nil {
		return chain.Expression
	}
	return e
}

// linkBefore is nil at the start of a chain.
func linkBefore(link ast.Expression) ast.Expression {
	if call, ok := link.(*ast.CallExpression); ok {
		return required(call.Callee)
	}
	if receiver := receiverOf(link); receiver != nil {
		return required(*receiver)
	}
	return nil
}
