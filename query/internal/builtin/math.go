package builtin

import (
	"math"
	"slices"

	"corvid/query/internal/value"
)

// roundingNames is in the order of [value.Rounding].
var roundingNames = []string{"ToEven", "AwayFromZero", "ToZero", "ToNegativeInfinity", "ToPositiveInfinity"}

var mathClass = Class{
	Constants: map[string]func(*Context) Value{
		"PI": constant(value.FromFloat(math.Pi)),
		"E":  constant(value.FromFloat(math.E)),
	},
	Methods: map[string]Func{
		"Round":    takes(1, 3, round),
		"Floor":    wholeNumber(value.ToNegativeInfinity),
		"Ceiling":  wholeNumber(value.ToPositiveInfinity),
		"Truncate": wholeNumber(value.ToZero),
		"Sign":     unary(func(v Value) Value { return value.FromInt(signOf(v)) }),
		"Abs":      unary(func(v Value) Value { return value.Multiply(v, value.FromInt(signOf(v))) }),
		"Min":      takes(2, 2, func(_ *Context, args []Value) Value { return extreme(args[0], args[1], -1) }),
		"Max":      takes(2, 2, func(_ *Context, args []Value) Value { return extreme(args[0], args[1], 1) }),
		"Clamp": takes(3, 3, func(_ *Context, args []Value) Value {
			return extreme(extreme(args[0], args[1], 1), args[2], -1)
		}),
		"Log": takes(1, 2, func(_ *Context, args []Value) Value {
			if len(args) == 2 {
				return value.FromFloat(math.Log(args[0].Float()) / math.Log(args[1].Float()))
			}
			return value.FromFloat(math.Log(args[0].Float()))
		}),
		"Pow": ofTwoFloats(math.Pow), "Atan2": ofTwoFloats(math.Atan2),
		"Sqrt": ofFloat(math.Sqrt), "Exp": ofFloat(math.Exp), "Log10": ofFloat(math.Log10), "Log2": ofFloat(math.Log2),
		"Sin": ofFloat(math.Sin), "Cos": ofFloat(math.Cos), "Tan": ofFloat(math.Tan),
		"Cbrt": ofFloat(math.Cbrt), "Sinh": ofFloat(math.Sinh), "Cosh": ofFloat(math.Cosh), "Tanh": ofFloat(math.Tanh),
		"Asin": ofFloat(math.Asin), "Acos": ofFloat(math.Acos), "Atan": ofFloat(math.Atan),
	},
}

func round(_ *Context, args []Value) Value {
	places, mode := 0, value.ToEven
	for _, option := range args[1:] {
		if option.Kind() == value.Number {
			places = option.Int()
			continue
		}
		index := slices.Index(roundingNames, option.Text())
		if index < 0 {
			option.Mismatch("a MidpointRounding")
		}
		mode = value.Rounding(index)
	}
	return value.Round(args[0], places, mode)
}

func wholeNumber(mode value.Rounding) Func {
	return unary(func(v Value) Value { return value.Round(v, 0, mode) })
}

func signOf(v Value) int { return value.ExactCase.Order(v.Fractional(), value.FromInt(0)) }

// extreme returns b if it lies beyond a in the given direction.
func extreme(a, b Value, direction int) Value {
	if value.ExactCase.Order(b.Fractional(), a.Fractional()) == direction {
		return b
	}
	return a
}

func ofFloat(compute func(float64) float64) Func {
	return unary(func(v Value) Value { return value.FromFloat(compute(v.Float())) })
}

func ofTwoFloats(compute func(a, b float64) float64) Func {
	return takes(2, 2, func(_ *Context, args []Value) Value {
		return value.FromFloat(compute(args[0].Float(), args[1].Float()))
	})
}
