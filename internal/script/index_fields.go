package script

import (
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/unistring"
)

// entryFields reads field names off what the functions given to map() and aggregate() return.
func entryFields(tree *ast.Program) []string {
	f := fieldFinder{sources: map[unistring.String][]ast.Expression{}}
	var producers []ast.Expression
	walker{enter: func(node ast.Node, _ int) bool {
		f.noteSource(node)
		if call, ok := node.(*ast.CallExpression); ok && len(call.ArgumentList) > 0 {
			if nameOf(call.Callee) == "map" || methodOf(call) == "aggregate" {
				producers = append(producers, call.ArgumentList[len(call.ArgumentList)-1])
			}
		}
		return true
	}}.walk(tree)
	for _, producer := range producers {
		f.follow(producer)
	}
	return f.names
}

// fieldFinder traces values back to object literals. It takes no account of scopes.
type fieldFinder struct {
	// sources has what each variable is set to, and what is pushed onto it.
	sources map[unistring.String][]ast.Expression
	names   []string
}

func (f *fieldFinder) noteSource(node ast.Node) {
	add := func(variable ast.Expression, values ...ast.Expression) {
		if name := nameOf(variable); name != "" {
			f.sources[name] = append(f.sources[name], values...)
		}
	}
	switch n := node.(type) {
	case *ast.Binding:
		add(n.Target, n.Initializer)
	case *ast.AssignExpression:
		add(n.Left, n.Right)
	case *ast.FunctionDeclaration:
		add(n.Function.Name, n.Function)
	case *ast.CallExpression:
		if methodOf(n) == "push" {
			add(*receiverOf(n.Callee), n.ArgumentList...)
		}
	}
}

// follow takes a function to stand for what it returns, and an array for its elements.
func (f *fieldFinder) follow(expressions ...ast.Expression) {
	for _, e := range expressions {
		switch n := e.(type) {
		case *ast.ObjectLiteral:
			f.addKeys(n)
		case *ast.ArrayLiteral:
			f.follow(n.Value...)
		case *ast.ConditionalExpression:
			f.follow(n.Consequent, n.Alternate)
		case *ast.Identifier:
			sources := f.sources[n.Name]
			delete(f.sources, n.Name) // ends cycles
			f.follow(sources...)
		case *ast.FunctionLiteral:
			f.followReturns(n.Body)
		case *ast.ArrowFunctionLiteral:
			f.followReturns(n.Body)
		case *ast.CallExpression:
			f.followCall(n)
		}
	}
}

func (f *fieldFinder) followCall(call *ast.CallExpression) {
	switch method := methodOf(call); {
	case method == "map" || method == "flatMap" || nameOf(call.Callee) == "boost":
		f.follow(call.ArgumentList[:min(1, len(call.ArgumentList))]...)
	case method == "filter":
		f.follow(*receiverOf(call.Callee))
	default:
		f.follow(call.Callee)
	}
}

func (f *fieldFinder) followReturns(body ast.Node) {
	walker{enter: func(node ast.Node, _ int) bool {
		switch n := node.(type) {
		case *ast.ExpressionBody:
			f.follow(n.Expression)
		case *ast.ReturnStatement:
			f.follow(n.Argument)
		case *ast.FunctionLiteral, *ast.ArrowFunctionLiteral:
		default:
			return true
		}
		return false
	}}.walk(body)
}

func (f *fieldFinder) addKeys(literal *ast.ObjectLiteral) {
	for _, property := range literal.Value {
		switch p := property.(type) {
		case *ast.PropertyShort:
			f.names = append(f.names, p.Name.Name.String())
		case *ast.PropertyKeyed:
			if key, ok := p.Key.(*ast.StringLiteral); ok {
				f.names = append(f.names, key.Value.String())
			}
		}
	}
}

// nameOf is empty for anything but an identifier.
func nameOf(e ast.Expression) unistring.String {
	if identifier, ok := e.(*ast.Identifier); ok && identifier != nil {
		return identifier.Name
	}
	return ""
}

func methodOf(call *ast.CallExpression) unistring.String {
	if method, ok := call.Callee.(*ast.DotExpression); ok {
		return method.Identifier.Name
	}
	return ""
}
