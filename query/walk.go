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
	// last is the key of the latest match, and runs has where in found the matches with each key start.
	last []byte
	runs []int
	// blurred says that some key stands for values that sort differently.
	blurred bool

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
			w.last, w.runs, w.blurred = append(w.last[:0], key...), append(w.runs, len(w.found)), w.blurred || !plan.IsWhole(key)
		}
		w.found = append(w.found, d)
		return true
	}))
	w.refs, w.ends, w.keys = w.refs[:0], w.ends[:0], w.keys[:0]
}

func (w *walk) gaveUp() bool { return w.err != nil || w.keysRead > w.most }

func byEtag(a, b Doc) int { return cmp.Compare(a.Etag, b.Etag) }

// leading finds some that include the first wanted matches in the order of the field, and says whether
// they are in that order. tiesMatter says that further keys order those that have the same one.
func (w *walk) leading(ranges []plan.Range, descending, tiesMatter bool) (inOrder bool) {
	if descending {
		slices.Reverse(ranges)
	}
	for i := 0; i < len(ranges) && len(w.found) < w.wanted && !w.gaveUp(); i++ {
		w.visit(ranges[i], descending, w.wanted)
	}
	// The walk ended somewhere among equal keys. A sort keeps the earliest of those, or needs them all.
	if needsAll := tiesMatter || !plan.IsWhole(w.last); len(w.found) == w.wanted && (needsAll || descending) {
		enough := w.wanted
		if needsAll {
			enough = math.MaxInt
		}
		w.found = w.found[:w.runs[len(w.runs)-1]]
		w.visit(plan.Only(bytes.Clone(w.last)), false, enough)
	}
	end := len(w.found)
	for _, start := range slices.Backward(w.runs) {
		slices.SortFunc(w.found[start:end], byEtag)
		end = start
	}
	return !tiesMatter && !w.blurred
}

// earliest finds some that include the first wanted matches in the order of writing, and has them in
// that order. Each range must be of one key, within which refs are so ordered.
func (w *walk) earliest(ranges []plan.Range) {
	for _, r := range ranges {
		w.visit(r, false, len(w.found)+w.wanted)
	}
	slices.SortFunc(w.found, byEtag)
	w.found = slices.CompactFunc(w.found, func(a, b Doc) bool { return a.Etag == b.Etag })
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
