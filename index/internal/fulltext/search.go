package fulltext

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	zapapi "github.com/blevesearch/scorch_segment_api/v2"
	zap "github.com/blevesearch/zapx/v17"

	"corvid/query"
)

// The usual parameters of BM25.
const (
	saturation   = 1.2
	lengthEffect = 0.75
)

// match is a word found at a position in a segment, with its score but for the word's rarity.
type match struct {
	position uint32
	score    float32
}

type searcher struct {
	averageLength float64
	postings      zapapi.PostingsList
	iterator      zapapi.PostingsIterator
}

// Search is [query.IndexReader.Search], scored by BM25. A word with a * counts as one word.
func (s *Store) Search(field string, words []query.Word, all bool, limit int) []query.Hit {
	segments := s.holding(field)
	var total extent
	for _, g := range segments {
		total.refs += g.fields[field].refs
		total.words += g.fields[field].words
	}
	finder := searcher{averageLength: float64(total.words) / float64(total.refs)}
	refs, matches := make([]refList, len(segments)), make([][][]match, len(segments))
	having := make([]float64, len(words))
	for i, g := range segments {
		var dictionary zapapi.TermDictionary
		refs[i], dictionary = s.dictionary(g, field)
		for w, word := range words {
			matches[i] = append(matches[i], finder.find(g, dictionary, word))
			having[w] += float64(len(matches[i][w]))
		}
	}
	rarity := make([]float64, len(words))
	for w, n := range having {
		rarity[w] = math.Log(1 + (float64(total.refs)-n+0.5)/(n+0.5))
	}
	best := ranking{limit: limit}
	for i := range segments {
		combine(matches[i], rarity, func(position uint32, score float64, found int) {
			if !all || found == len(words) {
				best.add(query.Hit{Ref: refs[i].at(position), Score: score})
			}
		})
	}
	best.trim()
	return best.hits
}

func (s *Store) holding(field string) []*segment {
	return slices.DeleteFunc(slices.Clone(s.segments), func(g *segment) bool { return g.fields[field].refs == 0 })
}

// find returns a word's matches in order of position.
func (f *searcher) find(g *segment, dictionary zapapi.TermDictionary, word query.Word) (matches []match) {
	for term := range spellings(dictionary, word) {
		f.postings = sound(dictionary.PostingsList([]byte(term), nil, f.postings))
		matches = slices.Grow(matches, int(f.postings.Count()))
		f.iterator = f.postings.Iterator(true, true, false, f.iterator)
		for p := sound(f.iterator.Next()); p != nil; p = sound(f.iterator.Next()) {
			if position := uint32(p.Number()); !g.dead.Contains(position) {
				count, length := float64(p.Frequency()), float64(p.(*zap.Posting).NormUint64())
				damping := saturation * (1 - lengthEffect + lengthEffect*length/f.averageLength)
				matches = append(matches, match{position, float32(count * (saturation + 1) / (count + damping))})
			}
		}
	}
	if word.AnyStart || word.AnyEnd {
		slices.SortFunc(matches, func(a, b match) int {
			return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(b.score, a.score))
		})
		matches = slices.CompactFunc(matches, func(a, b match) bool { return a.position == b.position })
	}
	return matches
}

// spellings gives the terms that a word stands for, in order.
func spellings(dictionary zapapi.TermDictionary, word query.Word) iter.Seq[string] {
	return func(yield func(string) bool) {
		if !word.AnyStart && !word.AnyEnd {
			yield(word.Text)
			return
		}
		fits, from := strings.HasSuffix, []byte(nil)
		switch {
		case !word.AnyStart:
			fits, from = strings.HasPrefix, []byte(word.Text)
		case word.AnyEnd:
			fits = strings.Contains
		}
		terms := dictionary.AutomatonIterator(nil, from, nil)
		for entry := sound(terms.Next()); entry != nil; entry = sound(terms.Next()) {
			if fit := fits(entry.Term, word.Text); fit && !yield(entry.Term) || !fit && !word.AnyStart {
				return
			}
		}
	}
}

// combine walks the words' matches side by side, and uses them up.
func combine(matches [][]match, rarity []float64, yield func(position uint32, score float64, found int)) {
	for {
		position := uint32(math.MaxUint32)
		for _, list := range matches {
			if len(list) > 0 {
				position = min(position, list[0].position)
			}
		}
		score, found := 0.0, 0
		for w, list := range matches {
			if len(list) > 0 && list[0].position == position {
				score, found, matches[w] = score+rarity[w]*float64(list[0].score), found+1, list[1:]
			}
		}
		if found == 0 {
			return
		}
		yield(position, score, found)
	}
}

// ranking keeps the best hits, or all if limit is not positive.
type ranking struct {
	limit int
	hits  []query.Hit
	// trimmed says that hits[limit-1] is the worst that can still be among the best.
	trimmed bool
}

func compareHits(a, b query.Hit) int {
	return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Ref, b.Ref))
}

func (r *ranking) add(hit query.Hit) {
	if r.trimmed && compareHits(hit, r.hits[r.limit-1]) > 0 {
		return
	}
	if r.hits = append(r.hits, hit); r.limit > 0 && len(r.hits)/2 >= r.limit {
		r.trim()
	}
}

func (r *ranking) trim() {
	slices.SortFunc(r.hits, compareHits)
	if r.limit > 0 && len(r.hits) > r.limit {
		r.hits, r.trimmed = r.hits[:r.limit], true
	}
}

// Term is a word and the number of refs that have it.
type Term struct {
	Word  string
	Count int
}

// Terms lists the first words of a field that come after one, in order of their bytes.
func (s *Store) Terms(field, after string, limit int) []Term {
	counts := map[string]int{}
	for _, g := range s.holding(field) {
		_, dictionary := s.dictionary(g, field)
		taken := 0
		for word := range spellings(dictionary, query.Word{AnyStart: true}) {
			if word <= after && after != "" {
				continue
			}
			if count := sound(dictionary.PostingsList([]byte(word), g.dead, nil)).Count(); count > 0 {
				counts[word] += int(count)
				if taken++; taken == limit {
					break
				}
			}
		}
	}
	var terms []Term
	for _, word := range slices.Sorted(maps.Keys(counts))[:min(limit, len(counts))] {
		terms = append(terms, Term{word, counts[word]})
	}
	return terms
}
