package eval

import "corvid/query/internal/value"

// reducer boils a sequence down to a [value.Tally]. Tallies of parts of the input combine in
// any order, which lets workers, and groups, each keep their own.
type reducer struct {
	// enough is how many elements settle the answer. Zero means that all are needed.
	enough int64
	// sums says that it adds up its elements. Nulls do not count.
	sums bool
	// prefers, if set, says that it chooses an element, and whether b displaces a.
	prefers func(casing value.Casing, a, b *value.Tally) bool
	// ranks says that prefers looks at keys. Elements with a null key do not count.
	ranks bool
	// required makes an empty sequence a fault.
	required bool
	result   func(*value.Tally) Value
}

func chosen(t *value.Tally) Value { return t.Value }

func earlier(_ value.Casing, a, b *value.Tally) bool { return b.Ordinal < a.Ordinal }

var (
	counting = reducer{result: func(t *value.Tally) Value { return value.FromInt(t.Count) }}

	first = reducer{enough: 1, prefers: earlier, result: chosen}

	last = reducer{result: chosen, prefers: func(_ value.Casing, a, b *value.Tally) bool { return b.Ordinal > a.Ordinal }}

	single = reducer{enough: 2, prefers: earlier, result: func(t *value.Tally) Value {
		if t.Count > 1 {
			value.Fail("expected a single element, found more")
		}
		return t.Value
	}}

	sum = reducer{sums: true, result: func(t *value.Tally) Value {
		if t.Count == 0 {
			return value.FromInt(0)
		}
		return t.Value
	}}

	average = reducer{sums: true, result: func(t *value.Tally) Value {
		if t.Count == 0 {
			return Value{}
		}
		return value.Divide(t.Value.Fractional(), value.FromInt(t.Count))
	}}
)

func required(r reducer) reducer {
	r.required = true
	return r
}

// existence answers whether there is an element or, if not wanted, whether there is none.
func existence(wanted bool) reducer {
	return reducer{enough: 1, result: func(t *value.Tally) Value { return value.FromBool(t.Count > 0 == wanted) }}
}

// extreme chooses the earliest of the elements that lie furthest in a direction.
func extreme(d direction) reducer {
	return reducer{ranks: true, result: chosen, prefers: func(casing value.Casing, a, b *value.Tally) bool {
		order := casing.Order(b.Key, a.Key) * int(d)
		return order > 0 || order == 0 && earlier(casing, a, b)
	}}
}
