package eval

import (
	"fmt"
	"slices"

	"corvid/api"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// operand is a compiled expression.
type operand struct {
	eval  func() Value
	shape *shape
	// constant says that every evaluation gives the same value.
	constant bool
	// exact says that comparisons with it mind case.
	exact bool
	// collection is set when the expression names one.
	collection string
	// planned says that its elements are those of [Input.Parts].
	planned bool
}

func constantOf(v Value) operand { return operand{eval: func() Value { return v }, constant: true} }

// compiler makes the closures of one machine.
type compiler struct {
	m      *machine
	casing value.Casing
	scope  []*variable
	// subject is the variable whose fields bare names mean, if there is one.
	subject *variable
	// outermost is the least index in scope that was used; see [compiler.independent].
	outermost int
}

func newCompiler(m *machine, casing value.Casing) *compiler { return &compiler{m: m, casing: casing} }

func (c *compiler) fail(node syntax.Expr, format string, args ...any) {
	must(&api.SyntaxError{Position: c.m.program.position(node.Pos()), Message: fmt.Sprintf(format, args...)})
}

// expr compiles an expression whose value may be used in any way.
func (c *compiler) expr(node syntax.Expr) operand {
	compiled := c.opaque(node)
	compiled.shape.expose()
	return compiled
}

// opaque compiles an expression for a caller that accounts for any groups in its value.
func (c *compiler) opaque(node syntax.Expr) operand {
	c.m.poll()
	if node == c.m.program.input.Source {
		return c.planned(node)
	}
	switch node := node.(type) {
	case *syntax.Script:
		return c.script(node)
	case *syntax.Literal:
		return c.literal(node)
	case *syntax.Parameter:
		return c.parameter(node)
	case *syntax.Name:
		return c.name(node)
	case *syntax.Member:
		return c.member(node)
	case *syntax.Index:
		return c.index(node)
	case *syntax.Call:
		return c.call(node)
	case *syntax.Unary:
		return c.mapped(node, c.expr(node.Operand), builtin.Prefixes[node.Op])
	case *syntax.Binary:
		return c.binary(node)
	case *syntax.Conditional:
		return c.conditional(node)
	case *syntax.Cast:
		return c.cast(node)
	case *syntax.TypeTest:
		has := builtin.TypeNamed(node.Type).Has
		return c.mapped(node, c.expr(node.Operand), func(v Value) Value { return value.FromBool(has(v)) })
	case *syntax.Tuple:
		return c.tuple(node)
	case *syntax.Object:
		return c.object(node)
	case *syntax.Array:
		return c.array(node)
	case *syntax.New:
		return c.construction(node)
	}
	c.fail(node, "expected a value; a lambda can only be given to a method such as Where")
	return operand{}
}

func (c *compiler) exprs(nodes []syntax.Expr) []operand {
	operands := make([]operand, len(nodes))
	for i, node := range nodes {
		operands[i] = c.expr(node)
	}
	return operands
}

// derived returns an operand that depends on nothing but its inputs. If they are constant, it
// is evaluated at most once.
func (c *compiler) derived(eval func() Value, inputs ...operand) operand {
	result := operand{eval: eval, constant: !slices.ContainsFunc(inputs, func(o operand) bool { return !o.constant })}
	if result.constant {
		result.eval = c.once(eval)
	}
	return result
}

func (c *compiler) once(eval func() Value) func() Value {
	var result Value
	done := false
	return func() Value {
		if !done {
			result, done = eval(), true
			c.m.arena.Keep()
		}
		return result
	}
}

func (c *compiler) mapped(node syntax.Expr, input operand, convert func(Value) Value) operand {
	m, at, eval := c.m, node.Pos(), input.eval
	return c.derived(func() Value {
		v := eval()
		m.at = at
		return convert(v)
	}, input)
}

// condition compiles an expression that must be true, false or null.
func (c *compiler) condition(node syntax.Expr) (func() bool, operand) {
	compiled := c.expr(node)
	m, at, eval := c.m, node.Pos(), compiled.eval
	return func() bool {
		v := eval()
		m.at = at
		return v.Truth()
	}, compiled
}

// context returns the surroundings of a builtin that is given these operands.
func (c *compiler) context(inputs ...operand) *builtin.Context {
	context := &builtin.Context{Arena: &c.m.arena, Casing: c.casing, Now: value.FromTime(c.m.program.options.Now, true)}
	if slices.ContainsFunc(inputs, func(o operand) bool { return o.exact }) {
		context.Casing = value.ExactCase
	}
	return context
}
