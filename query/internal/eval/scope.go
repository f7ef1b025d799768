package eval

import (
	"slices"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

type variable struct {
	name  string
	shape *shape
	value Value
}

func (c *compiler) lookup(name string) *variable {
	for _, v := range slices.Backward(c.scope) {
		if v.name == name {
			return v
		}
	}
	return nil
}

func (c *compiler) read(v *variable) operand {
	c.outermost = min(c.outermost, slices.Index(c.scope, v))
	return operand{eval: func() Value { return v.value }, shape: v.shape}
}

// independent reports whether what compile compiles uses no variable from around it.
func (c *compiler) independent(compile func()) bool {
	before := c.outermost
	c.outermost = len(c.scope)
	compile()
	used := c.outermost
	c.outermost = min(before, used)
	return used >= len(c.scope)
}

// parameter is the variables of one parameter of a lambda.
type parameter []*variable

func (p parameter) set(v Value) {
	if len(p) == 1 {
		p[0].value = v
		return
	}
	for i, item := range v.Items() {
		p[i].value = item
	}
}

// lambda is a compiled lambda.
type lambda struct {
	params []parameter
	body   func() Value
	shape  *shape
	at     int
	// index counts the elements so far, for the second parameter of (x, i) => ….
	index int
}

// lambda compiles one that takes at least the first `required` of the given shapes.
func (c *compiler) lambda(node syntax.Expr, required int, shapes ...*shape) *lambda {
	source, ok := uncast(node).(*syntax.Lambda)
	if !ok {
		c.fail(node, "expected a lambda, such as x => x.Name")
	}
	if len(source.Params) < required || len(source.Params) > len(shapes) {
		c.fail(node, "expected a lambda with %s", countOf(required, len(shapes), "parameter"))
	}
	defer func(scope []*variable) { c.scope = scope }(c.scope)
	f := &lambda{at: source.Body.Pos()}
	for i, pattern := range source.Params {
		var variables parameter
		for j, name := range pattern {
			v := &variable{name: name, shape: shapes[i]}
			if len(pattern) > 1 {
				v.shape = shapes[i].parts[j]
			}
			variables = append(variables, v)
		}
		f.params, c.scope = append(f.params, variables), append(c.scope, variables...)
	}
	body := c.opaque(source.Body)
	f.body, f.shape = body.eval, body.shape
	return f
}

// uncast drops the (Func<dynamic, int>) that RavenDB's clients put before a lambda.
func uncast(node syntax.Expr) syntax.Expr {
	if cast, ok := node.(*syntax.Cast); ok {
		return cast.Operand
	}
	return node
}

// exposed marks a lambda whose result is looked into, rather than just passed along.
func (f *lambda) exposed() *lambda {
	f.shape.expose()
	return f
}

func (f *lambda) indexed() bool { return len(f.params) > 1 }

// apply calls the lambda with an element, and with its index if it takes one.
func (f *lambda) apply(element Value) Value {
	f.params[0].set(element)
	if len(f.params) > 1 {
		f.params[1].set(value.FromInt(f.index))
		f.index++
	}
	return f.body()
}

func (f *lambda) applyPair(first, second Value) Value {
	f.params[0].set(first)
	f.params[1].set(second)
	return f.body()
}
