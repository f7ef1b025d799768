package raven

import (
	"cmp"
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/draft"
)

// Resolve reads each conflict again and then writes one batch. RavenDB has no guard for it, so a
// version that arrives between the two is overwritten.
func (d *database) Resolve(ctx context.Context, resolutions []api.Resolution) (api.BatchResult, error) {
	p, seen := &plan{known: map[string]*api.Document{}}, map[string]bool{}
	for _, resolution := range resolutions {
		conflict, err := d.Conflict(ctx, resolution.ID)
		switch {
		case resolution.Vector != "" && isAbsent(err):
			err = api.Errorf(api.ErrConcurrency, "the conflict of %q was resolved meanwhile", resolution.ID)
		case err != nil:
		case seen[fold(conflict.ID)]:
			err = api.Errorf(api.ErrInvalid, "%q is resolved twice", conflict.ID)
		case resolution.Vector != "" && resolution.Vector != conflict.Vector:
			err = api.Errorf(api.ErrConcurrency, "a further version of %q has arrived meanwhile: look at the conflict again", conflict.ID)
		default:
			seen[fold(conflict.ID)], err = true, p.resolve(conflict, resolution)
		}
		if err != nil {
			return api.BatchResult{}, err
		}
	}
	return d.carryOut(ctx, p)
}

func (p *plan) resolve(conflict api.Conflict, resolution api.Resolution) error {
	ways := slices.DeleteFunc([]bool{resolution.Take != 0, resolution.JSON != nil, resolution.Delete}, func(chosen bool) bool { return !chosen })
	switch {
	case resolution.Merge:
		return lacking(api.FeatureMerge)
	case resolution.Accept:
		return lacking(api.FeatureReviews)
	case len(ways) != 1:
		return api.Errorf(api.ErrInvalid, "resolve %q in one way: take a version, give a document, or delete", conflict.ID)
	case resolution.Take < 0 || resolution.Take > len(conflict.Versions):
		return api.Errorf(api.ErrInvalid, "%q has versions 1 to %d, not %d", conflict.ID, len(conflict.Versions), resolution.Take)
	case resolution.Take > 0:
		taken := conflict.Versions[resolution.Take-1]
		resolution = api.Resolution{Delete: taken.Deleted, JSON: taken.EditableJSON()}
	}
	current := standIn(conflict)
	if p.known[fold(conflict.ID)] = current; resolution.Delete {
		return p.add(api.Delete{ID: conflict.ID})
	}
	parts, err := draft.OfPut(api.Put{ID: conflict.ID, JSON: resolution.JSON})
	if err = cmp.Or(err, checkAttachmentsAgree(conflict, current.Attachments, resolution.Attachments)); err != nil {
		return err
	}
	// The sides may be of different collections.
	current.Collection = cmp.Or(parts.Collection, current.Collection)
	return p.put(parts, api.Put{})
}

// checkAttachmentsAgree refuses a choice that the put which resolves a conflict cannot carry.
func checkAttachmentsAgree(conflict api.Conflict, kept []api.Attachment, wanted *[]api.Attachment) error {
	differs := func(list []api.Attachment) bool {
		return len(list) != len(kept) || slices.ContainsFunc(list, func(a api.Attachment) bool { return !slices.Contains(kept, a) })
	}
	if wanted != nil && differs(*wanted) || slices.ContainsFunc(conflict.Versions, func(v api.ConflictVersion) bool { return !v.Deleted && differs(v.Attachments) }) {
		return api.Errorf(api.ErrUnavailable, "RavenDB's routes cannot choose among the attachments of %q: put the document, which leaves that choice to the server", conflict.ID)
	}
	return nil
}
