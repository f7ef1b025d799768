package raven

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/wire"
)

func (d *database) Collections(ctx context.Context) (collections []api.Collection, err error) {
	counted, err := ask[wire.CollectionStatistics](ctx, d.server, get("/collections/stats"))
	for name, count := range counted.Collections {
		// RavenDB goes on listing a collection that has been emptied.
		if count > 0 {
			collections = append(collections, api.Collection{Name: name, Count: count})
		}
	}
	slices.SortFunc(collections, func(a, b api.Collection) int { return compareNames(a.Name, b.Name) })
	return collections, err
}

func (d *database) sizeOf(ctx context.Context, collection string) (size int, err error) {
	collections, err := d.Collections(ctx)
	for _, c := range collections {
		if isAllDocuments(collection) || strings.EqualFold(c.Name, collection) {
			size += c.Count
		}
	}
	return size, err
}

func (d *database) Stats(ctx context.Context) (api.Stats, error) {
	counts, err := ask[wire.DatabaseStatistics](ctx, d.server, get("/stats"))
	if err != nil {
		return api.Stats{}, err
	}
	collections, err := d.Collections(ctx)
	if err != nil {
		return api.Stats{}, err
	}
	indexing, err := ask[wire.IndexingStatus](ctx, d.server, get("/indexes/status"))
	if err != nil {
		return api.Stats{}, err
	}
	stats := api.Stats{
		Documents: counts.CountOfDocuments, Collections: map[string]int{}, Attachments: counts.CountOfAttachments,
		AttachmentContents: counts.CountOfUniqueAttachments, Revisions: counts.CountOfRevisionDocuments, KeptRevisions: counts.CountOfRevisionDocuments,
		Tombstones: counts.CountOfTombstones, Conflicts: counts.CountOfDocumentsConflicts, IndexingPaused: indexing.Status == wire.StatusPaused,
		LastEtag: max(counts.LastDatabaseEtag, counts.LastDocEtag), DatabaseID: counts.DatabaseID, ChangeVector: counts.DatabaseChangeVector,
		SizeBytes: counts.SizeOnDisk.SizeInBytes,
	}
	for _, collection := range collections {
		stats.Collections[collection.Name] = collection.Count
	}
	stats.Indexes, err = d.Indexes(ctx)
	return stats, err
}
