package value

import (
	"math/bits"

	"github.com/shopspring/decimal"
)

// quotientDigits is how many significant digits a division that does not end is rounded to.
const quotientDigits = 18

// Add returns the exact sum of two numbers.
func Add(left, right Value) Value {
	a, b := left.number(), right.number()
	fractional := a.fractional || b.fractional
	if x, y, ok := align(a, b); ok {
		if sum := x + y; (sum > x) == (y > 0) {
			return number{mantissa: sum, scale: max(a.scale, b.scale), fractional: fractional}.value()
		}
	}
	return fromDecimal(a.operand().Add(b.operand()), fractional).value()
}

// Negate returns a number with the other sign.
func Negate(v Value) Value { return Multiply(v, FromInt(-1)) }

// Subtract returns the exact difference of two numbers.
func Subtract(left, right Value) Value { return Add(left, Negate(right)) }

// Multiply returns the exact product of two numbers.
func Multiply(left, right Value) Value {
	a, b := left.number(), right.number()
	fractional := a.fractional || b.fractional
	if scale := a.scale + b.scale; a.large == nil && b.large == nil && scale <= maxScale {
		if product, ok := multiply64(a.mantissa, b.mantissa); ok {
			return number{mantissa: product, scale: scale, fractional: fractional}.value()
		}
	}
	return fromDecimal(a.operand().Mul(b.operand()), fractional).value()
}

func divisor(v Value) number {
	n := v.number()
	if n.large == nil && n.mantissa == 0 {
		Fail("division by zero")
	}
	return n
}

// Divide follows C#: two integers give an integer, cut towards zero.
func Divide(left, right Value) Value {
	a, b := left.number(), divisor(right)
	x, y, small := align(a, b)
	if !a.fractional && !b.fractional {
		if small && y != -1 {
			return FromInt(x / y)
		}
		quotient, _ := a.operand().QuoRem(b.operand(), 0)
		return fromDecimal(quotient, false).value()
	}
	if small {
		if quotient, ok := longDivision(x, y); ok {
			return quotient.value()
		}
	}
	return divideLarge(a.operand(), b.operand()).value()
}

func longDivision(x, y int64) (n number, ok bool) {
	const full = 1e17 // the least mantissa of quotientDigits digits
	by := magnitude(y)
	quotient, remainder := magnitude(x)/by, magnitude(x)%by
	if quotient >= full {
		return n, false
	}
	for remainder != 0 && quotient < full && n.scale < maxScale {
		high, low := bits.Mul64(remainder, 10)
		var digit uint64
		digit, remainder = bits.Div64(high, low, by)
		quotient, n.scale = quotient*10+digit, n.scale+1
	}
	if remainder != 0 && quotient < full {
		return n, false
	}
	if remainder >= by-remainder {
		quotient++
	}
	n.mantissa, n.fractional = int64(quotient), true
	if (x < 0) != (y < 0) {
		n.mantissa = -n.mantissa
	}
	return n.trimmed(), true
}

// divideLarge keeps as many digits as the dividend has, so that dividing by one loses none.
func divideLarge(x, y decimal.Decimal) number {
	digits := max(quotientDigits, x.NumDigits()+1)
	estimate, _ := x.QuoRem(y, int32(2-leadingPlace(x)+leadingPlace(y)))
	quotient := x.DivRound(y, int32(max(digits-leadingPlace(estimate), 0)))
	return fromDecimal(decimal.RequireFromString(quotient.String()), true)
}

// trimmed drops the zeros that end a small number's fraction.
func (n number) trimmed() number {
	for n.scale > 0 && n.mantissa%10 == 0 {
		n.mantissa, n.scale = n.mantissa/10, n.scale-1
	}
	return n
}

// Remainder has the sign of the dividend, as in C#.
func Remainder(left, right Value) Value {
	a, b := left.number(), divisor(right)
	fractional := a.fractional || b.fractional
	if x, y, ok := align(a, b); ok {
		return number{mantissa: x % y, scale: max(a.scale, b.scale), fractional: fractional}.value()
	}
	return fromDecimal(a.operand().Mod(b.operand()), fractional).value()
}

// Rounding is a way to drop digits.
type Rounding uint8

// The roundings, named as in .NET's MidpointRounding.
const (
	ToEven Rounding = iota
	AwayFromZero
	ToZero
	ToNegativeInfinity
	ToPositiveInfinity
)

// steps reports whether a cut number moves one unit away from zero. half compares the part
// that was cut off, which is not zero, with half a unit.
func (r Rounding) steps(negative, odd bool, half int) bool {
	switch r {
	case ToEven:
		return half > 0 || half == 0 && odd
	case AwayFromZero:
		return half >= 0
	case ToNegativeInfinity:
		return negative
	case ToPositiveInfinity:
		return !negative
	default:
		return false
	}
}

// Round returns a number with at most the given decimal places.
func Round(v Value, places int, mode Rounding) Value {
	if places < 0 || places > 28 {
		Fail("expected 0 to 28 decimal places, found %d", places)
	}
	n := v.number()
	if n.large != nil {
		return fromDecimal(roundLarge(n.operand(), int32(places), mode), n.fractional).value()
	}
	if int(n.scale) > places {
		unit := powersOfTen[int(n.scale)-places]
		cut := n.mantissa % unit
		n.mantissa, n.scale = n.mantissa/unit, int32(places)
		if cut != 0 && mode.steps(cut < 0, n.mantissa%2 != 0, sign(2*int64(magnitude(cut))-unit)) {
			n.mantissa += int64(sign(cut))
		}
	}
	return n.value()
}

func sign(n int64) int { return int(max(min(n, 1), -1)) }

func roundLarge(d decimal.Decimal, places int32, mode Rounding) decimal.Decimal {
	if -d.Exponent() <= places {
		return d
	}
	kept := d.Truncate(places)
	cut := d.Sub(kept).Abs()
	if !cut.IsZero() && mode.steps(d.Sign() < 0, kept.Coefficient().Bit(0) == 1, cut.Cmp(decimal.New(5, -places-1))) {
		return kept.Add(decimal.New(int64(d.Sign()), -places))
	}
	return kept
}

// ToInteger rounds a number to one of an integer type.
func ToInteger(v Value, mode Rounding) Value {
	n := Round(v, 0, mode).number()
	n.fractional = false
	return n.value()
}
