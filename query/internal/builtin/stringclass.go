package builtin

import (
	"iter"
	"regexp"
	"strconv"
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

// format fills the {0} and {0:format} holes of its first argument.
func format(c *Context, args []Value) Value {
	built := c.buffer[:0]
	for text := args[0].Text(); text != ""; {
		switch {
		case strings.HasPrefix(text, "{{"), strings.HasPrefix(text, "}}"):
			built, text = append(built, text[0]), text[2:]
		case text[0] == '{':
			hole, rest, closed := strings.Cut(text[1:], "}")
			digits, layout, _ := strings.Cut(hole, ":")
			n, err := strconv.Atoi(digits)
			if !closed || err != nil || n < 0 || n >= len(args)-1 {
				value.Fail("expected the number of an argument in {%.20s}", hole)
			}
			built, text = appendFormatted(built, args[n+1], layout), rest
			c.Arena.Afford(len(built))
		default:
			built, text = append(built, text[0]), text[1:]
		}
	}
	return c.text(built)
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

var regexClass = Class{Methods: map[string]Func{
	"IsMatch": takes(2, 3, func(c *Context, args []Value) Value {
		flags := "(?-i)"
		if len(args) > 2 && CasingOf(args[2]) == value.IgnoreCase {
			flags = "(?i)"
		}
		c.buffer = append(append(c.buffer[:0], flags...), args[1].Text()...)
		if c.pattern == nil || c.pattern.String() != string(c.buffer) {
			pattern, err := regexp.Compile(string(c.buffer))
			if err != nil {
				value.Fail("%s", strings.Replace(err.Error(), flags, "", 1))
			}
			c.pattern = pattern
		}
		return value.FromBool(c.pattern.MatchString(args[0].Text()))
	}),
}}
