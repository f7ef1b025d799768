package eval

import (
	"fmt"
	"maps"
	"slices"

	"corvid/internal/nearest"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

func (c *compiler) call(node *syntax.Call) operand {
	if node.Target == nil {
		return c.function(node)
	}
	if rewritten := c.legacyCall(node); rewritten != nil {
		return c.opaque(rewritten)
	}
	if source, calls := c.unwind(node); len(calls) > 0 {
		return c.sequence(node, source, calls)
	}
	if class, ok := c.class(node.Target, node.Name); ok {
		method, ok := class.Methods[node.Name]
		if !ok {
			c.fail(node, "%s has no method %q%s", c.freeName(node.Target), node.Name, suggestKey(node.Name, class.Methods))
		}
		c.checkArguments(node, len(node.Args), method.Min, method.Max)
		return c.invoke(node, method, c.exprs(node.Args))
	}
	return c.method(node, c.expr(node.Target))
}

func (c *compiler) method(node *syntax.Call, receiver operand) operand {
	method, ok := builtin.Methods[node.Name]
	if !ok {
		if name := c.freeName(node.Target); receiver.collection != "" && !c.m.program.hasCollection(name) {
			if hint := suggestKey(name, builtin.Classes); hint != "" {
				c.fail(node.Target, "unknown name %q%s", name, hint)
			}
		}
		if builtin.Properties[node.Name] != nil {
			c.fail(node, "%s is a property; leave out the parentheses", node.Name)
		}
		names := slices.AppendSeq(slices.Collect(maps.Keys(builtin.Methods)), maps.Keys(sequenceMethods))
		c.fail(node, "unknown method %q%s", node.Name, nearest.Hint(node.Name, names))
	}
	c.checkArguments(node, len(node.Args), method.Min, method.Max)
	return c.invoke(node, method, append([]operand{receiver}, c.exprs(node.Args)...))
}

func (c *compiler) construction(node *syntax.New) operand {
	constructor, ok := builtin.Constructors[node.Type]
	if !ok {
		c.fail(node, "unknown type %q%s", node.Type, suggestKey(node.Type, builtin.Constructors))
	}
	c.checkArguments(&syntax.Call{At: node.At, Name: node.Type}, len(node.Args), constructor.Min, constructor.Max)
	return c.invoke(node, constructor, c.exprs(node.Args))
}

func (c *compiler) invoke(node syntax.Expr, f builtin.Func, inputs []operand) operand {
	m, at, context, args := c.m, node.Pos(), c.context(inputs...), make([]Value, len(inputs))
	return c.derived(func() Value {
		for i := range inputs {
			if args[i] = inputs[i].eval(); args[i].IsNull() && !f.TakesNull {
				return Value{}
			}
		}
		m.at = at
		return f.Call(context, args)
	}, inputs...)
}

func (c *compiler) checkArguments(node *syntax.Call, given, least, most int) {
	if given < least || given > most {
		c.fail(node, "%s takes %s, not %d", node.Name, countOf(least, most, "argument"), given)
	}
}

func countOf(least, most int, noun string) string {
	switch {
	case least == 1 && most == 1:
		return "1 " + noun
	case least == most:
		return fmt.Sprintf("%d %ss", least, noun)
	case most == builtin.Unlimited:
		return fmt.Sprintf("%d or more %ss", least, noun)
	case most == least+1:
		return fmt.Sprintf("%d or %d %ss", least, most, noun)
	}
	return fmt.Sprintf("%d to %d %ss", least, most, noun)
}

// knownText returns the string that a literal or a parameter is.
func (c *compiler) knownText(node syntax.Expr) (string, bool) {
	switch node.(type) {
	case *syntax.Literal, *syntax.Parameter:
		if v := c.expr(node).eval(); v.Kind() == value.String {
			return v.Text(), true
		}
	}
	return "", false
}
