package query

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"corvid/query/internal/plan"
)

// walk goes through a field's keys in order until enough refs have matched. A ref stands for one document or entry.
type walk struct {
	*lookup
	field string
	at    func([]Ref) Part
	// matches tests the query's conditions.
	matches func(Doc) (bool, error)
	wanted  int
	// most is the count of keys read at which it gives up.
	most int

	found []Doc
	// last is the key of the latest match, and beforeLast how many came before the first with that key.
	last       []byte
	beforeLast int

	// The refs that wait to be tested together, and where each one's key ends in keys.
	refs []Ref
	ends []int
	keys []byte
}

// visit adds the matches in a range until there are enough.
func (w *walk) visit(r plan.Range, backward bool, enough int) {
	const mostWaiting = 256
	w.fail(w.reader.Keys(w.field, r.From, r.To, backward, func(key []byte, ref Ref) bool {
		w.keys = append(w.keys, key...)
		w.refs, w.ends = append(w.refs, ref), append(w.ends, len(w.keys))
		if w.keysRead++; len(w.refs) >= min(enough-len(w.found), mostWaiting) {
			w.test()
		}
		return w.err == nil && len(w.found) < enough && w.keysRead <= w.most
	}))
	w.test()
}

func (w *walk) test() {
	if len(w.refs) == 0 {
		return
	}
	i := 0
	w.fail(w.at(w.refs)(func(d Doc) bool {
		matched, err := w.matches(d)
		if w.err = cmp.Or(w.err, err); !matched {
			return w.err == nil
		}
		for w.refs[i] != d.Etag {
			i++
		}
		key := w.keys[:w.ends[i]]
		if i > 0 {
			key = key[w.ends[i-1]:]
		}
		if !bytes.Equal(key, w.last) {
			w.last, w.beforeLast = append(w.last[:0], key...), len(w.found)
		}
		w.found = append(w.found, d)
		return true
	}))
	w.refs, w.ends, w.keys = w.refs[:0], w.ends[:0], w.keys[:0]
}

// result is in the order of refs. ok is false if the walk gave up.
func (w *walk) result() (docs []Doc, ok bool) {
	slices.SortFunc(w.found, func(a, b Doc) int { return cmp.Compare(a.Etag, b.Etag) })
	return slices.CompactFunc(w.found, func(a, b Doc) bool { return a.Etag == b.Etag }), w.err == nil && w.keysRead <= w.most
}

// leading returns some that include the first wanted matches in the order of the field.
// tiesMatter says that further keys order those that have the same one.
func (w *walk) leading(ranges []plan.Range, descending, tiesMatter bool) (docs []Doc, ok bool) {
	if descending {
		slices.Reverse(ranges)
	}
	for i := 0; i < len(ranges) && len(w.found) < w.wanted && w.keysRead <= w.most; i++ {
		w.visit(ranges[i], descending, w.wanted)
	}
	// The walk ended somewhere among equal keys. A sort keeps the earliest of those, or needs them all.
	if needsAll := tiesMatter || !plan.IsWhole(w.last); len(w.found) == w.wanted && (needsAll || descending) {
		enough := w.wanted
		if needsAll {
			enough = math.MaxInt
		}
		w.found = w.found[:w.beforeLast]
		w.visit(plan.Only(bytes.Clone(w.last)), false, enough)
	}
	return w.result()
}

// earliest returns some that include the first wanted matches in the order of writing. Each range must
// be of one key, within which refs are in that order.
func (w *walk) earliest(ranges []plan.Range) (docs []Doc, ok bool) {
	for _, r := range ranges {
		w.visit(r, false, len(w.found)+w.wanted)
	}
	return w.result()
}

// singleKeys returns the ranges of a need for one of a few keys.
func singleKeys(need plan.Need) (field string, ranges []plan.Range) {
	const few = 4
	keyed, _ := need.(plan.KeyNeed)
	ranges = keyed.Ranges()
	if len(ranges) > few || slices.ContainsFunc(ranges, func(r plan.Range) bool { return !bytes.Equal(r.To, plan.Only(r.From).To) }) {
		return "", nil
	}
	return keyed.Field, ranges
}
