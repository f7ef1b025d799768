package raven

import (
	"net/http"
	"slices"
	"strings"

	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// lacking has the paths of RavenDB's well-known features that Corvid does not have.
var lacking = map[string]string{
	"counters":                "~/counters",
	"time series":             "~/timeseries ~/timeseries/ranges ~/timeseries/stats ~/streams/timeseries ~/timeseries/names/config ~/admin/timeseries/config ~/admin/timeseries/policy",
	"compare-exchange values": "~/cmpxchg",
	"subscriptions":           "~/subscriptions ~/subscriptions/drop ~/subscriptions/state ~/subscriptions/update ~/subscriptions/connection-details",
	"RavenDB's TCP protocol, which subscriptions and replication use": "/info/tcp /info/remote-task/tcp ~/info/tcp",
	"ETL, queue sinks and AI tasks":                                   "~/admin/etl ~/admin/queue-sink ~/admin/ai/agent ~/ai/agent",
	"pull replication": `~/admin/tasks/pull-replication/hub ~/admin/tasks/pull-replication/hub/access
		~/admin/tasks/sink-pull-replication ~/tasks/pull-replication/hub`,
	"RavenDB's figures on replication: see ~/tasks": "~/replication/performance ~/replication/progress",
	"clusters: a node is a cluster of one": `/admin/cluster/node /admin/cluster/promote /admin/cluster/demote /admin/cluster/bootstrap /admin/databases/node
		/admin/databases/promote /admin/databases/reorder /admin/databases/topology/modify /admin/databases/dynamic-node-distribution
		/admin/databases/unused-ids /admin/databases/shard /admin/databases/orchestrator`,
	"disabling or locking a database":       "/admin/databases/disable /admin/databases/enable /admin/databases/set-lock",
	"delaying a backup":                     "/admin/backup-task/delay",
	"expiration, refresh and data archival": "~/admin/expiration/config ~/admin/refresh/config ~/admin/data-archival/config",
	"custom analyzers and sorters":          "~/admin/analyzers ~/admin/sorters /admin/analyzers /admin/sorters",
	"compaction and compression":            "/admin/compact ~/admin/documents-compression/config",
	"server-wide tasks": `/admin/configuration/server-wide/backup /admin/configuration/server-wide/external-replication
		/admin/configuration/server-wide/state /admin/configuration/server-wide/task /admin/configuration/server-wide/tasks`,
	"RavenDB's settings": `/configuration/client /admin/configuration/client ~/admin/configuration/client ~/admin/configuration/settings
		~/admin/configuration/studio ~/admin/record /admin/logs/configuration`,
	"managing certificates over HTTP: use corvid access":    "/admin/certificates /admin/certificates/edit /admin/certificates/replace-cluster-cert",
	"changing revisions in bulk: use corvid undo or purge":  "~/revisions/revert ~/admin/revisions ~/admin/revisions/config/enforce ~/admin/revisions/bin/config",
	"the administrator's console and recorded transactions": "/admin/console ~/admin/transactions/start-recording ~/admin/transactions/stop-recording ~/transactions/replay",
}

// withUnsupported adds a route that names the missing feature, wherever the table has none.
func withUnsupported(routes []route.Route) []route.Route {
	served := routes
	for feature, paths := range lacking {
		for path := range strings.FieldsSeq(paths) {
			for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete} {
				if !slices.ContainsFunc(served, func(r route.Route) bool { return r.Method == method && r.Path == path }) {
					routes = append(routes, route.Route{Method: method, Path: path, Need: usualNeed(method, path), Handle: func(*route.Call) error {
						return wire.Unsupported(feature)
					}})
				}
			}
		}
	}
	return routes
}

func usualNeed(method, path string) route.Need {
	switch {
	case strings.HasPrefix(path, "~/admin/"):
		return route.Manage
	case strings.HasPrefix(path, "/admin/"):
		return route.ManageNode
	case !strings.HasPrefix(path, "~"):
		return route.Known
	case method == http.MethodGet:
		return route.Read
	}
	return route.Write
}
