package raven

import (
	"context"
	"slices"
	"time"

	"corvid/api"
	"corvid/internal/include"
	"corvid/internal/wire"
)

// revisionIncludes gathers the revisions that come with documents: those whose change vectors they
// hold at some paths, and their own latest before a time.
type revisionIncludes struct {
	paths  []include.Path
	before time.Time

	found []*api.Document
	reply []wire.RevisionInclude
}

// add passes over nil documents.
func (r *revisionIncludes) add(ctx context.Context, db api.Reviser, docs ...*api.Document) error {
	var vectors []api.ChangeVector
	for _, doc := range docs {
		if doc == nil {
			continue
		}
		for _, path := range r.paths {
			for vector := range path.IDs(*doc) {
				vectors = append(vectors, api.ChangeVector(vector))
			}
		}
		if !r.before.IsZero() {
			page, err := db.Revisions(ctx, api.RevisionsRequest{ID: doc.ID, Until: r.before, Limit: 1})
			if err != nil {
				return err
			} else if len(page.Revisions) > 0 {
				r.keep(&page.Revisions[0], r.before)
			}
		}
	}
	if len(vectors) == 0 {
		return nil
	}
	slices.Sort(vectors)
	revisions, err := db.GetRevisions(ctx, slices.Compact(vectors))
	for _, revision := range revisions {
		if revision != nil {
			r.keep(revision, time.Time{})
		}
	}
	return err
}

func (r *revisionIncludes) keep(revision *api.Document, before time.Time) {
	r.found = append(r.found, revision)
	r.reply = append(r.reply, wire.RevisionInclude{
		ID: revision.ID, ChangeVector: revision.ChangeVector, Before: metadataTime(before), Revision: revisionJSON(*revision, false),
	})
}
