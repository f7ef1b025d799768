package builtin

import (
	"slices"
	"strconv"
	"strings"

	"corvid/query/internal/value"
)

// Type is what a cast to a type does, and which values are of it.
type Type struct {
	Cast func(Value) Value
	Has  func(Value) bool
}

func ofKind(kind value.Kind) func(Value) bool {
	return func(v Value) bool { return v.Kind() == kind }
}

func unchanged(v Value) Value { return v }

var (
	integerType = Type{func(v Value) Value { return value.ToInteger(castNumber(v), value.ToZero) }, Value.IsInteger}
	decimalType = Type{func(v Value) Value { return castNumber(v).Fractional() }, ofKind(value.Number)}
	// Null stands in for NaN: it too spreads through arithmetic and fails every ordering.
	doubleType = Type{unlessNull(decimalType.Cast), decimalType.Has}
	stringType = Type{unchanged, ofKind(value.String)}
	boolType   = Type{func(v Value) Value { return value.FromBool(v.Truth()) }, ofKind(value.Bool)}
	dateType   = Type{unlessNull(date), func(v Value) bool { _, ok := v.AsDate(); return ok }}
	spanType   = Type{unlessNull(span), func(v Value) bool { _, ok := v.AsSpan(); return ok }}
	objectType = Type{unchanged, func(v Value) bool { return !v.IsNull() }}
	arrayType  = Type{unchanged, ofKind(value.Array)}
)

var types = map[string]Type{
	"int": integerType, "long": integerType, "short": integerType, "byte": integerType, "sbyte": integerType,
	"uint": integerType, "ulong": integerType, "ushort": integerType,
	"Int16": integerType, "Int32": integerType, "Int64": integerType,
	"decimal": decimalType, "Decimal": decimalType,
	"double": doubleType, "Double": doubleType, "float": doubleType, "Single": doubleType,
	"string": stringType, "String": stringType, "char": stringType, "bool": boolType, "Boolean": boolType,
	"DateTime": dateType, "DateTimeOffset": dateType, "TimeSpan": spanType,
	"object": objectType, "Object": objectType, "dynamic": objectType,
	"IEnumerable": arrayType, "List": arrayType, "IList": arrayType, "Array": arrayType,
	"null": {unchanged, Value.IsNull},
}

// TypeNamed returns a type. An unknown name is taken for a class of the application's.
func TypeNamed(name string) Type {
	if strings.HasSuffix(name, "[]") {
		return arrayType
	}
	name, nullable := strings.CutSuffix(name, "?")
	t, ok := types[name]
	if !ok {
		return Type{unchanged, ofKind(value.Object)}
	}
	if nullable {
		t.Cast = unlessNull(t.Cast)
	}
	return t
}

func castNumber(v Value) Value {
	if v.IsNull() {
		return value.FromInt(0)
	}
	if v.IsSymbol() {
		if day := slices.Index(dayNames, v.Text()); day >= 0 {
			return value.FromInt(day)
		}
	}
	return v
}

func parseNumber(v Value) Value {
	if v.Kind() == value.Number {
		return v
	}
	n, ok := value.ParseNumber(strings.TrimSpace(v.Text()))
	if !ok {
		v.Mismatch("the text of a number")
	}
	return n
}

func parseInteger(v Value) Value {
	n := parseNumber(v)
	if !n.IsInteger() {
		v.Mismatch("the text of a whole number")
	}
	return n
}

func parseBool(v Value) Value {
	if v.Kind() == value.Bool {
		return v
	}
	text := strings.TrimSpace(v.Text())
	if !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false") {
		v.Mismatch(`"true" or "false"`)
	}
	return value.FromBool(strings.EqualFold(text, "true"))
}

// parser makes a Parse method, which may be given a culture or style to ignore.
func parser(parse func(Value) Value) Func { return converter(parse).withOptions() }

// converter is [parser] for a method that makes something of null.
func converter(convert func(Value) Value) Func {
	return takes(1, 3, func(_ *Context, args []Value) Value { return convert(args[0]) }).orNull()
}

func numberClass(parse func(Value) Value, least, most string) Class {
	low, _ := value.ParseNumber(least)
	high, _ := value.ParseNumber(most)
	return Class{
		Methods:   map[string]Func{"Parse": parser(parse), "Round": takes(1, 3, round)},
		Constants: map[string]func(*Context) Value{"MinValue": constant(low), "MaxValue": constant(high)},
	}
}

func parseFractional(v Value) Value { return parseNumber(v).Fractional() }

var (
	int32Class   = numberClass(parseInteger, "-2147483648", "2147483647")
	int64Class   = numberClass(parseInteger, "-9223372036854775808", "9223372036854775807")
	decimalClass = numberClass(parseFractional, "-79228162514264337593543950335", "79228162514264337593543950335")
	doubleClass  = numberClass(parseFractional, "-1.7976931348623157e308", "1.7976931348623157e308")
	boolClass    = Class{Methods: map[string]Func{"Parse": parser(parseBool)}}
)

func convertNumber(v Value) Value {
	switch {
	case v.Kind() > value.Bool:
		return parseNumber(castNumber(v))
	case v.Truth():
		return value.FromInt(1)
	}
	return value.FromInt(0)
}

// convertInteger takes a culture to ignore, or the base of a text.
func convertInteger(_ *Context, args []Value) Value {
	if len(args) < 2 || args[1].Kind() != value.Number || args[0].IsNull() {
		return value.ToInteger(convertNumber(args[0]), value.ToEven)
	}
	digits, base := strings.ToLower(args[0].Text()), args[1].Int()
	if !slices.Contains([]int{2, 8, 10, 16}, base) {
		value.Fail("expected the base 2, 8, 10 or 16, found %d", base)
	} else if base == 16 {
		digits = strings.TrimPrefix(digits, "0x")
	}
	n, err := strconv.ParseInt(digits, base, 64)
	if err != nil {
		args[0].Mismatch("a whole number in base " + strconv.Itoa(base))
	}
	return value.FromInt(n)
}

var (
	toInteger    = takes(1, 3, convertInteger).orNull()
	toFractional = converter(func(v Value) Value { return convertNumber(v).Fractional() })
)

var convertClass = Class{Methods: map[string]Func{
	"ToInt16": toInteger, "ToInt32": toInteger, "ToInt64": toInteger,
	"ToDecimal": toFractional, "ToDouble": toFractional, "ToSingle": toFractional,
	"ToDateTime": parser(parseDate),
	"ToString":   takes(1, 2, toString).orNull(),
	"ToBoolean": converter(func(v Value) Value {
		if v.Kind() == value.String {
			return parseBool(v)
		}
		return value.FromBool(signOf(convertNumber(v)) != 0)
	}),
}}

// lenientParsers are RavenDB 3's: text that is no such number gives the argument, or else zero.
var lenientParsers = map[string]Func{
	"ParseInt": lenient(true), "ParseLong": lenient(true), "ParseShort": lenient(true),
	"ParseDouble": lenient(false), "ParseDecimal": lenient(false),
}

func lenient(whole bool) Func {
	return takes(0, 1, func(_ *Context, args []Value) Value {
		n, ok := value.ParseNumber(strings.TrimSpace(string(args[0].AppendText(nil))))
		switch {
		case ok && !whole:
			return n.Fractional()
		case ok && n.IsInteger():
			return n
		case len(args) > 1:
			return args[1]
		}
		return value.FromInt(0)
	}).orNull()
}
