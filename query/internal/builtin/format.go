package builtin

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"corvid/query/internal/value"
)

func toString(c *Context, args []Value) Value {
	if len(args) == 1 || args[1].IsSymbol() || args[1].IsNull() {
		return c.text(args[0].AppendText(c.buffer[:0]))
	}
	return c.text(appendFormatted(c.buffer[:0], args[0], args[1].Text()))
}

// appendFormatted follows .NET's format strings in the invariant culture.
func appendFormatted(dst []byte, v Value, layout string) []byte {
	if layout == "" {
		return v.AppendText(dst)
	}
	if v.Kind() == value.Number {
		return appendFormattedNumber(dst, v, layout)
	}
	if s, ok := v.AsSpan(); ok && len(layout) > 1 {
		return appendSpan(dst, s, layout)
	}
	if d, ok := v.AsDate(); ok {
		return appendDate(dst, d, layout)
	}
	return v.AppendText(dst)
}

// format fills the holes of a string, such as {0}, {0:F2} and {0,-10}, which pads.
func format(c *Context, args []Value) Value {
	if len(args) > 1 && (args[0].IsSymbol() || args[0].IsNull()) {
		args = args[1:] // past the culture
	}
	text, values := args[0].Text(), args[1:]
	if len(values) == 1 && values[0].Kind() == value.Array {
		c.items = slices.AppendSeq(c.items[:0], flattened(values))
		values = c.items
	}
	built := c.buffer[:0]
	for text != "" {
		switch {
		case strings.HasPrefix(text, "{{"), strings.HasPrefix(text, "}}"):
			built, text = append(built, text[0]), text[2:]
		case text[0] == '{':
			hole, rest, closed := strings.Cut(text[1:], "}")
			place, layout, _ := strings.Cut(hole, ":")
			digits, alignment, _ := strings.Cut(place, ",")
			n, err := strconv.Atoi(digits)
			width, widthErr := strconv.ParseInt(cmp.Or(strings.TrimSpace(alignment), "0"), 10, 16)
			if !closed || err != nil || widthErr != nil || n < 0 || n >= len(values) {
				value.Fail("expected the number of an argument in {%.20s}", hole)
			}
			built, text = padded(appendFormatted(built, values[n], layout), len(built), int(width)), rest
			c.Arena.Afford(len(built))
		default:
			built, text = append(built, text[0]), text[1:]
		}
	}
	return c.text(built)
}

// padded widens what follows start with blanks: before it, or for a negative width after it.
func padded(text []byte, start, width int) []byte {
	blanks := []byte(strings.Repeat(" ", max(max(width, -width)-utf8.RuneCount(text[start:]), 0)))
	if width < 0 {
		return append(text, blanks...)
	}
	return slices.Insert(text, start, blanks...)
}

func appendFormattedNumber(dst []byte, v Value, layout string) []byte {
	switch letter, precision := layout[0], layout[1:]; letter {
	case 'P', 'p':
		return append(appendNumber(dst, value.Multiply(v, value.FromInt(100)), parseNumberLayout("N"+precision)), " %"...)
	case 'X', 'x':
		if digits, err := strconv.ParseUint(cmp.Or(precision, "0"), 10, 8); err == nil {
			return fmt.Appendf(dst, "%0*"+layout[:1], int(digits), uint64(v.Int64()))
		}
	case 'G', 'g', 'R', 'r':
		if precision == "" {
			return v.AppendText(dst)
		}
	}
	return appendNumber(dst, v, parseNumberLayout(layout))
}

type numberLayout struct {
	// digits is the least number before the point; the places are those after it.
	digits, leastPlaces, mostPlaces int
	grouped                         bool
}

func parseNumberLayout(layout string) numberLayout {
	if strings.Trim(layout, "0#,.") == "" {
		whole, fraction, _ := strings.Cut(layout, ".")
		return numberLayout{strings.Count(whole, "0"), strings.Count(fraction, "0"), len(fraction), strings.Contains(whole, ",")}
	}
	letter, precision := strings.ToUpper(layout[:1]), uint64(2)
	var err error
	if len(layout) > 1 {
		precision, err = strconv.ParseUint(layout[1:], 10, 8)
	} else if letter == "D" {
		precision = 1
	}
	if err != nil || !strings.ContainsAny(letter, "DFN") {
		value.Fail("expected a number format such as F2, N0, D5, P1, X or 0.##, found %.20q", layout)
	}
	if letter == "D" {
		return numberLayout{digits: max(int(precision), 1)}
	}
	return numberLayout{1, int(precision), int(precision), letter == "N"}
}

func appendNumber(dst []byte, v Value, layout numberLayout) []byte {
	rounded := value.Add(value.Round(v, layout.mostPlaces, value.AwayFromZero), value.FromInt(0))
	text, negative := strings.CutPrefix(string(rounded.AppendText(nil)), "-")
	if negative {
		dst = append(dst, '-')
	}
	whole, fraction, _ := strings.Cut(text, ".")
	if whole == "0" {
		whole = "" // "#.##" gives ".5"
	}
	whole = strings.Repeat("0", max(layout.digits-len(whole), 0)) + whole
	for i := range len(whole) {
		if layout.grouped && i > 0 && (len(whole)-i)%3 == 0 {
			dst = append(dst, ',')
		}
		dst = append(dst, whole[i])
	}
	fraction = strings.TrimRight(fraction, "0")
	if fraction += strings.Repeat("0", max(layout.leastPlaces-len(fraction), 0)); fraction != "" {
		dst = append(append(dst, '.'), fraction...)
	}
	return dst
}
