package value

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strconv"
)

// SortKey returns the form in which a value is ordered: a number parsed, a string unescaped,
// and the date for a string that spells one.
func (v Value) SortKey() Value {
	switch v.Kind() {
	case Number:
		return v.number().value()
	case String:
		if v.isRanked() {
			return v
		}
		text := v.Text()
		if date, ok := parseDate(text); ok {
			return date
		}
		return FromText(text)
	default:
		return v
	}
}

// Order is a total order of sort keys: by kind, then by value, and containers part by part.
func (c Casing) Order(a, b Value) int {
	if a.Kind() != b.Kind() {
		return cmp.Compare(a.Kind(), b.Kind())
	}
	switch a.Kind() {
	case Number:
		if a.tag == b.tag && a.form() == plain {
			return cmp.Compare(a.n, b.n)
		}
		return compareNumbers(a.number(), b.number())
	case String:
		if a.isRanked() && b.isRanked() {
			return cmp.Compare(a.wideDetail(), b.wideDetail())
		}
		return c.CompareText(a.Text(), b.Text())
	case Array, Object:
		return c.orderContainers(a, b)
	default:
		return cmp.Compare(a.n, b.n)
	}
}

func (c Casing) orderContainers(a, b Value) int {
	switch x, y := a.Document(), b.Document(); {
	case x != nil && y != nil:
		return bytes.Compare(x.ID, y.ID)
	case x != nil:
		return 1
	case y != nil:
		return -1
	}
	left, right := a.Walk(), b.Walk()
	for {
		x, moreLeft := left.Next()
		y, moreRight := right.Next()
		if !moreLeft || !moreRight {
			return cmp.Compare(FromBool(moreLeft).n, FromBool(moreRight).n)
		}
		if order := c.Order(x.SortKey(), y.SortKey()); order != 0 {
			return order
		}
	}
}

// Compare orders two values as the comparison operators do. Null and values of different
// kinds have no order, except that a string is read as the date or time span that it spells.
func (c Casing) Compare(a, b Value) (order int, ok bool) {
	if a.Kind() == String && b.Kind() == String && (!a.isRanked() || !b.isRanked()) {
		x, y := a.Text(), b.Text()
		if looksLikeDate(x) && looksLikeDate(y) {
			first, isDate := parseDate(x)
			if second, alsoDate := parseDate(y); isDate && alsoDate {
				return cmp.Compare(first.n, second.n), true
			}
		}
		return c.CompareText(x, y), true
	}
	if a.Kind() != b.Kind() {
		a, b = a.readAs(b.Kind()), b.readAs(a.Kind())
	}
	if a.Kind() != b.Kind() || a.IsNull() {
		return 0, false
	}
	return c.Order(a, b), true
}

func (v Value) readAs(kind Kind) Value {
	if kind == Number && v.isRanked() {
		return FromInt(int(v.wideDetail()))
	}
	converted, ok := v, false
	if kind == Date {
		converted, ok = v.AsDate()
	}
	if kind == Span {
		converted, ok = v.AsSpan()
	}
	if ok {
		return converted
	}
	return v
}

// Equal is the == operator. Null equals null, and containers are equal part by part.
func (c Casing) Equal(a, b Value) bool {
	order, ok := c.Compare(a, b)
	return ok && order == 0 || a.IsNull() && b.IsNull()
}

// AppendKey appends bytes that are the same exactly for values that [Casing.Order] ties.
func (c Casing) AppendKey(dst []byte, v Value) []byte {
	const end = 0xFF // is neither a kind nor in UTF-8
	if len(dst) > MaxScratchBytes {
		failTooLarge()
	}
	v = v.SortKey()
	dst = append(dst, byte(v.Kind()))
	switch v.Kind() {
	case Number:
		return append(v.number().appendKey(dst), end)
	case String:
		return append(c.appendFolded(dst, v.bytes()), end)
	case Array, Object:
		if d := v.Document(); d != nil {
			return append(append(append(dst, '@'), d.ID...), end)
		}
		cursor := v.Walk()
		for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
			dst = c.AppendKey(dst, item)
		}
		return append(dst, end)
	default:
		return binary.BigEndian.AppendUint64(dst, uint64(v.n))
	}
}

// appendKey writes the significant digits and their exponent.
func (n number) appendKey(dst []byte) []byte {
	exponent := -int64(n.scale)
	switch {
	case n.large != nil:
		dst, exponent = n.large.Coefficient().Append(dst, 10), int64(n.large.Exponent())
	case n.mantissa == 0:
		return dst
	default:
		dst = strconv.AppendInt(dst, n.mantissa, 10)
	}
	for dst[len(dst)-1] == '0' {
		dst, exponent = dst[:len(dst)-1], exponent+1
	}
	return strconv.AppendInt(append(dst, 'e'), exponent, 10)
}
