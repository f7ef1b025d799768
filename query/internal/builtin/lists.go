package builtin

import "corvid/query/internal/value"

// listMethods need the whole of a sequence at once.
var listMethods = map[string]Func{
	"SequenceEqual": takes(1, 1, sequenceEqual).orNull(),
	"ContainsAny":   containing(true),
	"ContainsAll":   containing(false),
	"Chunk": takes(1, 1, func(c *Context, args []Value) Value {
		size, count, cursor := args[1].Int(), args[0].Len(), args[0].Walk()
		if size < 1 {
			value.Fail("expected a size of one or more, found %d", size)
		}
		chunks := c.Arena.Values((count + size - 1) / size)
		for i := range chunks {
			items := c.Arena.Values(min(size, count-i*size))
			for j := range items {
				items[j], _ = cursor.Next()
			}
			chunks[i] = value.FromList(items)
		}
		return value.FromList(chunks)
	}),
}

func sequenceEqual(c *Context, args []Value) Value {
	left, right := args[0].Walk(), args[1].Walk()
	for {
		a, moreLeft := left.Next()
		b, moreRight := right.Next()
		if !moreLeft || !moreRight || !c.Casing.Equal(a, b) {
			return value.FromBool(!moreLeft && !moreRight)
		}
	}
}

// containing stops at the first wanted value whose presence is the deciding one.
func containing(deciding bool) Func {
	return takes(1, Unlimited, func(c *Context, args []Value) Value {
		for wanted := range flattened(args[1:]) {
			if position(c.Casing, args[0], wanted) >= 0 == deciding {
				return value.FromBool(deciding)
			}
		}
		return value.FromBool(!deciding)
	}).orNull()
}
