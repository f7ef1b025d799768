package value

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"
)

// maxOrderedBytes bounds the text or digits in an ordered key.
const maxOrderedBytes = 256

// AppendOrdered appends bytes that sort as [Casing.Order] sorts values, and of which none starts
// another. They start with the [Kind]. Where whole is false, different values share the bytes:
// containers, and very long strings and numbers.
func (c Casing) AppendOrdered(dst []byte, v Value) (key []byte, whole bool) {
	v = v.SortKey()
	dst = append(dst, byte(v.Kind()))
	switch v.Kind() {
	case Null:
		return dst, true
	case Bool:
		return append(dst, byte(v.n)), true
	case Number:
		return v.number().appendOrdered(dst)
	case String:
		dst, whole = c.AppendOrderedPrefix(dst, v.bytes())
		return append(dst, 0), whole
	case Array, Object:
		return dst, false
	default:
		return binary.BigEndian.AppendUint64(dst, uint64(v.n)^1<<63), true
	}
}

// AppendOrderedPrefix appends what follows the kind in the keys of strings that start with text.
func (c Casing) AppendOrderedPrefix(dst []byte, text string) (key []byte, whole bool) {
	const longestFolding = 4 // bytes of text for one byte of key
	start := len(dst)
	dst = c.appendFolded(dst, text[:min(len(text), (maxOrderedBytes+4)*longestFolding)])
	whole = len(dst)-start < maxOrderedBytes
	dst = dst[:min(len(dst), start+maxOrderedBytes)]
	for i := start; i < len(dst); i++ {
		dst[i]++ // frees zero to end the key; UTF-8 has no 0xFF
	}
	return dst, whole
}

// A number's key is its sign, then the place of its decimal point, then its digits in pairs.
const (
	negative, zero, positive = 1, 2, 3
	// nearPoint is the furthest place that takes one byte.
	nearPoint = 100
)

func (n number) appendOrdered(dst []byte) (key []byte, whole bool) {
	var scratch [24]byte
	digits, point := strconv.AppendInt(scratch[:0], n.mantissa, 10), -int64(n.scale)
	if n.large != nil {
		digits, point = n.large.Coefficient().Append(nil, 10), int64(n.large.Exponent())
	}
	digits, isNegative := bytes.CutPrefix(digits, []byte("-"))
	point += int64(len(digits))
	if digits = bytes.TrimRight(digits, "0"); len(digits) == 0 {
		return append(dst, zero), true
	}
	start := len(dst)
	switch dst = append(dst, positive); {
	case point < -nearPoint:
		dst = binary.BigEndian.AppendUint64(append(dst, 0), uint64(point))
	case point > nearPoint:
		dst = binary.BigEndian.AppendUint64(append(dst, 0xFF), uint64(point))
	default:
		dst = append(dst, byte(point+128))
	}
	for i := 0; i < min(len(digits), maxOrderedBytes); i += 2 {
		pair := (digits[i]-'0')*10 + 1
		if i+1 < len(digits) {
			pair += digits[i+1] - '0'
		}
		dst = append(dst, pair)
	}
	if dst = append(dst, 0); isNegative {
		dst[start] = negative
		invert(dst[start+1:])
	}
	return dst, len(digits) < maxOrderedBytes-1
}

func invert(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}

// FromOrdered reads a key back, as far as it tells. A container's tells nothing.
func FromOrdered(key []byte) (v Value, ok bool) {
	if len(key) == 0 {
		return Value{}, false
	}
	switch kind, rest := Kind(key[0]), bytes.Clone(key[1:]); {
	case kind == Null:
		return Value{}, true
	case kind == Bool && len(rest) == 1:
		return FromBool(rest[0] != 0), true
	case kind == Number && len(rest) > 0:
		return numberFromOrdered(rest)
	case kind == Date && len(rest) == 8:
		return FromTicks(int64(binary.BigEndian.Uint64(rest)^1<<63), false), true
	case kind == String && len(rest) > 0:
		for i := range rest {
			rest[i]--
		}
		return FromText(strings.ToValidUTF8(string(rest[:len(rest)-1]), "")), true
	}
	return Value{}, false
}

func numberFromOrdered(key []byte) (Value, bool) {
	if len(key) < 4 {
		return FromInt(0), key[0] == zero
	}
	var text []byte
	if key[0] == negative {
		invert(key[1:])
		text = append(text, '-')
	}
	point, pairs := int64(key[1])-128, key[2:len(key)-1]
	if (key[1] == 0 || key[1] == 0xFF) && len(pairs) > 8 {
		point, pairs = int64(binary.BigEndian.Uint64(pairs)), pairs[8:]
	}
	var digits []byte
	for _, pair := range pairs {
		digits = append(digits, '0'+(pair-1)/10, '0'+(pair-1)%10)
	}
	digits = bytes.TrimRight(digits, "0")
	text = append(append(text, digits...), 'e')
	return ParseNumber(string(strconv.AppendInt(text, point-int64(len(digits)), 10)))
}

// Leaves visits a value, or if it is an array the values in it at any depth, until yield returns
// false. A missing value has none.
func (v Value) Leaves(yield func(Value) bool) bool {
	if v.Kind() != Array {
		return v.IsMissing() || yield(v)
	}
	cursor := v.Walk()
	for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
		if !item.Leaves(yield) {
			return false
		}
	}
	return true
}
