package builtin

import "corvid/query/internal/value"

// Operator is an infix operator that evaluates both of its operands.
type Operator func(c *Context, a, b Value) Value

// Operators has the infix operators other than &&, || and ??.
var Operators = map[string]Operator{
	"==": func(c *Context, a, b Value) Value { return value.FromBool(c.Casing.Equal(a, b)) },
	"!=": func(c *Context, a, b Value) Value { return value.FromBool(!c.Casing.Equal(a, b)) },
	"<":  ordering(-1, -1),
	"<=": ordering(-1, 0),
	">=": ordering(0, 1),
	">":  ordering(1, 1),
	"+":  add,
	"-":  nullable(subtract),
	"*":  nullable(value.Multiply),
	"/":  nullable(value.Divide),
	"%":  nullable(value.Remainder),
	"&":  logicalOrBitwise(func(a, b int64) int64 { return a & b }),
	"|":  logicalOrBitwise(func(a, b int64) int64 { return a | b }),
	"^":  logicalOrBitwise(func(a, b int64) int64 { return a ^ b }),
	"<<": nullable(func(a, b Value) Value { return value.FromInt(a.Int64() << (b.Int64() & 63)) }),
	">>": nullable(func(a, b Value) Value { return value.FromInt(a.Int64() >> (b.Int64() & 63)) }),
}

// Prefixes has the prefix operators.
var Prefixes = map[string]func(Value) Value{
	"!": func(v Value) Value { return value.FromBool(!v.Truth()) },
	"+": unlessNull(func(v Value) Value { return value.Add(v, value.FromInt(0)) }),
	"~": unlessNull(func(v Value) Value { return value.FromInt(^v.Int64()) }),
	"-": unlessNull(func(v Value) Value {
		if v.Kind() == value.Span {
			return value.FromSpan(-v.Ticks())
		}
		return value.Negate(v)
	}),
}

func unlessNull(convert func(Value) Value) func(Value) Value {
	return func(v Value) Value {
		if v.IsNull() {
			return v
		}
		return convert(v)
	}
}

// ordering holds when the order of its operands is one of two.
func ordering(one, other int) Operator {
	return func(c *Context, a, b Value) Value {
		order, ok := c.Casing.Compare(a, b)
		return value.FromBool(ok && (order == one || order == other))
	}
}

func nullable(compute func(a, b Value) Value) Operator {
	return func(_ *Context, a, b Value) Value {
		if a.IsNull() || b.IsNull() {
			return Value{}
		}
		return compute(a, b)
	}
}

func logicalOrBitwise(combine func(a, b int64) int64) Operator {
	numbers := nullable(func(a, b Value) Value { return value.FromInt(combine(a.Int64(), b.Int64())) })
	bit := func(v Value) int64 {
		if v.Truth() {
			return 1
		}
		return 0
	}
	return func(c *Context, a, b Value) Value {
		if a.Kind() == value.Number || b.Kind() == value.Number {
			return numbers(c, a, b)
		}
		return value.FromBool(combine(bit(a), bit(b)) != 0)
	}
}

func add(c *Context, a, b Value) Value {
	if a.Kind() == value.Number && b.Kind() == value.Number {
		return value.Add(a, b)
	}
	if b.Kind() == value.Span {
		if date, ok := a.AsDate(); ok {
			return shift(date, b.Ticks())
		}
		if span, ok := a.AsSpan(); ok {
			return shift(span, b.Ticks())
		}
	}
	switch {
	case a.Kind() == value.String || b.Kind() == value.String:
		return c.text(b.AppendText(a.AppendText(c.buffer[:0])))
	case a.IsNull() || b.IsNull():
		return Value{}
	}
	value.Fail("cannot add %s to %s", b.Kind(), a.Kind())
	return Value{}
}

func subtract(a, b Value) Value {
	if a.Kind() == value.Number || b.Kind() == value.Number {
		return value.Subtract(a, b)
	}
	if start, ok := b.AsDate(); ok {
		return value.FromSpan(date(a).Ticks() - start.Ticks())
	}
	return shift(dateOrSpan(a), -span(b).Ticks())
}
