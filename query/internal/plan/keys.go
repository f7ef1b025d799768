// Package plan reads out of a query's conditions which index keys its matches must have.
//
// It only narrows: whatever it finds, the evaluator still tests every condition. So a plan may let
// through too much but must never leave out a match, and a scan and an index cannot disagree.
package plan

import (
	"bytes"
	"slices"

	"corvid/query/internal/value"
)

// A key is one of these bytes and then [value.Casing.AppendOrdered]. Every entry has one whole key
// for each field, so those are in the order of OrderBy. An array also has a key for each leaf.
const (
	wholeSpace   byte = 0
	elementSpace byte = 1
)

// Keys visits the keys of a field's value. It builds them in buffer, which it returns.
func Keys(buffer []byte, casing value.Casing, v value.Value, yield func(key []byte)) []byte {
	buffer, _ = casing.AppendOrdered(append(buffer[:0], wholeSpace), v)
	yield(buffer)
	if v.Kind() == value.Array {
		v.Leaves(func(leaf value.Value) bool {
			buffer, _ = casing.AppendOrdered(append(buffer[:0], elementSpace), leaf)
			yield(buffer)
			return true
		})
	}
	return buffer
}

// ValueOfKey reads a key back, unless it is a container's.
func ValueOfKey(key []byte) (value.Value, bool) {
	if len(key) == 0 {
		return value.Value{}, false
	}
	return value.FromOrdered(key[1:])
}

// IsWhole reports whether all the values with this key sort alike.
func IsWhole(key []byte) bool {
	const longestWhole = 100
	return len(key) >= 2 && len(key) <= longestWhole && value.Kind(key[1]) < value.Array
}

// Range is the keys with From <= key < To.
type Range struct{ From, To []byte }

// Only is the range of one key.
func Only(key []byte) Range { return Range{key, after(key)} }

// Holds reports whether a key is in the range.
func (r Range) Holds(key []byte) bool {
	return bytes.Compare(r.From, key) <= 0 && bytes.Compare(key, r.To) < 0
}

// after follows key directly, since no key starts another.
func after(key []byte) []byte { return append(slices.Clip(key), 0) }

// ranges are in order and apart, and have no space byte yet.
type ranges []Range

func ofKind(kind value.Kind) Range { return Range{[]byte{byte(kind)}, []byte{byte(kind) + 1}} }

var allValues = ranges{{[]byte{}, []byte{0xFF}}}

func (r ranges) in(space byte) []Range {
	spaced := make([]Range, len(r))
	for i, each := range r {
		spaced[i] = Range{append([]byte{space}, each.From...), append([]byte{space}, each.To...)}
	}
	return spaced
}

func union(lists ...ranges) (merged ranges) {
	all := slices.Concat(lists...)
	slices.SortFunc(all, func(a, b Range) int { return bytes.Compare(a.From, b.From) })
	for _, next := range all {
		if last := len(merged) - 1; last < 0 || bytes.Compare(next.From, merged[last].To) > 0 {
			merged = append(merged, next)
		} else if bytes.Compare(next.To, merged[last].To) > 0 {
			merged[last].To = next.To
		}
	}
	return merged
}

func intersection(a, b ranges) (both ranges) {
	for len(a) > 0 && len(b) > 0 {
		if bytes.Compare(a[0].To, b[0].To) > 0 {
			a, b = b, a
		}
		from := a[0].From
		if bytes.Compare(b[0].From, from) > 0 {
			from = b[0].From
		}
		if bytes.Compare(from, a[0].To) < 0 {
			both = append(both, Range{from, a[0].To})
		}
		a = a[1:]
	}
	return both
}

// compared gives the keys of the values v for which `v operator constant` can hold.
func compared(casing value.Casing, operator string, constant value.Value) (ranges, bool) {
	if kind := constant.Kind(); kind == value.Span || kind >= value.Array {
		return nil, false
	}
	key, whole := casing.AppendOrdered(nil, constant)
	found := ranges{beside(operator, key, whole)}
	if constant.Kind() != value.String {
		return found, true
	}
	// Strings that spell dates have the keys of dates, yet compare with other strings as text.
	if constant.SortKey().Kind() == value.Date {
		text, whole := casing.AppendOrderedPrefix([]byte{byte(value.String)}, constant.Text())
		return union(found, ranges{beside(operator, append(text, 0), whole)}), true
	}
	if operator != "==" || len(constant.Text()) >= len("2006-01-02") && mayStartDate(constant.Text()) {
		found = union(found, ranges{ofKind(value.Date)})
	}
	return found, true
}

func beside(operator string, key []byte, whole bool) Range {
	r, same := ofKind(value.Kind(key[0])), Only(key)
	switch {
	case operator == "==":
		return same
	case operator == "<" && whole:
		r.To = same.From
	case operator[0] == '<':
		r.To = same.To
	case operator == ">" && whole:
		r.From = same.To
	default:
		r.From = same.From
	}
	return r
}

func startingWith(casing value.Casing, prefix string) ranges {
	key, _ := casing.AppendOrderedPrefix([]byte{byte(value.String)}, prefix)
	found := ranges{{key, append(slices.Clip(key), 0xFF)}}
	if mayStartDate(prefix) {
		return union(found, ranges{ofKind(value.Date)})
	}
	return found
}

func mayStartDate(text string) bool {
	for i := range min(len(text), len("2006-")) {
		if i < 4 && text[i]-'0' > 9 || i == 4 && text[i] != '-' {
			return false
		}
	}
	return true
}
