// Package raven answers RavenDB's routes from an [api.Backend].
package raven

import (
	"slices"

	"corvid/internal/server/route"
)

// Routes returns the table for one server.
func Routes() []route.Route {
	running := &operations{}
	return withUnsupported(slices.Concat(
		running.routes(),
		documentRoutes(), idRoutes(), attachmentRoutes(), bulkInsertRoutes(running),
		queryRoutes(), queryChangeRoutes(running), indexRoutes(), indexStateRoutes(),
		clusterRoutes(), databaseRoutes(), statsRoutes(), changesRoutes(running),
		revisionRoutes(), smugglerRoutes(running), backupRoutes(running),
		taskRoutes(), connectionStringRoutes(), replicationRoutes(), conflictRoutes(),
	))
}
