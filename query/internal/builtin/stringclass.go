package builtin

import (
	"encoding/hex"
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/query/internal/value"
)

var stringClass = Class{
	Constants: map[string]func(*Context) Value{"Empty": constant(value.FromText(""))},
	Methods: map[string]Func{
		"IsNullOrEmpty": unary(func(v Value) Value { return value.FromBool(v.IsNull() || v.Text() == "") }).orNull(),
		"IsNullOrWhiteSpace": unary(func(v Value) Value {
			return value.FromBool(v.IsNull() || strings.TrimSpace(v.Text()) == "")
		}).orNull(),
		"Concat": takes(1, Unlimited, func(c *Context, args []Value) Value { return c.join("", args) }).orNull(),
		"Join":   takes(2, Unlimited, func(c *Context, args []Value) Value { return c.join(args[0].Text(), args[1:]) }).orNull(),
		"Format": takes(1, Unlimited, format).orNull(),
		"Equals": takes(2, 3, equals).orNull(),
		"Compare": takes(2, 3, func(c *Context, args []Value) Value {
			if len(args) > 2 && args[2].Kind() == value.Bool {
				return value.FromInt(value.Casing(args[2].Truth()).Order(args[0], args[1]))
			}
			return value.FromInt(c.casing(args[2:]).Order(args[0], args[1]))
		}).orNull(),
		"CompareOrdinal": takes(2, 2, func(_ *Context, args []Value) Value {
			return value.FromInt(value.ExactCase.Order(args[0], args[1]))
		}).orNull(),
	},
}

// flattened yields the arguments, and for an array its elements, as C#'s params does.
func flattened(args []Value) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for _, arg := range args {
			if arg.Kind() != value.Array {
				if !yield(arg) {
					return
				}
				continue
			}
			cursor := arg.Walk()
			for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
				if !yield(item) {
					return
				}
			}
		}
	}
}

func (c *Context) join(separator string, args []Value) Value {
	built, before := c.buffer[:0], ""
	for item := range flattened(args) {
		built, before = item.AppendText(append(built, before...)), separator
	}
	return c.text(built)
}

// newString is new string(characters) and new string(character, count).
func newString(c *Context, args []Value) Value {
	if len(args) == 1 {
		return c.join("", args)
	}
	text, count := args[0].Text(), nonNegative(args[1])
	c.Arena.Charge(len(text) * count)
	return value.FromText(strings.Repeat(text, count))
}

var guidClass = Class{
	Constants: map[string]func(*Context) Value{"Empty": constant(value.FromText("00000000-0000-0000-0000-000000000000"))},
	Methods:   map[string]Func{"Parse": takes(1, 1, parseGUID)},
}

func parseGUID(c *Context, args []Value) Value {
	id, err := hex.DecodeString(strings.ReplaceAll(strings.Trim(args[0].Text(), "{}() "), "-", ""))
	if err != nil || len(id) != 16 {
		args[0].Mismatch("a GUID")
	}
	return c.text(fmt.Appendf(c.buffer[:0], "%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:]))
}

func character(v Value) rune {
	r, size := utf8.DecodeRuneInString(v.Text())
	if size == 0 || size != len(v.Text()) {
		v.Mismatch("one character")
	}
	return r
}

func characterTest(test func(rune) bool) Func {
	return unary(func(v Value) Value { return value.FromBool(test(character(v))) })
}

var charClass = Class{Methods: map[string]Func{
	"IsDigit":         characterTest(unicode.IsDigit),
	"IsLetter":        characterTest(unicode.IsLetter),
	"IsLetterOrDigit": characterTest(func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }),
	"IsLower":         characterTest(unicode.IsLower),
	"IsUpper":         characterTest(unicode.IsUpper),
	"IsPunctuation":   characterTest(unicode.IsPunct),
	"IsWhiteSpace":    characterTest(unicode.IsSpace),
	"ToLower":         takes(1, 1, mapping(unicode.ToLower).Call),
	"ToUpper":         takes(1, 1, mapping(unicode.ToUpper).Call),
}}
