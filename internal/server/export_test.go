package server

import (
	"maps"
	"slices"

	"corvid/internal/server/route"
)

// AllRoutes is the whole table of a server.
func AllRoutes() []route.Route { return slices.Collect(maps.Values(New(Options{}).table)) }
