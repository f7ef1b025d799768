package builtin

import (
	"math"

	"corvid/query/internal/value"
)

var generalProperties = map[string]func(Value) Value{
	"Length":   length,
	"Count":    length,
	"HasValue": func(v Value) Value { return value.FromBool(!v.IsNull()) },
	"Value":    func(v Value) Value { return v },
	"Key": func(v Value) Value {
		if group := v.Group(); group != nil {
			return group.Key
		}
		return Value{}
	},
}

func length(v Value) Value {
	if kind := v.Kind(); kind == value.String || kind == value.Array {
		return value.FromInt(v.Len())
	}
	return Value{}
}

var generalMethods = map[string]Func{
	"ToString": takes(0, 2, toString).withOptions(),
	"Equals":   takes(1, 2, equals).orNull(),
	"Contains": takes(1, 2, contains).orNull(),
	"IndexOf":  takes(1, 3, indexOf),
	"CompareTo": takes(1, 1, func(c *Context, args []Value) Value {
		return value.FromInt(c.Casing.Order(args[0].SortKey(), args[1].SortKey()))
	}),
	"In": takes(1, Unlimited, func(c *Context, args []Value) Value {
		for _, candidate := range args[1:] {
			if c.Casing.Equal(args[0], candidate) || candidate.Kind() == value.Array && position(c.Casing, candidate, args[0]) >= 0 {
				return value.FromBool(true)
			}
		}
		return value.FromBool(false)
	}).orNull(),
	"ContainsKey": takes(1, 1, func(_ *Context, args []Value) Value {
		return value.FromBool(!args[0].FieldNamed(args[1].Text()).IsMissing())
	}),
	"GetValueOrDefault": takes(0, 1, func(_ *Context, args []Value) Value {
		switch {
		case !args[0].IsNull():
			return args[0]
		case len(args) > 1:
			return args[1]
		}
		return value.FromInt(0)
	}).orNull(),
}

func equals(c *Context, args []Value) Value {
	return value.FromBool(c.casing(args[2:]).Equal(args[0], args[1]))
}

func contains(c *Context, args []Value) Value {
	casing := c.casing(args[2:])
	if args[0].Kind() == value.String {
		return value.FromBool(!args[1].IsNull() && casing.Index(args[0].Text(), args[1].Text()) >= 0)
	}
	return value.FromBool(position(casing, args[0], args[1]) >= 0)
}

func indexOf(c *Context, args []Value) Value {
	if args[0].Kind() == value.String {
		return indexInText(c, args)
	}
	start, end := 0, math.MaxInt
	if len(args) > 2 {
		start = nonNegative(args[2])
	}
	if len(args) > 3 {
		end = start + nonNegative(args[3])
	}
	return value.FromInt(positionWithin(c.Casing, args[0], args[1], start, end))
}

func position(casing value.Casing, sequence, wanted Value) int {
	return positionWithin(casing, sequence, wanted, 0, math.MaxInt)
}

func positionWithin(casing value.Casing, sequence, wanted Value, start, end int) int {
	cursor := sequence.Walk()
	for i := range end {
		item, ok := cursor.Next()
		if !ok {
			break
		}
		if i >= start && casing.Equal(item, wanted) {
			return i
		}
	}
	return -1
}

var enumerableClass = Class{Methods: map[string]Func{
	"Empty":         takes(0, 0, func(*Context, []Value) Value { return value.FromList(nil) }),
	"SequenceEqual": takes(2, 2, sequenceEqual).orNull(),
	"Range": takes(2, 2, func(c *Context, args []Value) Value {
		items := c.Arena.Values(nonNegative(args[1]))
		for i := range items {
			items[i] = value.Add(args[0], value.FromInt(i))
		}
		return value.FromList(items)
	}),
	"Repeat": takes(2, 2, func(c *Context, args []Value) Value {
		items := c.Arena.Values(nonNegative(args[1]))
		for i := range items {
			items[i] = args[0]
		}
		return value.FromList(items)
	}).orNull(),
}}

func nonNegative(v Value) int {
	n := v.Int()
	if n < 0 {
		value.Fail("expected zero or more, found %d", n)
	}
	return n
}
