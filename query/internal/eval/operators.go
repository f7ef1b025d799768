package eval

import (
	"corvid/internal/jsondoc"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

func (c *compiler) literal(node *syntax.Literal) operand {
	switch node.Kind {
	case syntax.Null:
		return constantOf(Value{})
	case syntax.True, syntax.False:
		return constantOf(value.FromBool(node.Kind == syntax.True))
	case syntax.String:
		return constantOf(value.FromText(node.Text))
	default:
		n, ok := value.ParseNumber(node.Text)
		if !ok {
			c.fail(node, "the number is too long or too large")
		}
		if node.Kind == syntax.Real {
			n = n.Fractional()
		}
		return constantOf(n)
	}
}

func (c *compiler) parameter(node *syntax.Parameter) operand {
	p := c.m.program
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if v, ok := p.parameters[node.Name]; ok {
		return constantOf(v)
	}
	if p.options.Purpose == Checking {
		return constantOf(Value{})
	}
	raw, ok := p.options.Parameters[node.Name]
	if !ok {
		c.fail(node, "the parameter $%s has no value%s", node.Name, suggestKey(node.Name, p.options.Parameters))
	}
	compact, err := jsondoc.Normalize(raw)
	if err != nil {
		c.fail(node, "the parameter $%s is not JSON: %v", node.Name, err)
	}
	p.parameters[node.Name] = value.FromJSON(compact)
	return constantOf(p.parameters[node.Name])
}

func (c *compiler) binary(node *syntax.Binary) operand {
	switch node.Op {
	case "&&", "||":
		return c.logical(node)
	case "??":
		return c.coalescing(node)
	}
	a, b := c.expr(node.Left), c.expr(node.Right)
	m, at, left, right := c.m, node.Pos(), a.eval, b.eval
	operator, context := builtin.Operators[node.Op], c.context(a, b)
	if literal, _ := node.Left.(*syntax.Literal); node.Op == "/" && literal != nil && literal.Kind == syntax.Integer && m.program.options.Purpose == Indexing {
		// C# converts the null of RavenDB's maps to the int that such a division needs.
		right = func() Value {
			if divisor := b.eval(); !divisor.IsNull() {
				return divisor
			}
			return value.FromInt(0)
		}
	}
	return c.derived(func() Value {
		x, y := left(), right()
		m.at = at
		return operator(context, x, y)
	}, a, b)
}

func (c *compiler) logical(node *syntax.Binary) operand {
	left, a := c.condition(node.Left)
	right, b := c.condition(node.Right)
	if node.Op == "&&" {
		return c.derived(func() Value { return value.FromBool(left() && right()) }, a, b)
	}
	return c.derived(func() Value { return value.FromBool(left() || right()) }, a, b)
}

func (c *compiler) coalescing(node *syntax.Binary) operand {
	first, fallback := c.expr(node.Left), c.expr(node.Right)
	return c.derived(func() Value {
		if v := first.eval(); !v.IsNull() {
			return v
		}
		return fallback.eval()
	}, first, fallback)
}

func (c *compiler) conditional(node *syntax.Conditional) operand {
	holds, test := c.condition(node.If)
	then, otherwise := c.expr(node.Then), c.expr(node.Else)
	return c.derived(func() Value {
		if holds() {
			return then.eval()
		}
		return otherwise.eval()
	}, test, then, otherwise)
}

func (c *compiler) cast(node *syntax.Cast) operand {
	input := c.expr(node.Operand)
	result := c.mapped(node, input, builtin.TypeNamed(node.Type).Cast)
	result.shape = input.shape
	return result
}

// built evaluates operands into the arena and wraps them.
func (c *compiler) built(node syntax.Expr, wrap func([]Value) Value, items []operand) operand {
	m, at := c.m, node.Pos()
	return c.derived(func() Value {
		m.at = at
		values := m.arena.Values(len(items))
		for i := range items {
			values[i] = items[i].eval()
		}
		m.at = at
		return wrap(values)
	}, items...)
}

func (c *compiler) array(node *syntax.Array) operand {
	return c.built(node, value.FromList, c.exprs(node.Items))
}

func (c *compiler) tuple(node *syntax.Tuple) operand {
	items, parts := make([]operand, len(node.Items)), make([]*shape, len(node.Items))
	for i, item := range node.Items {
		items[i] = c.opaque(item)
		parts[i] = items[i].shape
	}
	result := c.built(node, value.FromList, items)
	result.shape = &shape{parts: parts}
	return result
}

func (c *compiler) object(node *syntax.Object) operand {
	var pairs []operand
	fields := map[string]*shape{}
	for _, field := range node.Fields {
		compiled := c.expr(field.Value)
		pairs, fields[field.Name] = append(pairs, constantOf(value.FromText(field.Name)), compiled), compiled.shape
	}
	result := c.built(node, value.FromFields, pairs)
	result.shape = &shape{fields: fields}
	return result
}
