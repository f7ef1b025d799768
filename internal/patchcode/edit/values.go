package edit

import (
	"bytes"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"corvid/internal/jsondoc"
)

// equal compares what values mean: numbers by value, and objects in any order.
func equal(a, b []byte) bool {
	kind := jsondoc.KindOf(a)
	if same := bytes.Equal(a, b); same || kind != jsondoc.KindOf(b) {
		return same
	}
	switch kind {
	case jsondoc.String:
		return bytes.Equal(jsondoc.TextBytes(a), jsondoc.TextBytes(b))
	case jsondoc.Number:
		x, errX := parseNumber(a)
		y, errY := parseNumber(b)
		return errX == nil && errY == nil && x.Equal(y)
	case jsondoc.Array:
		return slices.EqualFunc(slices.Collect(jsondoc.Elements(a)), slices.Collect(jsondoc.Elements(b)), equal)
	case jsondoc.Object:
		others := map[string][]byte{}
		for member := range jsondoc.Members(b) {
			others[member.Key()] = member.Value
		}
		for member := range jsondoc.Members(a) {
			if !equal(member.Value, others[member.Key()]) {
				return false
			}
		}
		return jsondoc.Len(a) == jsondoc.Len(b)
	default:
		return false
	}
}

// parseNumber refuses what would take long to write out, such as 1e999999999.
func parseNumber(raw []byte) (decimal.Decimal, error) {
	const maxDigits = 2000
	if len(raw) <= maxDigits {
		if d, err := decimal.NewFromString(string(raw)); err == nil && max(d.Exponent(), -d.Exponent()) <= maxDigits {
			return d, nil
		}
	}
	return decimal.Decimal{}, errors.New("the number is too long or too large")
}

// sum is exact, and has the decimal places of the longer term: 1.10 and 1 make 2.10.
func sum(a, b []byte) ([]byte, error) {
	x, errX := parseNumber(a)
	y, errY := parseNumber(b)
	if errX != nil || errY != nil {
		return nil, errors.Join(errX, errY)
	}
	if y.IsZero() {
		return a, nil
	}
	return []byte(x.Add(y).StringFixed(max(-x.Exponent(), -y.Exponent(), 0))), nil
}

// excerpt shows a value in a message.
func excerpt(value []byte) string {
	const longest = 60
	if value == nil {
		return "missing"
	}
	if len(value) > longest {
		return string(bytes.ToValidUTF8(value[:longest], nil)) + "…"
	}
	return string(value)
}
