package raven

import (
	"net/http"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/termtext"
	"corvid/internal/wire"
)

func statsRoutes() []route.Route {
	return []route.Route{
		statsRoute("~/stats", databaseStatistics),
		statsRoute("~/stats/essential", databaseStatistics),
		statsRoute("~/stats/detailed", databaseStatistics),
		statsRoute("~/collections/stats", collectionStatistics),
		statsRoute("~/collections/stats/detailed", detailedCollectionStatistics),
	}
}

func statsRoute[Shape any](path string, shape func(api.Stats) Shape) route.Route {
	return route.Route{Method: http.MethodGet, Path: path, Need: route.Read, Handle: func(c *route.Call) error {
		stats, err := c.DB.Stats(c.Context())
		if err != nil {
			return err
		}
		return route.Reply(c, http.StatusOK, shape(stats))
	}}
}

func storageSize(bytes int64) wire.Size {
	return wire.Size{SizeInBytes: bytes, HumaneSize: termtext.Bytes(bytes)}
}

func databaseStatistics(stats api.Stats) wire.DatabaseStatistics {
	return wire.DatabaseStatistics{
		CountOfDocuments: stats.Documents, CountOfIndexes: len(stats.Indexes), CountOfRevisionDocuments: stats.KeptRevisions,
		CountOfTombstones: stats.Tombstones, CountOfAttachments: stats.Attachments, CountOfUniqueAttachments: stats.AttachmentContents,
		CountOfConflicts: stats.Conflicts, CountOfDocumentsConflicts: stats.Conflicts,
		LastDocEtag: stats.LastEtag, LastDatabaseEtag: stats.LastEtag, DatabaseChangeVector: stats.ChangeVector,
		DatabaseID: stats.DatabaseID, SizeOnDisk: storageSize(stats.SizeBytes), Indexes: wire.IndexSummaries(stats.Indexes),
	}
}

func collectionStatistics(stats api.Stats) wire.CollectionStatistics {
	shown := wire.CollectionStatistics{CountOfDocuments: stats.Documents, CountOfConflicts: stats.Conflicts, Collections: stats.Collections}
	if shown.Collections == nil {
		shown.Collections = map[string]int{}
	}
	return shown
}

func detailedCollectionStatistics(stats api.Stats) wire.DetailedCollectionStatistics {
	details := map[string]wire.CollectionDetails{}
	for name, count := range stats.Collections {
		details[name] = wire.CollectionDetails{Name: name, CountOfDocuments: count}
	}
	return wire.DetailedCollectionStatistics{CountOfDocuments: stats.Documents, CountOfConflicts: stats.Conflicts, Collections: details}
}
