package value

import (
	"fmt"
	"strings"
	"time"
)

// Times count ticks of 100 ns, as in .NET. A date counts them from the year 1.
const (
	TicksPerMillisecond int64 = 10_000
	TicksPerSecond            = 1000 * TicksPerMillisecond
	TicksPerMinute            = 60 * TicksPerSecond
	TicksPerHour              = 60 * TicksPerMinute
	TicksPerDay               = 24 * TicksPerHour
	// MaxDateTicks is the end of the year 9999.
	MaxDateTicks = 3652059*TicksPerDay - 1

	secondsBeforeUnix = 62135596800
)

// FromTicks returns a date. One that is not zoned is written without "Z", and counts as UTC.
func FromTicks(ticks int64, zoned bool) Value {
	if ticks < 0 || ticks > MaxDateTicks {
		Fail("the date is outside the years 1 to 9999")
	}
	if zoned {
		return Value{n: ticks, tag: withDetails(uint64(Date), 1, 0)}
	}
	return Value{n: ticks, tag: uint64(Date)}
}

// FromTime returns a date.
func FromTime(t time.Time, zoned bool) Value {
	if year := t.UTC().Year(); year < 1 || year > 9999 {
		return FromTicks(-1, zoned)
	}
	return FromTicks(ticksOf(t), zoned)
}

func ticksOf(t time.Time) int64 {
	return (t.Unix()+secondsBeforeUnix)*TicksPerSecond + int64(t.Nanosecond()/100)
}

// FromSpan returns a length of time.
func FromSpan(ticks int64) Value { return Value{n: ticks, tag: uint64(Span)} }

// Ticks returns those of a date or a time span.
func (v Value) Ticks() int64 { return v.n }

// Zoned reports whether a date was given with "Z" or an offset.
func (v Value) Zoned() bool { return v.smallDetail() != 0 }

// Time returns a date in UTC.
func (v Value) Time() time.Time {
	return time.Unix(v.n/TicksPerSecond-secondsBeforeUnix, v.n%TicksPerSecond*100).UTC()
}

// AsDate returns the date that the value is, or that it spells in ISO 8601.
func (v Value) AsDate() (Value, bool) {
	if v.Kind() == String {
		return parseDate(v.Text())
	}
	return v, v.Kind() == Date
}

// AsSpan returns the time span that the value is, or that it spells as [-][d.]hh:mm[:ss[.f]].
func (v Value) AsSpan() (Value, bool) {
	if v.Kind() == String {
		return parseSpan(v.Text())
	}
	return v, v.Kind() == Span
}

func looksLikeDate(text string) bool { return len(text) >= 10 && text[4] == '-' && text[7] == '-' }

// timeReader takes the parts of a time, and remembers whether any was wrong.
type timeReader struct {
	rest string
	bad  bool
}

func (r *timeReader) accept(c byte) bool {
	found := r.rest != "" && r.rest[0] == c
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

func (r *timeReader) digits(count int, most int64) (n int64) {
	if count == 0 || len(r.rest) < count {
		r.bad = true
		return 0
	}
	for _, c := range []byte(r.rest[:count]) {
		r.bad = r.bad || c-'0' > 9
		n = n*10 + int64(c-'0')
	}
	r.rest, r.bad = r.rest[count:], r.bad || n > most
	return n
}

func (r *timeReader) clock() int64 {
	ticks := r.digits(2, 23) * TicksPerHour
	r.bad = !r.accept(':') || r.bad
	ticks += r.digits(2, 59) * TicksPerMinute
	if r.accept(':') {
		ticks += r.digits(2, 59) * TicksPerSecond
	}
	if r.accept('.') {
		for unit := TicksPerSecond / 10; r.rest != "" && r.rest[0]-'0' <= 9; unit /= 10 {
			ticks, r.rest = ticks+unit*int64(r.rest[0]-'0'), r.rest[1:]
		}
	}
	return ticks
}

func (r *timeReader) offset() int64 {
	ticks := r.digits(2, 23) * TicksPerHour
	if r.accept(':') || r.rest != "" {
		ticks += r.digits(2, 59) * TicksPerMinute
	}
	return ticks
}

func parseDate(text string) (Value, bool) {
	if !looksLikeDate(text) {
		return Value{}, false
	}
	r := timeReader{rest: text}
	year := r.digits(4, 9999)
	r.accept('-')
	month := r.digits(2, 12)
	r.accept('-')
	day := r.digits(2, 31)
	midnight := time.Date(int(year), time.Month(month), int(day), 0, 0, 0, 0, time.UTC)
	if r.bad || month == 0 || day == 0 || day > 28 && midnight.Day() != int(day) {
		return Value{}, false
	}
	ticks, zoned := ticksOf(midnight), false
	if r.accept('T') || r.accept(' ') {
		ticks += r.clock()
		zoned = r.rest != ""
		switch {
		case r.accept('Z'):
		case r.accept('+'):
			ticks -= r.offset()
		case r.accept('-'):
			ticks += r.offset()
		}
	}
	if r.bad || r.rest != "" || ticks < 0 || ticks > MaxDateTicks {
		return Value{}, false
	}
	return FromTicks(ticks, zoned), true
}

func parseSpan(text string) (Value, bool) {
	r := timeReader{rest: text}
	negative := r.accept('-')
	var ticks int64
	if dot := strings.IndexByte(r.rest, '.'); dot >= 0 && dot <= 8 && dot < strings.IndexByte(r.rest, ':') {
		ticks = r.digits(dot, 10_675_198) * TicksPerDay
		r.accept('.')
	}
	if ticks += r.clock(); negative {
		ticks = -ticks
	}
	return FromSpan(ticks), !r.bad && r.rest == ""
}

func appendDate(dst []byte, v Value) []byte {
	dst = v.Time().AppendFormat(dst, "2006-01-02T15:04:05.0000000")
	if v.Zoned() {
		dst = append(dst, 'Z')
	}
	return dst
}

func appendSpan(dst []byte, signed int64) []byte {
	if signed < 0 {
		dst = append(dst, '-')
	}
	ticks, perSecond := magnitude(signed), uint64(TicksPerSecond)
	seconds := ticks / perSecond
	if days := seconds / 86400; days > 0 {
		dst = fmt.Appendf(dst, "%d.", days)
	}
	dst = fmt.Appendf(dst, "%02d:%02d:%02d", seconds/3600%24, seconds/60%60, seconds%60)
	if fraction := ticks % perSecond; fraction > 0 {
		dst = fmt.Appendf(dst, ".%07d", fraction)
	}
	return dst
}
