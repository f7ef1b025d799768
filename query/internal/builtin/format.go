package builtin

import (
	"strconv"
	"strings"

	"corvid/query/internal/value"
)

func toString(c *Context, args []Value) Value {
	if len(args) == 1 || args[1].IsSymbol() {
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
		return appendNumber(dst, v, parseNumberLayout(layout))
	}
	if d, ok := v.AsDate(); ok {
		return appendDate(dst, d, layout)
	}
	return v.AppendText(dst)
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
		value.Fail("expected a number format such as F2, N0, D5 or 0.##, found %.20q", layout)
	}
	if letter == "D" {
		return numberLayout{digits: int(precision)}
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

var standardDateLayouts = map[string]string{
	"o": "yyyy-MM-ddTHH:mm:ss.fffffffK", "O": "yyyy-MM-ddTHH:mm:ss.fffffffK",
	"s": "yyyy-MM-ddTHH:mm:ss", "u": "yyyy-MM-dd HH:mm:ssZ", "d": "MM/dd/yyyy", "t": "HH:mm", "T": "HH:mm:ss",
}

// dateLayouts translates the parts of a .NET layout to Go's.
var dateLayouts = map[string]string{
	"yyyy": "2006", "yy": "06", "MMMM": "January", "MMM": "Jan", "MM": "01", "M": "1",
	"dddd": "Monday", "ddd": "Mon", "dd": "02", "d": "2", "HH": "15", "hh": "03", "h": "3",
	"mm": "04", "m": "4", "ss": "05", "s": "5", "tt": "PM", "zzz": "-07:00",
}

func appendDate(dst []byte, d Value, layout string) []byte {
	if standard, ok := standardDateLayouts[layout]; ok {
		layout = standard
	}
	t := d.Time()
	for layout != "" {
		length := 1
		for length < len(layout) && layout[length] == layout[0] {
			length++
		}
		part, rest := layout[:length], layout[length:]
		switch goLayout, known := dateLayouts[part]; {
		case known:
			dst = t.AppendFormat(dst, goLayout)
		case part == "H":
			dst = strconv.AppendInt(dst, int64(t.Hour()), 10)
		case part[0] == 'f':
			dst = append(dst, t.Format(".0000000")[1:1+min(length, 7)]...)
		case part == "K":
			if d.Zoned() {
				dst = append(dst, 'Z')
			}
		case part == "'":
			part, rest, _ = strings.Cut(rest, "'")
			dst = append(dst, part...)
		case part == `\` && rest != "":
			dst, rest = append(dst, rest[0]), rest[1:]
		default:
			dst = append(dst, part...)
		}
		layout = rest
	}
	return dst
}
