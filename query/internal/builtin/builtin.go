// Package builtin is the part of C# and .NET that queries can use, as tables by name:
// operators, casts, and the members of strings, numbers and dates. Methods that take a lambda
// belong to the evaluator.
package builtin

import (
	"math"
	"regexp"

	"corvid/query/internal/value"
)

// Value is named here because nearly every line has one.
type Value = value.Value

// Context is the surroundings and the scratch memory of one place in a query, on one worker.
type Context struct {
	Arena  *value.Arena
	Casing value.Casing
	Now    Value

	buffer  []byte
	items   []Value
	pattern *regexp.Regexp
}

// text makes a string of bytes that were appended to c.buffer[:0], and recycles the buffer.
func (c *Context) text(built []byte) Value {
	c.buffer = built
	return c.Arena.Text(built)
}

// Func is a method, a static method or a constructor.
type Func struct {
	// Min and Max bound the number of arguments, not counting a method's receiver.
	Min, Max int
	// TakesNull passes nulls on. Otherwise a null receiver or argument gives null.
	TakesNull bool
	// Call has a method's receiver as its first argument.
	Call func(c *Context, args []Value) Value
}

// Unlimited is the [Func.Max] of a function that takes any number of arguments.
const Unlimited = math.MaxInt

func takes(least, most int, call func(*Context, []Value) Value) Func {
	return Func{Min: least, Max: most, Call: call}
}

func (f Func) orNull() Func {
	f.TakesNull = true
	return f
}

// withOptions gives null only for a null first argument. In C# a null culture or format asks for the usual one.
func (f Func) withOptions() Func {
	call := f.Call
	f.Call = func(c *Context, args []Value) Value {
		if args[0].IsNull() {
			return Value{}
		}
		return call(c, args)
	}
	return f.orNull()
}

// unary makes a static method of a function of one value.
func unary(call func(Value) Value) Func {
	return takes(1, 1, func(_ *Context, args []Value) Value { return call(args[0]) })
}

// Class is a static class or an enumeration.
type Class struct {
	Methods   map[string]Func
	Constants map[string]func(*Context) Value
}

func constant(v Value) func(*Context) Value { return func(*Context) Value { return v } }

func enumeration(names ...string) Class {
	class := Class{Constants: map[string]func(*Context) Value{}}
	for rank, name := range names {
		class.Constants[name] = constant(value.FromRanked(name, rank))
	}
	return class
}

// Classes has the static classes.
var Classes = map[string]Class{
	"string": stringClass, "String": stringClass, "char": charClass, "Char": charClass, "Regex": regexClass,
	"Guid": guidClass, "Array": {Methods: map[string]Func{"Empty": enumerableClass.Methods["Empty"]}},
	"Rql": rqlClass, "Math": mathClass, "Convert": convertClass, "Enumerable": enumerableClass,
	"DateTime": dateClass, "DateTimeOffset": dateClass, "TimeSpan": spanClass,
	"int": int32Class, "Int32": int32Class, "long": int64Class, "Int64": int64Class,
	"decimal": decimalClass, "Decimal": decimalClass, "double": doubleClass, "Double": doubleClass,
	"float": doubleClass, "Single": doubleClass, "bool": boolClass, "Boolean": boolClass,
	"StringComparison":   comparisons,
	"StringComparer":     comparisons,
	"StringSplitOptions": enumeration("None", "RemoveEmptyEntries", "TrimEntries"),
	"MidpointRounding":   enumeration(roundingNames...),
	"RegexOptions":       enumeration("None", "IgnoreCase"),
	"CultureInfo":        enumeration("InvariantCulture", "CurrentCulture"),
	"DateTimeStyles":     enumeration("None", "AssumeUniversal", "AdjustToUniversal", "RoundtripKind"),
	"SearchOperator":     enumeration("Or", "And"),
	"DateTimeKind":       enumeration("Unspecified", "Utc"),
	"DayOfWeek":          enumeration(dayNames...),
}

// Methods has the methods of values. One name serves every kind that has it.
var Methods = merged(generalMethods, stringMethods, dateMethods, listMethods, lenientParsers)

// Properties has the properties of values other than objects, whose fields come first.
// One that the value does not have is missing.
var Properties = merged(generalProperties, timeProperties)

func merged[T any](tables ...map[string]T) map[string]T {
	all := map[string]T{}
	for _, table := range tables {
		for name, entry := range table {
			if _, taken := all[name]; taken {
				panic("two builtins are named " + name)
			}
			all[name] = entry
		}
	}
	return all
}
