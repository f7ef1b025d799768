package query

import (
	"cmp"
	"context"
	"math"
	"slices"

	"corvid/query/internal/plan"
)

// lookup finds the refs in an index that may match. It gives up where reading them one by one would
// cost more than a scan.
type lookup struct {
	ctx    context.Context
	reader IndexReader
	// scores has the refs that searches found, and is nil if there was none.
	scores map[Ref]float64
	// searchLimit, if positive, is how many of a search's best are wanted.
	searchLimit int
	// keysRead counts the work, for explaining.
	keysRead int
	err      error
}

func (l *lookup) fail(err error) bool {
	l.err = cmp.Or(l.err, err, l.ctx.Err())
	return l.err != nil
}

// refs returns them in order. ok is false if there are more than most.
func (l *lookup) refs(need plan.Need, most int) (refs []Ref, ok bool) {
	switch need := need.(type) {
	case plan.KeyNeed:
		refs, ok = l.inRanges(need, most)
	case plan.SearchNeed:
		refs, ok = l.search(need), true
	case plan.AllOf:
		return l.fewest(need, most)
	case plan.AnyOf:
		for _, part := range need {
			var found []Ref
			if found, ok = l.refs(part, most-len(refs)); !ok {
				return nil, false
			}
			refs = append(refs, found...)
		}
	}
	slices.Sort(refs)
	return slices.Compact(refs), ok && l.err == nil
}

func (l *lookup) inRanges(need plan.KeyNeed, most int) (refs []Ref, ok bool) {
	for _, r := range need.Ranges() {
		err := l.reader.Keys(need.Field, r.From, r.To, false, func(_ []byte, ref Ref) bool {
			refs, l.keysRead = append(refs, ref), l.keysRead+1
			return len(refs) <= most
		})
		if l.fail(err) || len(refs) > most {
			return nil, false
		}
	}
	return refs, true
}

func (l *lookup) search(need plan.SearchNeed) []Ref {
	if l.scores == nil {
		l.scores = map[Ref]float64{}
	}
	var words []Word
	for _, word := range slices.Concat(need.Search.Phrases...) {
		words = append(words, Word(word))
	}
	if len(words) == 0 {
		return nil
	}
	// The index knows no phrases, so it cannot tell which of its hits are the best matches of one.
	limit := l.searchLimit
	if len(words) > len(need.Search.Phrases) {
		limit = 0
	}
	hits, err := l.reader.Search(need.Field, words, need.Search.All || len(need.Search.Phrases) == 1, limit)
	l.fail(err)
	refs := make([]Ref, len(hits))
	for i, hit := range hits {
		refs[i] = hit.Ref
		l.scores[hit.Ref] += hit.Score * need.Boost
	}
	return refs
}

// fewest takes the part that narrows most. Searches all run, for their scores; keys are tried with a
// growing bound, so that a common value is not read to its end before a rare one is tried.
func (l *lookup) fewest(parts plan.AllOf, most int) (best []Ref, ok bool) {
	for _, part := range parts {
		if hasSearch(part) {
			if found, _ := l.refs(part, math.MaxInt); !ok || len(found) < len(best) {
				best, ok, most = found, true, len(found)
			}
		}
	}
	for bound := 256; ; bound *= 16 {
		for _, part := range parts {
			if !hasSearch(part) {
				if found, few := l.refs(part, min(bound, most)); few {
					return found, true
				}
			}
		}
		if bound >= most || l.err != nil {
			return best, ok && l.err == nil
		}
	}
}

func hasSearch(need plan.Need) bool {
	switch need := need.(type) {
	case plan.AllOf:
		return slices.ContainsFunc(need, hasSearch)
	case plan.AnyOf:
		return slices.ContainsFunc(need, hasSearch)
	}
	_, isSearch := need.(plan.SearchNeed)
	return isSearch
}

// ranked puts the best scores first.
func (l *lookup) ranked(refs []Ref) {
	slices.SortStableFunc(refs, func(a, b Ref) int { return cmp.Compare(l.scores[b], l.scores[a]) })
}

func partsOf(refs []Ref, at func([]Ref) Part) (parts []Part) {
	const refsPerPart = 1024
	for chunk := range slices.Chunk(refs, refsPerPart) {
		parts = append(parts, at(chunk))
	}
	return parts
}
