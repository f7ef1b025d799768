package builtin

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"

	"corvid/query/internal/value"
)

var standardDateLayouts = map[string]string{
	"o": "yyyy-MM-ddTHH:mm:ss.fffffffK", "O": "yyyy-MM-ddTHH:mm:ss.fffffffK",
	"s": "yyyy-MM-ddTHH:mm:ss", "u": "yyyy-MM-dd HH:mm:ssZ", "d": "MM/dd/yyyy", "t": "HH:mm", "T": "HH:mm:ss",
	"D": "dddd, dd MMMM yyyy", "f": "dddd, dd MMMM yyyy HH:mm", "F": "dddd, dd MMMM yyyy HH:mm:ss",
	"g": "MM/dd/yyyy HH:mm", "G": "MM/dd/yyyy HH:mm:ss", "m": "MMMM dd", "M": "MMMM dd", "y": "yyyy MMMM", "Y": "yyyy MMMM",
	"r": "ddd, dd MMM yyyy HH:mm:ss 'GMT'", "R": "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
}

// dateLayouts translates the parts of a .NET layout to Go's.
var dateLayouts = map[string]string{
	"yyyy": "2006", "yy": "06", "MMMM": "January", "MMM": "Jan", "MM": "01", "M": "1",
	"dddd": "Monday", "ddd": "Mon", "dd": "02", "d": "2", "HH": "15", "hh": "03", "h": "3",
	"mm": "04", "m": "4", "ss": "05", "s": "5", "tt": "PM", "zzz": "-07:00",
}

// layoutParts yields the runs of one character in a layout, and whether each is quoted text.
func layoutParts(layout string) iter.Seq2[string, bool] {
	return func(yield func(part string, quoted bool) bool) {
		for layout != "" {
			length := 1
			for length < len(layout) && layout[length] == layout[0] {
				length++
			}
			part, rest, quoted := layout[:length], layout[length:], true
			switch {
			case part == "'":
				part, rest, _ = strings.Cut(rest, "'")
			case part == `\` && rest != "":
				part, rest = rest[:1], rest[1:]
			default:
				quoted = false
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
	t := d.Time()
	for part, quoted := range dateParts(layout) {
		switch goLayout, known := dateLayouts[part]; {
		case quoted:
			dst = append(dst, part...)
		case known:
			dst = t.AppendFormat(dst, goLayout)
		case part == "H":
			dst = strconv.AppendInt(dst, int64(t.Hour()), 10)
		case part[0] == 'f':
			dst = append(dst, t.Format(".0000000")[1:1+min(len(part), 7)]...)
		case part != "K":
			dst = append(dst, part...)
		case d.Zoned():
			dst = append(dst, 'Z')
		}
	}
	return dst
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
		} else if part[0] == 'f' {
			dst = append(dst, fmt.Sprintf("%07d", ticks%value.TicksPerSecond)[:min(len(part), 7)]...)
		} else {
			dst = append(dst, part...)
		}
	}
	return dst
}

func formatting(layout string) Func {
	return takes(0, 0, func(c *Context, args []Value) Value { return c.text(appendDate(c.buffer[:0], date(args[0]), layout)) })
}

// invariantLayouts are what Parse reads beside ISO 8601.
var invariantLayouts = []string{
	"M/d/yyyy", "M/d/yyyy H:mm", "M/d/yyyy H:mm:ss", "M/d/yyyy h:mm tt", "M/d/yyyy h:mm:ss tt", "yyyy/M/d", "yyyy/M/d H:mm:ss",
	"MMMM d, yyyy", "MMM d, yyyy", "d MMMM yyyy", "d MMM yyyy", "r",
}

func parseDate(v Value) Value {
	if _, ok := v.AsDate(); !ok && v.Kind() == value.String {
		for _, layout := range invariantLayouts {
			if d, ok := readDate(strings.TrimSpace(v.Text()), layout); ok {
				return d
			}
		}
	}
	return date(v)
}

// parseExact takes one layout or an array of them.
func parseExact(_ *Context, args []Value) Value {
	if args[0].IsNull() {
		return Value{}
	}
	for layout := range flattened(args[1:2]) {
		if d, ok := readDate(args[0].Text(), layout.Text()); ok {
			return d
		}
	}
	args[0].Mismatch(fmt.Sprintf("a date in the form %.40s", args[1].AppendText(nil)))
	return Value{}
}

func readDate(text, layout string) (Value, bool) {
	if layout == "o" || layout == "O" {
		return value.FromText(text).AsDate()
	}
	var goLayout strings.Builder
	zoned := false
	for part, quoted := range dateParts(layout) {
		switch translated, known := dateLayouts[part]; {
		case quoted:
		case part == "K", part == "zzz":
			part, zoned = "Z07:00", true
		case known:
			part = translated
		case part == "H":
			part = "15"
		case part[0] == 'f':
			part = strings.Repeat("0", len(part))
		}
		goLayout.WriteString(part)
	}
	t, err := time.Parse(goLayout.String(), text)
	if err != nil {
		return Value{}, false
	}
	if t.Year() == 0 {
		// The layout has only a time of day.
		t = t.AddDate(1, 0, 0)
	}
	return value.FromTime(t.UTC(), zoned), true
}
