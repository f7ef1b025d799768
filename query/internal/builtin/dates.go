package builtin

import (
	"math"
	"time"

	"corvid/query/internal/value"
)

var dayNames = []string{"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"}

func weekday(number int) Value { return value.FromRanked(dayNames[number], number) }

func date(v Value) Value {
	d, ok := v.AsDate()
	if !ok {
		v.Mismatch("a date such as 2024-03-31T12:00:00Z")
	}
	return d
}

func span(v Value) Value {
	s, ok := v.AsSpan()
	if !ok {
		v.Mismatch("a time span such as 1.12:00:00")
	}
	return s
}

func dateOrSpan(v Value) Value {
	if s, ok := v.AsSpan(); ok {
		return s
	}
	return date(v)
}

// shift moves a date or lengthens a time span.
func shift(v Value, ticks int64) Value {
	total := value.Add(value.FromInt(v.Ticks()), value.FromInt(ticks)).Int64()
	if v.Kind() == value.Span {
		return value.FromSpan(total)
	}
	return value.FromTicks(total, v.Zoned())
}

func ticksIn(count Value, unit int64) int64 {
	return value.ToInteger(value.Multiply(count, value.FromInt(unit)), value.AwayFromZero).Int64()
}

func adding(unit int64) Func {
	return takes(1, 1, func(_ *Context, args []Value) Value { return shift(date(args[0]), ticksIn(args[1], unit)) })
}

// addingMonths keeps the day within the month, as .NET does: January 31 gives February 28.
func addingMonths(perUnit int) Func {
	return takes(1, 1, func(_ *Context, args []Value) Value {
		const beyondAnyDate = 12 * 10_000
		d := date(args[0])
		year, month, day := d.Time().Date()
		month += time.Month(max(min(args[1].Int(), beyondAnyDate), -beyondAnyDate) * perUnit)
		midnight := time.Date(year, month, min(day, daysIn(year, month)), 0, 0, 0, 0, time.UTC)
		return shift(value.FromTime(midnight, d.Zoned()), d.Ticks()%value.TicksPerDay)
	})
}

func daysIn(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

var dateMethods = map[string]Func{
	"AddYears": addingMonths(12), "AddMonths": addingMonths(1),
	"AddDays": adding(value.TicksPerDay), "AddHours": adding(value.TicksPerHour),
	"AddMinutes": adding(value.TicksPerMinute), "AddSeconds": adding(value.TicksPerSecond),
	"AddMilliseconds": adding(value.TicksPerMillisecond), "AddTicks": adding(1),
	"Add":      takes(1, 1, func(_ *Context, args []Value) Value { return shift(dateOrSpan(args[0]), span(args[1]).Ticks()) }),
	"Subtract": takes(1, 1, func(_ *Context, args []Value) Value { return subtract(args[0], args[1]) }),
	"Duration": takes(0, 0, func(_ *Context, args []Value) Value {
		ticks := span(args[0]).Ticks()
		return value.FromSpan(max(ticks, -ticks))
	}),
	"ToUniversalTime": inUTC, "ToLocalTime": inUTC,
	"ToShortDateString": formatting("d"), "ToLongDateString": formatting("D"),
	"ToShortTimeString": formatting("t"), "ToLongTimeString": formatting("T"),
	"ToUnixTimeSeconds":      takes(0, 0, func(_ *Context, args []Value) Value { return value.FromInt(date(args[0]).Time().Unix()) }),
	"ToUnixTimeMilliseconds": takes(0, 0, func(_ *Context, args []Value) Value { return value.FromInt(date(args[0]).Time().UnixMilli()) }),
}

var inUTC = takes(0, 0, func(_ *Context, args []Value) Value { return value.FromTicks(date(args[0]).Ticks(), true) })

func sinceEpoch(unit int64) Func {
	return unary(func(count Value) Value { return shift(value.FromTime(time.Unix(0, 0), true), ticksIn(count, unit)) })
}

// property makes one that only values of some type have.
func property(as func(Value) (Value, bool), get func(Value) Value) func(Value) Value {
	return func(v Value) Value {
		if converted, ok := as(v); ok {
			return get(converted)
		}
		return Value{}
	}
}

func datePart(get func(time.Time) int) func(Value) Value {
	return property(Value.AsDate, func(d Value) Value { return value.FromInt(get(d.Time())) })
}

// spanPart counts the units left over from the next larger one.
func spanPart(unit, larger int64) func(Value) Value {
	return property(Value.AsSpan, func(s Value) Value { return value.FromInt(s.Ticks() % larger / unit) })
}

func spanTotal(unit int64) func(Value) Value {
	return property(Value.AsSpan, func(s Value) Value {
		return value.Divide(value.FromInt(s.Ticks()).Fractional(), value.FromInt(unit))
	})
}

func midnightOf(d Value) Value { return shift(d, -(d.Ticks() % value.TicksPerDay)) }

var timeProperties = map[string]func(Value) Value{
	"Year": datePart(time.Time.Year), "Day": datePart(time.Time.Day), "DayOfYear": datePart(time.Time.YearDay),
	"Hour": datePart(time.Time.Hour), "Minute": datePart(time.Time.Minute), "Second": datePart(time.Time.Second),
	"Month":       datePart(func(t time.Time) int { return int(t.Month()) }),
	"Millisecond": datePart(func(t time.Time) int { return t.Nanosecond() / 1e6 }),
	"DayOfWeek":   property(Value.AsDate, func(d Value) Value { return weekday(int(d.Time().Weekday())) }),
	"Date":        property(Value.AsDate, midnightOf),
	"UtcDateTime": property(Value.AsDate, func(d Value) Value { return value.FromTicks(d.Ticks(), true) }),
	"TimeOfDay":   property(Value.AsDate, func(d Value) Value { return value.FromSpan(d.Ticks() % value.TicksPerDay) }),
	"Ticks": property(func(v Value) (Value, bool) {
		if d, ok := v.AsDate(); ok {
			return d, true
		}
		return v.AsSpan()
	}, func(v Value) Value { return value.FromInt(v.Ticks()) }),
	"Days":              spanPart(value.TicksPerDay, math.MaxInt64),
	"Hours":             spanPart(value.TicksPerHour, value.TicksPerDay),
	"Minutes":           spanPart(value.TicksPerMinute, value.TicksPerHour),
	"Seconds":           spanPart(value.TicksPerSecond, value.TicksPerMinute),
	"Milliseconds":      spanPart(value.TicksPerMillisecond, value.TicksPerSecond),
	"TotalDays":         spanTotal(value.TicksPerDay),
	"TotalHours":        spanTotal(value.TicksPerHour),
	"TotalMinutes":      spanTotal(value.TicksPerMinute),
	"TotalSeconds":      spanTotal(value.TicksPerSecond),
	"TotalMilliseconds": spanTotal(value.TicksPerMillisecond),
}

func now(c *Context) Value { return c.Now }

var dateClass = Class{
	Constants: map[string]func(*Context) Value{
		"UtcNow": now, "Now": now,
		"Today":     func(c *Context) Value { return midnightOf(c.Now) },
		"MinValue":  constant(value.FromTicks(0, false)),
		"MaxValue":  constant(value.FromTicks(value.MaxDateTicks, false)),
		"UnixEpoch": constant(value.FromTime(time.Unix(0, 0), true)),
	},
	Methods: map[string]Func{
		"Parse": parser(parseDate), "ParseExact": takes(2, 4, parseExact).withOptions(),
		"FromUnixTimeSeconds": sinceEpoch(value.TicksPerSecond), "FromUnixTimeMilliseconds": sinceEpoch(value.TicksPerMillisecond),
		"Compare": takes(2, 2, func(c *Context, args []Value) Value {
			return value.FromInt(c.Casing.Order(date(args[0]), date(args[1])))
		}),
		"DaysInMonth": takes(2, 2, func(_ *Context, args []Value) Value {
			return value.FromInt(daysIn(args[0].Int(), time.Month(args[1].Int())))
		}),
		"IsLeapYear": unary(func(year Value) Value { return value.FromBool(daysIn(year.Int(), time.February) == 29) }),
	},
}

func spanOf(unit int64) Func {
	return unary(func(count Value) Value { return value.FromSpan(ticksIn(count, unit)) })
}

var spanClass = Class{
	Constants: map[string]func(*Context) Value{"Zero": constant(value.FromSpan(0))},
	Methods: map[string]Func{
		"Parse":    parser(span),
		"FromDays": spanOf(value.TicksPerDay), "FromHours": spanOf(value.TicksPerHour),
		"FromMinutes": spanOf(value.TicksPerMinute), "FromSeconds": spanOf(value.TicksPerSecond),
		"FromMilliseconds": spanOf(value.TicksPerMillisecond), "FromTicks": spanOf(1),
	},
}

// Constructors has the types that new makes.
var Constructors = map[string]Func{
	"DateTime":       takes(1, 8, newDate),
	"TimeSpan":       takes(1, 5, newSpan),
	"DateTimeOffset": takes(1, 8, newDateWithOffset),
	"string":         takes(1, 2, newString), "String": takes(1, 2, newString), "Guid": takes(1, 1, parseGUID),
}

func newDate(_ *Context, args []Value) Value {
	zoned := false
	if kind := args[len(args)-1]; kind.IsSymbol() {
		zoned, args = kind.Text() == "Utc", args[:len(args)-1]
	}
	if len(args) == 1 {
		return value.FromTicks(args[0].Int64(), zoned)
	}
	var parts [7]int
	if len(args) != 3 && len(args) != 6 && len(args) != len(parts) {
		value.Fail("expected year, month and day, and perhaps hour, minute and second")
	}
	for i, arg := range args {
		parts[i] = arg.Int()
	}
	t := time.Date(parts[0], time.Month(parts[1]), parts[2], parts[3], parts[4], parts[5], parts[6]*1e6, time.UTC)
	if parts != [...]int{t.Year(), int(t.Month()), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond() / 1e6} {
		value.Fail("there is no such date: %v", parts[:len(args)])
	}
	return value.FromTime(t, zoned)
}

func newDateWithOffset(c *Context, args []Value) Value {
	var offset int64
	if last := len(args) - 1; last > 0 {
		args, offset = args[:last], span(args[last]).Ticks()
	}
	local, ok := args[0].AsDate()
	if !ok {
		local = newDate(c, args)
	}
	return shift(value.FromTicks(local.Ticks(), true), -offset)
}

func newSpan(_ *Context, args []Value) Value {
	units := []int64{value.TicksPerDay, value.TicksPerHour, value.TicksPerMinute, value.TicksPerSecond, value.TicksPerMillisecond}
	switch len(args) {
	case 1:
		return value.FromSpan(args[0].Int64())
	case 2:
		value.Fail("expected hours, minutes and seconds, perhaps after days")
	case 3:
		units = units[1:]
	}
	total := value.FromSpan(0)
	for i, arg := range args {
		total = shift(total, ticksIn(arg, units[i]))
	}
	return total
}
