package patch

import (
	"cmp"
	"context"
	"slices"

	"corvid/api"
)

// preview counts steps, and keeps samples of them. A sample that changes something takes the place of
// one that only has output.
func (r *run) preview(ctx context.Context, steps []step) error {
	for i := range steps {
		s := &steps[i]
		if r.count(s); r.endsAt(s) {
			return s.failure
		}
		samples := r.result.Samples
		at := len(samples)
		if at == maxSamples && len(s.writes) > 0 {
			at = slices.IndexFunc(samples, func(sample api.PatchSample) bool { return len(sample.Changes) == 0 })
		}
		if at < 0 || at == maxSamples || len(s.writes)+len(s.output) == 0 {
			continue
		}
		sample, err := r.sample(ctx, s)
		if err != nil {
			return err
		}
		r.result.Samples = append(slices.Delete(samples, at, min(at+1, len(samples))), sample)
	}
	return nil
}

func (r *run) sample(ctx context.Context, s *step) (api.PatchSample, error) {
	const maxChanges = 10
	sample, writes := api.PatchSample{ID: s.id, Output: s.output}, s.writes[:min(len(s.writes), maxChanges)]
	ids := make([]string, len(writes))
	for i, w := range writes {
		ids[i] = w.ID
	}
	stored, err := r.host.DB.GetMany(ctx, ids)
	if err != nil {
		return sample, err
	}
	for i, w := range writes {
		change := api.DocumentChange{ID: w.ID, Before: stored[i]}
		if w.Body != nil {
			after := *cmp.Or(stored[i], &api.Document{ID: w.ID, Collection: cmp.Or(api.CollectionOfID(w.ID), api.EmptyCollection)})
			after.Body, after.Metadata, after.Collection = w.Body, w.Metadata, cmp.Or(w.Collection, after.Collection)
			change.After = &after
		}
		sample.Changes = append(sample.Changes, change)
	}
	return sample, nil
}
