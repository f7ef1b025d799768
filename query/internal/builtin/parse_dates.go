package builtin

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"corvid/query/internal/value"
)

// invariantLayouts are what Parse reads beside ISO 8601.
var invariantLayouts = []string{
	"M/d/yyyy", "M/d/yyyy H:mm", "M/d/yyyy H:mm:ss.FFFFFFF", "M/d/yyyy h:mm tt", "M/d/yyyy h:mm:ss.FFFFFFF tt", "yyyy/M/d", "yyyy/M/d H:mm:ss.FFFFFFF",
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
	for layout := range flattened(args[1:2]) {
		if d, ok := readDate(args[0].Text(), layout.Text()); ok {
			return d
		}
	}
	args[0].Mismatch(fmt.Sprintf("a date in the form %.40s", args[1].AppendText(nil)))
	return Value{}
}

// dateReader follows a .NET layout itself. Go's layouts cannot quote, so they would take a 1 or a _2 in one for a part of the date.
type dateReader struct {
	rest string
	bad  bool

	year, month, day, hour, minute, second int
	fraction, offset                       int64
	zoned                                  bool
}

func readDate(text, layout string) (Value, bool) {
	if layout == "o" || layout == "O" {
		return value.FromText(text).AsDate()
	}
	r := dateReader{rest: text, year: 1, month: 1, day: 1}
	half, point := -1, false
	for part, quoted := range dateParts(layout) {
		// A point waits for what follows it, since before an F it may be missing.
		if point && !r.accept(".") && (quoted || part[0] != 'F') {
			return Value{}, false
		}
		switch point = part == "."; {
		case point:
		case quoted:
			r.expect(part)
		case part[0] == 't':
			half = r.oneOf(len(halvesOfDay), func(i int) string { return halvesOfDay[i][:min(len(part), 2)] })
		default:
			r.read(part)
		}
	}
	if point {
		r.expect(".")
	}
	if half >= 0 && r.hour <= 12 {
		r.hour = r.hour%12 + 12*half
	}
	t := time.Date(r.year, time.Month(r.month), r.day, r.hour, r.minute, r.second, 0, time.UTC)
	exists := [...]int{r.month, r.day, r.hour, r.minute, r.second} == [...]int{int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second()}
	if r.bad || r.rest != "" || r.year < 1 || r.year > 9999 || !exists {
		return Value{}, false
	}
	return shift(value.FromTime(t, r.zoned), r.fraction-r.offset), true
}

func (r *dateReader) read(part string) {
	const lastShortYear = 2049
	letter, count := part[0], len(part)
	twoDigits := func() int { return r.number(min(count, 2), 2) }
	switch {
	case letter == 'y' && count > 2:
		r.year = r.number(count, max(count, 4))
	case letter == 'y':
		if r.year = 2000 + twoDigits(); r.year > lastShortYear {
			r.year -= 100
		}
	case letter == 'M' && count > 2:
		r.month = 1 + r.oneOf(12, func(i int) string { return abbreviated(time.Month(i+1).String(), count) })
	case letter == 'M':
		r.month = twoDigits()
	case letter == 'd' && count > 2:
		r.oneOf(len(dayNames), func(i int) string { return abbreviated(dayNames[i], count) })
	case letter == 'd':
		r.day = twoDigits()
	case letter == 'H':
		r.hour = twoDigits()
	case letter == 'h':
		r.hour = twoDigits()
		r.bad = r.bad || r.hour > 12
	case letter == 'm':
		r.minute = twoDigits()
	case letter == 's':
		r.second = twoDigits()
	case letter == 'f':
		r.readFraction(count, count)
	case letter == 'F':
		r.readFraction(0, count)
	case letter == 'z' || letter == 'K':
		r.readOffset(letter == 'K')
	case letter == ' ':
		r.expect(" ")
		r.rest = strings.TrimLeft(r.rest, " ")
	default:
		r.expect(part)
	}
}

func (r *dateReader) readFraction(least, most int) {
	digits := r.digits(least, most) + strings.Repeat("0", fractionDigits)
	r.fraction, _ = strconv.ParseInt(digits[:fractionDigits], 10, 64) // they are all digits
}

func (r *dateReader) readOffset(optional bool) {
	sign := int64(1)
	switch {
	case r.accept("Z"):
		r.zoned = true
		return
	case r.accept("-"):
		sign = -1
	case !r.accept("+"):
		r.bad = r.bad || !optional
		return
	}
	hours, minutes := r.number(1, 2), 0
	if r.accept(":") {
		minutes = r.number(2, 2)
	} else {
		minutes = r.number(0, 2)
	}
	r.bad = r.bad || hours > 23 || minutes > 59
	r.zoned, r.offset = true, sign*int64(60*hours+minutes)*value.TicksPerMinute
}

func (r *dateReader) accept(text string) bool {
	next := r.rest[:min(len(r.rest), len(text))]
	// A part may be one byte of a character, and all of those fold alike.
	found := next == text || utf8.ValidString(text) && strings.EqualFold(next, text)
	if found {
		r.rest = r.rest[len(text):]
	}
	return found
}

func (r *dateReader) expect(text string) { r.bad = !r.accept(text) || r.bad }

// oneOf tells which of some names comes next.
func (r *dateReader) oneOf(count int, name func(i int) string) int {
	for i := range count {
		if r.accept(name(i)) {
			return i
		}
	}
	r.bad = true
	return 0
}

func (r *dateReader) digits(least, most int) string {
	count := min(most, len(r.rest)-len(strings.TrimLeft(r.rest, "0123456789")))
	digits := r.rest[:count]
	r.rest, r.bad = r.rest[count:], r.bad || count < least
	return digits
}

func (r *dateReader) number(least, most int) int {
	n, _ := strconv.Atoi(r.digits(least, most)) // none is zero
	return n
}
