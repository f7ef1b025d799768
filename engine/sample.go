package engine

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"corvid/api"
)

// A collection of up to exactSample records is walked. A larger one is cut into stretches of etags,
// each weighed by a probe, since etags are dense in some places and have wide gaps in others.
const (
	exactSample     = 32768
	sampleStretches = 256
	probeLength     = 64
)

func (db *DB) Sample(ctx context.Context, req api.SampleRequest) (api.Sample, error) {
	if err := req.Check(); err != nil {
		return api.Sample{}, err
	}
	return view(ctx, db, func(s *Snapshot) (sample api.Sample, _ error) {
		for _, id := range s.catalog.resolve(req.Collection) {
			sample.Total += s.catalog.collection(id).Count
		}
		if sample.Total == 0 {
			return sample, nil
		}
		// The seed is fixed, so that the same data gives the same sample.
		list, random := s.shelves(req.Collection, documentShelf), rand.New(rand.NewPCG(1, 2))
		etags := list.pick(list.stretches(sample.Total), min(req.Limit, sample.Total), random)
		if len(etags) > 2 {
			// Both ends and then any order, so that what fits is still spread.
			etags[1], etags[len(etags)-1] = etags[len(etags)-1], etags[1]
			random.Shuffle(len(etags)-2, func(i, j int) { etags[i+2], etags[j+2] = etags[j+2], etags[i+2] })
		}
		for size := 0; len(etags) > 0 && size < api.MaxSampleBytes; etags = etags[1:] {
			_, stored := firstOf(list.from(etags[0]))
			r := decodeRecord(stored)
			sample.Documents, size = append(sample.Documents, s.catalog.document(&r)), size+len(r.body)
		}
		slices.SortFunc(sample.Documents, func(a, b api.Document) int { return cmp.Compare(a.Etag, b.Etag) })
		return sample, nil
	})
}

func firstOf(records func(func(api.Etag, []byte) bool)) (api.Etag, []byte) {
	for etag, stored := range records {
		return etag, stored
	}
	return 0, nil
}

// stretch is the records from one etag to another, both of which exist.
type stretch struct {
	first, last api.Etag
	// all is nil unless the probe reached the last. Then size is an estimate.
	all  []api.Etag
	size float64
}

// probe looks at the records between two etags, of which there must be one at least.
func (list shelves) probe(from, before api.Etag, most int) stretch {
	var seen []api.Etag
	last, _ := firstOf(list.before(before))
	for etag := range list.from(from) {
		if seen = append(seen, etag); etag == last {
			return stretch{first: seen[0], last: last, all: seen, size: float64(len(seen))}
		} else if len(seen) == most {
			break
		}
	}
	density := float64(len(seen)) / float64(seen[len(seen)-1]-seen[0]+1)
	return stretch{first: seen[0], last: last, size: density * float64(last-seen[0]+1)}
}

// stretches halves the widest estimate, again and again.
func (list shelves) stretches(total int) []stretch {
	if total <= exactSample {
		return []stretch{list.probe(0, math.MaxUint64, total)}
	}
	doubt := func(s stretch) api.Etag {
		if s.all != nil {
			return 0
		}
		return s.last - s.first
	}
	found := []stretch{list.probe(0, math.MaxUint64, probeLength)}
	for len(found) < sampleStretches {
		at := 0
		for i := range found {
			if doubt(found[i]) > doubt(found[at]) {
				at = i
			}
		}
		widest := found[at]
		if doubt(widest) == 0 {
			break
		}
		middle := widest.first + (widest.last-widest.first)/2 + 1
		found = slices.Replace(found, at, at+1, list.probe(widest.first, middle, probeLength), list.probe(middle, widest.last+1, probeLength))
	}
	return found
}

// pick takes a record from each of count equal shares. Its place in the share is random, or a
// pattern in the data could fall between the picks.
func (list shelves) pick(stretches []stretch, count int, random *rand.Rand) []api.Etag {
	var total, passed float64
	for _, s := range stretches {
		total += s.size
	}
	etags, last := []api.Etag{stretches[0].first}, stretches[len(stretches)-1].last
	for share := 1; share < count-1; share++ {
		place := (float64(share) + random.Float64()) * total / float64(count)
		for len(stretches) > 1 && place >= passed+stretches[0].size {
			passed, stretches = passed+stretches[0].size, stretches[1:]
		}
		if s := stretches[0]; s.all != nil {
			etags = append(etags, s.all[min(int(place-passed), len(s.all)-1)])
		} else {
			etag, _ := firstOf(list.from(min(s.first+api.Etag((place-passed)/s.size*float64(s.last-s.first+1)), s.last)))
			etags = append(etags, etag)
		}
	}
	return slices.Compact(append(etags, last))
}
