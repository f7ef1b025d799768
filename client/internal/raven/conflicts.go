package raven

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/wire"
)

const conflictsPath = "/replication/conflicts"

// Conflicts reads all ids first, since RavenDB lists them by time, and then the versions of those asked for.
func (d *database) Conflicts(ctx context.Context, req api.ConflictsRequest) (summaries []api.ConflictSummary, err error) {
	if req.Review {
		return nil, lacking(api.FeatureReviews)
	}
	ids, err := d.conflictedIDs(ctx)
	if err != nil {
		return nil, err
	}
	for _, folded := range slices.Sorted(maps.Keys(ids)) {
		if req.Limit > 0 && len(summaries) == req.Limit {
			break
		} else if folded <= fold(req.StartAfter) {
			continue
		}
		conflict, err := d.Conflict(ctx, ids[folded])
		if isAbsent(err) {
			continue // resolved meanwhile
		} else if err != nil {
			return nil, err
		}
		summaries = append(summaries, summaryOf(conflict))
	}
	return summaries, nil
}

// conflictedIDs has them by folded id. RavenDB 5 pages by documents, and later versions by a conflict's
// versions, so that an id may come again on another page.
func (d *database) conflictedIDs(ctx context.Context) (map[string]string, error) {
	ids := map[string]string{}
	for start := 0; ; {
		page, err := ask[struct {
			TotalResults int
			Results      []wire.ConflictRow
		}](ctx, d.server, get(conflictsPath, "start", decimal(start), "pageSize", "1024"))
		for _, row := range page.Results {
			ids[fold(row.ID)] = row.ID
			start += max(row.ScannedResults, 1)
		}
		if err != nil || len(page.Results) == 0 || len(ids) >= page.TotalResults {
			return ids, err
		}
	}
}

func summaryOf(conflict api.Conflict) api.ConflictSummary {
	summary := api.ConflictSummary{ID: conflict.ID, Collection: standIn(conflict).Collection, Vector: conflict.Vector}
	for _, version := range conflict.Versions {
		summary.Nodes, summary.HasDelete = append(summary.Nodes, version.Node), summary.HasDelete || version.Deleted
		if version.LastModified.After(summary.Time) {
			summary.Time = version.LastModified
		}
	}
	return summary
}

func (s server) Conflict(ctx context.Context, id string) (api.Conflict, error) {
	var reply wire.DocumentConflicts
	var err error
	if id != "" { // without one the route would list them all
		reply, err = ask[wire.DocumentConflicts](ctx, s, get(conflictsPath, "docId", id))
	}
	if err != nil || len(reply.Results) == 0 {
		return api.Conflict{}, cmp.Or(err, api.Errorf(api.ErrNotFound, "document %q has no conflict", id))
	}
	var vectors []api.ChangeVector
	for _, result := range reply.Results {
		vectors = append(vectors, result.ChangeVector)
	}
	conflict, collection := api.Conflict{ID: cmp.Or(reply.ID, id), Vector: joined(vectors)}, api.EmptyCollection
	for i, result := range reply.Results {
		version := api.ConflictVersion{Document: api.Document{Deleted: true}, Node: authorOf(vectors, i)}
		if doc, err := documentOrNil(result.Doc); err != nil {
			return api.Conflict{}, err
		} else if doc != nil {
			version.Document, conflict.ID, collection = *doc, cmp.Or(doc.ID, conflict.ID), doc.Collection
		}
		version.ChangeVector, version.Etag, version.LastModified = result.ChangeVector, etagOf(result.ChangeVector), draft.Time(result.LastModified)
		conflict.Versions = append(conflict.Versions, version)
	}
	for i := range conflict.Versions {
		version := &conflict.Versions[i]
		version.ID, version.Collection, version.Conflicted = conflict.ID, cmp.Or(version.Collection, collection), false
	}
	slices.SortFunc(conflict.Versions, func(a, b api.ConflictVersion) int {
		return cmp.Or(cmp.Compare(a.Node, b.Node), cmp.Compare(a.ChangeVector, b.ChangeVector))
	})
	return conflict, nil
}

// withConflict fetches the versions for an error that only names the document.
func (s server) withConflict(ctx context.Context, err error) error {
	if fault, ok := errors.AsType[*wire.Fault](err); ok && errors.Is(err, api.ErrConflict) {
		if conflict, gone := s.Conflict(ctx, fault.DocID); gone == nil {
			return &api.ConflictError{Conflict: conflict}
		}
	}
	return err
}

// standIn is the newest version that is no delete, under the vector of the whole conflict.
func standIn(conflict api.Conflict) *api.Document {
	doc := conflict.Versions[0].Document
	for _, version := range conflict.Versions {
		if !version.Deleted && (doc.Deleted || version.LastModified.After(doc.LastModified)) {
			doc = version.Document
		}
	}
	doc.ChangeVector, doc.Conflicted = conflict.Vector, true
	return &doc
}
