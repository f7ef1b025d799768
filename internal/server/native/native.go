// Package native answers Corvid's own routes.
package native

import "corvid/internal/server/route"

func Routes() []route.Route { return nil }
