package builtin

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"corvid/query/internal/value"
)

var comparisons = enumeration("Ordinal", "OrdinalIgnoreCase", "InvariantCulture", "InvariantCultureIgnoreCase",
	"CurrentCulture", "CurrentCultureIgnoreCase")

// CasingOf reads a StringComparison or a StringComparer.
func CasingOf(option Value) value.Casing {
	if !option.IsSymbol() {
		option.Mismatch("a StringComparison")
	}
	return value.Casing(strings.HasSuffix(option.Text(), "IgnoreCase"))
}

// casing reads an optional last argument.
func (c *Context) casing(options []Value) value.Casing {
	if len(options) == 0 {
		return c.Casing
	}
	return CasingOf(options[0])
}

var stringMethods = map[string]Func{
	"StartsWith": takes(1, 2, func(c *Context, args []Value) Value {
		return value.FromBool(c.casing(args[2:]).HasPrefix(args[0].Text(), args[1].Text()))
	}),
	"EndsWith": takes(1, 2, func(c *Context, args []Value) Value {
		return value.FromBool(c.casing(args[2:]).HasSuffix(args[0].Text(), args[1].Text()))
	}),
	"LastIndexOf":      takes(1, 2, lastIndexOf),
	"ToLower":          mapping(unicode.ToLower),
	"ToLowerInvariant": mapping(unicode.ToLower),
	"ToUpper":          mapping(unicode.ToUpper),
	"ToUpperInvariant": mapping(unicode.ToUpper),
	"Trim":             trimming(strings.TrimFunc),
	"TrimStart":        trimming(strings.TrimLeftFunc),
	"TrimEnd":          trimming(strings.TrimRightFunc),
	"PadLeft":          padding(true),
	"PadRight":         padding(false),
	"Replace":          takes(2, 2, replace),
	"Split":            takes(0, Unlimited, split),
	"Substring": takes(1, 2, func(_ *Context, args []Value) Value {
		_, middle, _ := cut(args)
		return value.FromText(middle)
	}),
	"Remove": takes(1, 2, func(c *Context, args []Value) Value {
		before, _, after := cut(args)
		return c.text(append(append(c.buffer[:0], before...), after...))
	}),
	"Insert": takes(2, 2, func(c *Context, args []Value) Value {
		before, after, _ := cut(args[:2])
		return c.text(append(append(append(c.buffer[:0], before...), args[2].Text()...), after...))
	}),
	"ToCharArray": takes(0, 0, func(c *Context, args []Value) Value {
		items, cursor := c.Arena.Values(utf8.RuneCountInString(args[0].Text())), args[0].Walk()
		for i := range items {
			items[i], _ = cursor.Next()
		}
		return value.FromList(items)
	}),
}

func mapping(convert func(rune) rune) Func {
	return takes(0, 1, func(c *Context, args []Value) Value {
		built := c.buffer[:0]
		for _, r := range args[0].Text() {
			built = utf8.AppendRune(built, convert(r))
		}
		return c.text(built)
	}).withOptions()
}

func trimming(trim func(string, func(rune) bool) string) Func {
	return takes(0, Unlimited, func(c *Context, args []Value) Value {
		if len(args) == 1 {
			return value.FromText(trim(args[0].Text(), unicode.IsSpace))
		}
		unwanted := c.join("", args[1:]).Text()
		return value.FromText(trim(args[0].Text(), func(r rune) bool { return strings.ContainsRune(unwanted, r) }))
	})
}

func padding(left bool) Func {
	return takes(1, 2, func(c *Context, args []Value) Value {
		text, fill := args[0].Text(), " "
		if len(args) > 2 {
			fill = string(character(args[2]))
		}
		missing := max(nonNegative(args[1])-utf8.RuneCountInString(text), 0)
		c.Arena.Charge(len(text) + min(missing, value.MaxScratchBytes+1)*len(fill))
		if left {
			return value.FromText(strings.Repeat(fill, missing) + text)
		}
		return value.FromText(text + strings.Repeat(fill, missing))
	})
}

func replace(c *Context, args []Value) Value {
	text, old, replacement := args[0].Text(), args[1].Text(), args[2].Text()
	if old == "" {
		value.Fail("the text to replace is empty")
	}
	for built := c.buffer[:0]; ; {
		before, after, found := strings.Cut(text, old)
		if built = append(built, before...); !found {
			return c.text(built)
		}
		built, text = append(built, replacement...), after
		c.Arena.Afford(len(built))
	}
}

// splitAt cuts text after some characters.
func splitAt(text string, count Value) (before, after string) {
	end := 0
	for range nonNegative(count) {
		_, size := utf8.DecodeRuneInString(text[end:])
		if size == 0 {
			value.Fail("the position or length %d reaches past the end of the string", count.Int())
		}
		end += size
	}
	return text[:end], text[end:]
}

// cut takes a string, a start and perhaps a length.
func cut(args []Value) (before, middle, after string) {
	before, middle = splitAt(args[0].Text(), args[1])
	if len(args) > 2 {
		middle, after = splitAt(middle, args[2])
	}
	return before, middle, after
}

func indexInText(c *Context, args []Value) Value {
	text, options, start := args[0].Text(), args[2:], 0
	if len(options) > 0 && options[0].Kind() == value.Number {
		_, text = splitAt(text, options[0])
		start, options = options[0].Int(), options[1:]
	}
	at := c.casing(options).Index(text, args[1].Text())
	if at < 0 {
		return value.FromInt(-1)
	}
	return value.FromInt(start + utf8.RuneCountInString(text[:at]))
}

func lastIndexOf(c *Context, args []Value) Value {
	text, part, casing := args[0].Text(), args[1].Text(), c.casing(args[2:])
	for at := len(text); at >= 0; at-- {
		if (at == len(text) || utf8.RuneStart(text[at])) && casing.HasPrefix(text[at:], part) {
			return value.FromInt(utf8.RuneCountInString(text[:at]))
		}
	}
	return value.FromInt(-1)
}

func split(c *Context, args []Value) Value {
	text, separators, option := args[0].Text(), args[1:], ""
	if last := len(separators) - 1; last >= 0 && separators[last].IsSymbol() {
		separators, option = separators[:last], separators[last].Text()
	}
	c.items = c.items[:0]
	keep := func(piece string) {
		if option == "TrimEntries" {
			piece = strings.TrimSpace(piece)
		}
		if piece != "" || option != "RemoveEmptyEntries" {
			c.Arena.Afford(len(c.items) * value.Size)
			c.items = append(c.items, value.FromText(piece))
		}
	}
	start := 0
	for at := range text {
		if n := separatorLength(text[at:], separators); n > 0 && at >= start {
			keep(text[start:at])
			start = at + n
		}
	}
	keep(text[start:])
	return c.Arena.List(c.items)
}

// separatorLength measures the separator that text starts with. Without any, blanks separate.
func separatorLength(text string, separators []Value) int {
	if r, size := utf8.DecodeRuneInString(text); len(separators) == 0 && unicode.IsSpace(r) {
		return size
	}
	for separator := range flattened(separators) {
		if s := separator.Text(); s != "" && strings.HasPrefix(text, s) {
			return len(s)
		}
	}
	return 0
}
