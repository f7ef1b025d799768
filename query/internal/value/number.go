package value

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
	"unsafe"

	"github.com/shopspring/decimal"
)

const (
	// maxScale is the most decimal places that a number has without becoming large.
	maxScale = 18
	// maxDigits bounds the digits and the exponent in arithmetic, whose cost grows with both.
	maxDigits = 2000
)

var powersOfTen = func() (powers [maxScale + 1]int64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

// number is mantissa / 10^scale, or large where that does not fit.
type number struct {
	mantissa int64
	scale    int32
	// fractional is false for C#'s integer types, which divide without a remainder.
	fractional bool
	large      *decimal.Decimal
}

// FromInt returns an integer.
func FromInt[N ~int | ~int64](n N) Value { return Value{n: int64(n), tag: uint64(Number)} }

// FromFloat returns the shortest decimal that reads back as f. NaN and infinities are null.
func FromFloat(f float64) Value {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Value{}
	}
	return fromDecimal(decimal.NewFromFloat(f), true).value()
}

// ParseNumber reads a decimal number, with an optional sign and exponent.
func ParseNumber(text string) (Value, bool) {
	n, ok := parseNumber(text)
	return n.value(), ok
}

func parseNumber(text string) (number, bool) {
	digits := strings.TrimPrefix(text, "-")
	if digits == "" || digits == "." || len(digits) > maxScale {
		return parseLarge(text)
	}
	var n number
	for i := range len(digits) {
		switch c := digits[i]; {
		case c-'0' <= 9:
			n.mantissa = n.mantissa*10 + int64(c-'0')
		case c == '.' && !n.fractional:
			n.fractional, n.scale = true, int32(len(digits)-i-1)
		default:
			return parseLarge(text)
		}
	}
	if len(digits) < len(text) {
		n.mantissa = -n.mantissa
	}
	return n, true
}

func parseLarge(text string) (number, bool) {
	fractional := strings.ContainsAny(text, ".eE")
	if !fractional {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return number{mantissa: n}, true
		}
	}
	if len(text) > maxDigits || strings.Contains(text, ".-") || strings.Contains(text, ".+") {
		return number{}, false
	}
	// The exponent is read here because the library refuses large ones, which still compare.
	const maxExponent = math.MaxInt32 - maxDigits
	digits, power, scaled := strings.Cut(strings.ToLower(text), "e")
	if !scaled {
		power = "0"
	}
	d, err := decimal.NewFromString(digits)
	exponent, exponentErr := strconv.ParseInt(power, 10, 32)
	if err != nil || exponentErr != nil || magnitude(exponent) > maxExponent {
		return number{}, false
	}
	return fromDecimal(decimal.NewFromBigInt(d.Coefficient(), d.Exponent()+int32(exponent)), fractional), true
}

func fromDecimal(d decimal.Decimal, fractional bool) number {
	coefficient, exponent := d.Coefficient(), d.Exponent()
	if coefficient.Sign() == 0 {
		exponent = max(min(exponent, 0), -maxScale)
	}
	if coefficient.IsInt64() && -maxScale <= exponent && exponent <= maxScale {
		if mantissa, ok := multiply64(coefficient.Int64(), powersOfTen[max(exponent, 0)]); ok {
			return number{mantissa: mantissa, scale: max(-exponent, 0), fractional: fractional}
		}
	}
	return number{fractional: fractional, large: &d}
}

func (v Value) number() number {
	if v.Kind() != Number {
		v.Mismatch("a number")
	}
	switch v.form() {
	case stored:
		n, ok := parseNumber(v.bytes())
		if !ok {
			failOutOfRange()
		}
		return n
	case large:
		return number{fractional: v.smallDetail() != 0, large: (*decimal.Decimal)(v.ptr)}
	default:
		return number{mantissa: v.n, scale: int32(v.wideDetail()), fractional: v.smallDetail() != 0}
	}
}

func failOutOfRange() { Fail("a number has more digits than the limit of %d", maxDigits) }

func (n number) value() Value {
	var flag uint16
	if n.fractional {
		flag = 1
	}
	if n.large != nil {
		return Value{ptr: unsafe.Pointer(n.large), tag: withDetails(tagOf(Number, large), flag, 0)}
	}
	return Value{n: n.mantissa, tag: withDetails(uint64(Number), flag, uint32(n.scale))}
}

func (n number) decimal() decimal.Decimal {
	if n.large != nil {
		return *n.large
	}
	return decimal.New(n.mantissa, -n.scale)
}

// operand is decimal for arithmetic, where 1e999999999 + 1 would fill the memory.
func (n number) operand() decimal.Decimal {
	d := n.decimal()
	if n.large != nil && (d.Exponent() > maxDigits || d.Exponent() < -maxDigits || d.NumDigits() > maxDigits) {
		failOutOfRange()
	}
	return d
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

func multiply64(a, b int64) (product int64, ok bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low <= math.MaxInt64
}

// align gives both mantissas at the larger scale, if they fit.
func align(a, b number) (x, y int64, ok bool) {
	switch {
	case a.large != nil || b.large != nil:
		return 0, 0, false
	case a.scale < b.scale:
		x, ok = multiply64(a.mantissa, powersOfTen[b.scale-a.scale])
		return x, b.mantissa, ok
	case a.scale > b.scale:
		y, ok = multiply64(b.mantissa, powersOfTen[a.scale-b.scale])
		return a.mantissa, y, ok
	}
	return a.mantissa, b.mantissa, true
}

func compareNumbers(a, b number) int {
	if x, y, ok := align(a, b); ok {
		return cmp.Compare(x, y)
	}
	if a.large == nil && b.large == nil {
		// The one that overflowed on being scaled up is the further from zero.
		if a.scale < b.scale {
			return cmp.Compare(a.mantissa, 0)
		}
		return cmp.Compare(0, b.mantissa)
	}
	x, y := a.decimal(), b.decimal()
	if x.Sign() != y.Sign() || x.Sign() == 0 {
		return cmp.Compare(x.Sign(), y.Sign())
	}
	// Comparing sizes first avoids scaling by a huge exponent.
	if order := cmp.Compare(leadingPlace(x), leadingPlace(y)); order != 0 {
		return order * x.Sign()
	}
	return x.Cmp(y)
}

// leadingPlace is the number of digits before the point, or minus the zeros after it.
func leadingPlace(d decimal.Decimal) int {
	return len(new(big.Int).Abs(d.Coefficient()).String()) + int(d.Exponent())
}

// IsInteger reports whether the value is a number of an integer type.
func (v Value) IsInteger() bool { return v.Kind() == Number && !v.number().fractional }

// Int64 returns a whole number that fits 64 bits, and fails for any other value.
func (v Value) Int64() int64 {
	n := v.number()
	if n.large != nil || n.mantissa%powersOfTen[n.scale] != 0 {
		Fail("expected a whole number of at most 64 bits, found %.40s", n.appendTo(nil))
	}
	return n.mantissa / powersOfTen[n.scale]
}

// Int is [Value.Int64] for a count or an index, held within 32 bits so that sums cannot overflow.
func (v Value) Int() int { return int(max(min(v.Int64(), math.MaxInt32), math.MinInt32)) }

// Float returns the nearest float64.
func (v Value) Float() float64 {
	n := v.number()
	if n.large == nil && magnitude(n.mantissa) < 1<<53 {
		return float64(n.mantissa) / float64(powersOfTen[n.scale])
	}
	return n.operand().InexactFloat64()
}

// Fractional returns the number as one that divides with a fraction.
func (v Value) Fractional() Value {
	n := v.number()
	n.fractional = true
	return n.value()
}

// appendTo writes no zeros at the end of a fraction: how many there are is an accident of the arithmetic.
func (n number) appendTo(dst []byte) []byte {
	if n.large != nil {
		if exponent := n.large.Exponent(); exponent > 40 || leadingPlace(*n.large) < -40 {
			return strconv.AppendInt(append(n.large.Coefficient().Append(dst, 10), 'e'), int64(exponent), 10)
		}
		return append(dst, n.large.String()...)
	}
	if n = n.trimmed(); n.mantissa < 0 {
		dst = append(dst, '-')
	}
	digits, unit := magnitude(n.mantissa), uint64(powersOfTen[n.scale])
	dst = strconv.AppendUint(dst, digits/unit, 10)
	if n.scale > 0 {
		// Adding the unit keeps the fraction's leading zeros, and its 1 becomes the point.
		point := len(dst)
		dst = strconv.AppendUint(dst, unit+digits%unit, 10)
		dst[point] = '.'
	}
	return dst
}
