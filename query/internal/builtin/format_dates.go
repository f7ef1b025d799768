package builtin

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"corvid/query/internal/value"
)

var standardDateLayouts = map[string]string{
	"o": "yyyy-MM-ddTHH:mm:ss.fffffffK", "O": "yyyy-MM-ddTHH:mm:ss.fffffffK",
	"s": "yyyy-MM-ddTHH:mm:ss", "u": "yyyy-MM-dd HH:mm:ssZ", "d": "MM/dd/yyyy", "t": "HH:mm", "T": "HH:mm:ss",
	"D": "dddd, dd MMMM yyyy", "f": "dddd, dd MMMM yyyy HH:mm", "F": "dddd, dd MMMM yyyy HH:mm:ss",
	"g": "MM/dd/yyyy HH:mm", "G": "MM/dd/yyyy HH:mm:ss", "m": "MMMM dd", "M": "MMMM dd", "y": "yyyy MMMM", "Y": "yyyy MMMM",
	"r": "ddd, dd MMM yyyy HH:mm:ss 'GMT'", "R": "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
}

// layoutParts yields the runs of one character in a layout, and whether each is quoted text.
func layoutParts(layout string) iter.Seq2[string, bool] {
	return func(yield func(part string, quoted bool) bool) {
		for layout != "" {
			first, rest := layout[:1], layout[1:]
			part, quoted := "", true
			switch {
			case first == "'" || first == `"`:
				part, rest, _ = strings.Cut(rest, first)
			case first == `\` && rest != "":
				part, rest = rest[:1], rest[1:]
			case first == "%" && rest != "": // keeps a lone letter from naming a standard layout
				part, rest, quoted = rest[:1], rest[1:], false
			default:
				length := 1
				for length < len(layout) && layout[length] == layout[0] {
					length++
				}
				part, rest, quoted = layout[:length], layout[length:], false
			}
			if layout = rest; !yield(part, quoted) {
				return
			}
		}
	}
}

func dateParts(layout string) iter.Seq2[string, bool] {
	if standard, ok := standardDateLayouts[layout]; ok {
		layout = standard
	}
	return layoutParts(layout)
}

func appendDate(dst []byte, d Value, layout string) []byte {
	for part, quoted := range dateParts(layout) {
		if quoted {
			dst = append(dst, part...)
		} else {
			dst = appendDatePart(dst, d, part)
		}
	}
	return dst
}

func appendDatePart(dst []byte, d Value, part string) []byte {
	t, letter, count := d.Time(), part[0], len(part)
	twoDigits := func(n int) []byte { return appendPadded(dst, n, min(count, 2)) }
	switch {
	case letter == 'y' && count > 2:
		return appendPadded(dst, t.Year(), count)
	case letter == 'y':
		return twoDigits(t.Year() % 100)
	case letter == 'M' && count > 2:
		return append(dst, abbreviated(t.Month().String(), count)...)
	case letter == 'M':
		return twoDigits(int(t.Month()))
	case letter == 'd' && count > 2:
		return append(dst, abbreviated(t.Weekday().String(), count)...)
	case letter == 'd':
		return twoDigits(t.Day())
	case letter == 'H':
		return twoDigits(t.Hour())
	case letter == 'h':
		return twoDigits((t.Hour()+11)%12 + 1)
	case letter == 'm':
		return twoDigits(t.Minute())
	case letter == 's':
		return twoDigits(t.Second())
	case letter == 'f' || letter == 'F':
		return appendFraction(dst, d.Ticks(), part)
	case letter == 't':
		return append(dst, halvesOfDay[t.Hour()/12][:min(count, 2)]...)
	case letter == 'z':
		return append(dst, [...]string{"+0", "+00", "+00:00"}[min(count, 3)-1]...)
	case letter != 'K':
		return append(dst, part...)
	case d.Zoned():
		return append(dst, 'Z')
	}
	return dst
}

var halvesOfDay = []string{"AM", "PM"}

// abbreviated cuts the name of a month or a day where the layout has three letters for it.
func abbreviated(name string, letters int) string {
	if letters == 3 {
		return name[:3]
	}
	return name
}

func appendPadded(dst []byte, n, digits int) []byte {
	start := len(dst)
	for dst = strconv.AppendInt(dst, int64(n), 10); len(dst)-start < digits; {
		dst = slices.Insert(dst, start, '0')
	}
	return dst
}

const fractionDigits = 7

// appendFraction writes the part of a second. F drops the zeros at its end, and with the last digit the point too.
func appendFraction(dst []byte, ticks int64, part string) []byte {
	digits := appendPadded(nil, int(ticks%value.TicksPerSecond), fractionDigits)[:min(len(part), fractionDigits)]
	if part[0] == 'F' {
		if digits = bytes.TrimRight(digits, "0"); len(digits) == 0 {
			return bytes.TrimSuffix(dst, []byte("."))
		}
	}
	return append(dst, digits...)
}

func appendSpan(dst []byte, s Value, layout string) []byte {
	ticks := max(s.Ticks(), -s.Ticks())
	amounts := map[byte]int64{
		'd': ticks / value.TicksPerDay, 'h': ticks / value.TicksPerHour % 24,
		'm': ticks / value.TicksPerMinute % 60, 's': ticks / value.TicksPerSecond % 60,
	}
	for part, quoted := range layoutParts(layout) {
		if quoted {
			dst = append(dst, part...)
		} else if amount, known := amounts[part[0]]; known {
			dst = fmt.Appendf(dst, "%0*d", len(part), amount)
		} else if part[0] == 'f' || part[0] == 'F' {
			dst = appendFraction(dst, ticks, part)
		} else {
			dst = append(dst, part...)
		}
	}
	return dst
}

func formatting(layout string) Func {
	return takes(0, 0, func(c *Context, args []Value) Value { return c.text(appendDate(c.buffer[:0], date(args[0]), layout)) })
}
