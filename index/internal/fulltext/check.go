package fulltext

import (
	"corvid/query"
)

// Each visits every word of every live ref, once for each of its fields that has it.
func (s *Store) Each(yield func(ref query.Ref, field, word string)) {
	for _, g := range s.segments {
		for field := range g.fields {
			refs, dictionary := s.dictionary(g, field)
			for word := range spellings(dictionary, query.Word{AnyStart: true}) {
				postings := sound(dictionary.PostingsList([]byte(word), g.dead, nil)).Iterator(false, false, false, nil)
				for p := sound(postings.Next()); p != nil; p = sound(postings.Next()) {
					yield(refs.at(uint32(p.Number())), field, word)
				}
			}
		}
	}
}

// BesideDead gives the live refs of one segment that still holds the words of removed ones, or
// nothing if there is none. Updating those refs drops the segment.
func (s *Store) BesideDead() (live []query.Ref) {
	for _, g := range s.segments {
		if g.dead.IsEmpty() {
			continue
		}
		refs, _ := s.content(g)
		for position := range uint32(g.size) {
			if !g.dead.Contains(position) {
				live = append(live, refs.at(position))
			}
		}
		break
	}
	return live
}
