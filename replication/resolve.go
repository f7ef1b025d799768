package replication

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/draft"
	"corvid/internal/merge"
)

func (r *Replicator) Resolve(ctx context.Context, resolutions []api.Resolution) (api.BatchResult, error) {
	description := fmt.Sprintf("Resolve %d conflicts", len(resolutions))
	if len(resolutions) == 1 {
		description = "Resolve " + resolutions[0].ID
	}
	op, results := r.db.Resolving(description), make([]api.WriteResult, len(resolutions))
	err := op.Update(ctx, func(tx *engine.Tx) error {
		for i, resolution := range resolutions {
			conflict, err := tx.Snapshot().Conflict(resolution.ID)
			switch {
			case resolution.Vector != "" && err != nil:
				return api.Errorf(api.ErrConcurrency, "the conflict of %q was resolved meanwhile", resolution.ID)
			case err != nil:
				return err
			case resolution.Vector != "" && resolution.Vector != conflict.Vector:
				return api.Errorf(api.ErrConcurrency, "a further version of %q has arrived meanwhile: look at the conflict again", conflict.ID)
			}
			choice, err := contentOf(conflict, resolution)
			if err != nil {
				return err
			}
			results[i] = tx.Resolve(choice)
		}
		return nil
	})
	if err != nil {
		return api.BatchResult{}, err
	}
	return api.BatchResult{Results: results, Operation: op.ID()}, nil
}

// contentOf is the document that a resolution asks for.
func contentOf(conflict api.Conflict, resolution api.Resolution) (engine.Version, error) {
	choices := slices.DeleteFunc([]bool{resolution.Take != 0, resolution.Merge, resolution.JSON != nil, resolution.Delete, resolution.Accept},
		func(chosen bool) bool { return !chosen })
	switch {
	case len(choices) != 1:
		return engine.Version{}, api.Errorf(api.ErrInvalid, "resolve %q in one way: take a version, merge, give a document, delete, or accept", conflict.ID)
	case resolution.Take < 0 || resolution.Take > len(conflict.Versions):
		return engine.Version{}, api.Errorf(api.ErrInvalid, "%q has versions 1 to %d, not %d", conflict.ID, len(conflict.Versions), resolution.Take)
	case resolution.Take > 0:
		return versionOf(conflict.Versions[resolution.Take-1].Document), nil
	case resolution.Accept && conflict.Current == nil:
		return engine.Version{}, api.Errorf(api.ErrInvalid, "the conflict of %q is open, so there is nothing to accept", conflict.ID)
	case resolution.Accept:
		return versionOf(*conflict.Current), nil
	case resolution.Merge:
		plan := merge.Of(conflict)
		if obstacle := plan.Obstacle(); obstacle != "" {
			return engine.Version{}, api.Errorf(api.ErrConflict, "%w", api.Errorf(api.ErrConcurrency, "%q cannot be merged: %s", conflict.ID, obstacle))
		}
		resolution = plan.Result(plan.Merged())
	}
	return written(conflict, resolution)
}

func versionOf(doc api.Document) engine.Version {
	return engine.Version{ID: doc.ID, Collection: doc.Collection, Deleted: doc.Deleted, Body: doc.Body, Metadata: doc.Metadata, Attachments: doc.Attachments}
}

// written is a delete, or a document that is none of the versions.
func written(conflict api.Conflict, resolution api.Resolution) (engine.Version, error) {
	var sides []api.Document
	for _, version := range conflict.Versions {
		sides = append(sides, version.Document)
	}
	slices.SortStableFunc(sides, func(a, b api.Document) int { return a.LastModified.Compare(b.LastModified) })
	if conflict.Current != nil {
		sides = append(sides, *conflict.Current)
	}
	last := sides[len(sides)-1]
	if resolution.Delete {
		return engine.Version{ID: last.ID, Collection: last.Collection, Deleted: true}, nil
	}
	doc, err := draft.OfPut(api.Put{ID: last.ID, JSON: resolution.JSON})
	if err != nil {
		return engine.Version{}, err
	}
	attachments, err := chooseAttachments(sides, conflict.Ancestor, resolution.Attachments)
	return engine.Version{ID: last.ID, Collection: cmp.Or(doc.Collection, last.Collection), Body: doc.Body, Metadata: doc.Metadata, Attachments: attachments}, err
}

// chooseAttachments returns them by name. Without a choice it is all, and of one name the newest side's.
func chooseAttachments(sides []api.Document, ancestor *api.Document, choice *[]api.Attachment) ([]api.Attachment, error) {
	var all []api.Attachment
	for _, side := range slices.Backward(sides) {
		all = append(all, side.Attachments...)
	}
	if choice != nil {
		for _, chosen := range *choice {
			if !slices.Contains(all, chosen) && (ancestor == nil || !slices.Contains(ancestor.Attachments, chosen)) {
				return nil, api.Errorf(api.ErrInvalid, "no version of %q has this attachment %q", sides[0].ID, chosen.Name)
			}
		}
		all = slices.Clone(*choice)
	}
	byName := func(a, b api.Attachment) int {
		return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name))
	}
	slices.SortStableFunc(all, byName)
	return slices.CompactFunc(all, func(a, b api.Attachment) bool { return byName(a, b) == 0 }), nil
}
