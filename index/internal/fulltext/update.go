package fulltext

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"corvid/internal/boltfile"
	"corvid/query"
)

// maxEncoders is how many segments are encoded at once.
const maxEncoders = 2

// Words gives the words that a ref has now.
type Words func(ref query.Ref, yield func(field, word string))

// Update forgets the words of the removed refs, and takes in those of the added. A ref that has
// changed is in both lists. It must be the last use of s.
func (s *Store) Update(ctx context.Context, removed, added []query.Ref, words Words) error {
	s.markDead(removed)
	added = append(added, s.dissolve(len(added))...)
	slices.Sort(added)

	var encoders errgroup.Group
	encoders.SetLimit(maxEncoders)
	var drafts []*draft
	var current query.Ref
	b := newBuilder()
	add := func(field, word string) { b.add(current, field, word) }
	for i := 0; i < len(added) && ctx.Err() == nil; i++ {
		current = added[i]
		if words(current, add); b.full() || i == len(added)-1 && b.words > 0 {
			drafts, b = append(drafts, b.finish(&encoders)), newBuilder()
		}
	}
	if err := cmp.Or(encoders.Wait(), ctx.Err()); err != nil {
		return err
	}
	for _, d := range drafts {
		s.save(d)
	}
	return nil
}

func (s *Store) markDead(removed []query.Ref) {
	slices.Sort(removed)
	for _, g := range s.segments {
		start, _ := slices.BinarySearch(removed, g.first)
		end, _ := slices.BinarySearch(removed, g.last+1)
		if start == end {
			continue
		}
		refs, _ := s.content(g)
		before := g.live()
		for _, ref := range removed[start:end] {
			if position, found := refs.find(ref); found {
				g.dead.Add(position)
			}
		}
		if g.live() != before {
			s.saveSummary(g)
		}
	}
}

// dissolve drops the segments that are better made again along with some new refs, and returns
// their live refs. Taking in only segments no larger than what is being made keeps both the number
// of small segments and the times that a ref is redone logarithmic.
func (s *Store) dissolve(adding int) (refs []query.Ref) {
	slices.SortFunc(s.segments, func(a, b *segment) int { return cmp.Compare(a.live(), b.live()) })
	var words uint64
	for _, g := range s.segments {
		small := g.live() <= uint64(adding+len(refs)) && g.liveWords() < segmentWords/4
		mostlyDead := g.live() < g.size/2
		if g.live() > 0 && (words > segmentWords/2 || !small && !mostlyDead) {
			continue
		}
		list, _ := s.content(g)
		for position := range uint32(g.size) {
			if !g.dead.Contains(position) {
				refs = append(refs, list.at(position))
			}
		}
		words += g.liveWords()
		boltfile.Must(s.summaries.Delete(g.name))
		boltfile.Must(s.contents.DeleteBucket(g.name))
		s.verified.numbers.Delete(string(g.name))
	}
	return refs
}
