package builtin

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf8"

	"corvid/query/internal/value"
)

// rqlClass has what RQL and Lucene need and C# lacks. No method faults on a value of another type.
var rqlClass = Class{Methods: map[string]Func{
	"Like": takes(2, 2, func(c *Context, args []Value) Value {
		return value.FromBool(args[0].Kind() == value.String && like(c.Casing, args[0].Text(), args[1].Text()))
	}),
	"Sum": unary(sumOfNumbers).orNull(),

	// The rest are sort keys.
	"Long": unary(func(v Value) Value {
		if v.Kind() != value.Number {
			return v
		}
		return value.ToInteger(v, value.ToZero)
	}),
	"String": takes(1, 1, func(c *Context, args []Value) Value {
		// The blank keeps a date's text from being ordered as a date.
		return c.text(args[0].AppendText(append(c.buffer[:0], ' ')))
	}),
	"Alphanumeric": takes(1, 1, alphanumeric),
	"Random":       takes(1, 2, shuffled).orNull(),
}}

// like matches a pattern of "*", "?" and characters, which a backslash may escape.
func like(casing value.Casing, text, pattern string) bool {
	// Only the latest star ever needs to take more, which keeps this from being exponential.
	var afterStar, unstarred string
	starred := false
	for text != "" {
		if rest, ok := strings.CutPrefix(pattern, "*"); ok {
			starred, afterStar, unstarred, pattern = true, rest, text, rest
			continue
		}
		wanted, restOfPattern := firstCharacter(strings.TrimPrefix(pattern, `\`))
		found, restOfText := firstCharacter(text)
		switch {
		case strings.HasPrefix(pattern, "?"), casing.CompareText(wanted, found) == 0:
			text, pattern = restOfText, restOfPattern
		case starred:
			_, unstarred = firstCharacter(unstarred)
			text, pattern = unstarred, afterStar
		default:
			return false
		}
	}
	return strings.Trim(pattern, "*") == ""
}

func firstCharacter(text string) (first, rest string) {
	_, size := utf8.DecodeRuneInString(text)
	return text[:size], text[size:]
}

func sumOfNumbers(v Value) Value {
	if v.Kind() == value.Number {
		return v
	}
	sum := value.FromInt(0)
	if v.Kind() == value.Array {
		cursor := v.Walk()
		for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
			sum = value.Add(sum, sumOfNumbers(item))
		}
	}
	return sum
}

// alphanumeric puts its length before each run of digits, so that the runs order by value.
func alphanumeric(c *Context, args []Value) Value {
	built := c.buffer[:0]
	for text := string(args[0].AppendText(nil)); text != ""; {
		rest := strings.TrimLeft(text, "0123456789")
		if len(rest) == len(text) {
			built, text = append(built, text[0]), text[1:]
			continue
		}
		digits := strings.TrimLeft(text[:len(text)-len(rest)], "0")
		built, text = fmt.Appendf(built, "%09d%s", len(digits), digits), rest
		c.Arena.Afford(len(built))
	}
	return c.text(built)
}

// shuffled hashes a row with a seed, so that the order does not depend on which worker saw the row.
func shuffled(c *Context, args []Value) Value {
	seed := c.Now
	if len(args) > 1 {
		seed = args[1]
	}
	c.buffer = seed.AppendText(c.buffer[:0])
	if d := args[0].Document(); d != nil && len(d.ID) > 0 {
		c.buffer = append(c.buffer, d.ID...)
	} else {
		c.buffer = args[0].AppendJSON(c.buffer, value.AppendBody)
	}
	hash := sha256.Sum256(c.buffer)
	return value.FromInt(int64(binary.BigEndian.Uint64(hash[:]) >> 8))
}
