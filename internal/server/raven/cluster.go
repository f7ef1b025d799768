package raven

import (
	"net/http"
	"runtime"

	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// A node is a cluster of one, whose topology never changes.
const (
	topologyID   = "corvid"
	topologyEtag = 1
	// raftIndex answers every change of settings. Those are in force at once, so there is nothing to wait for.
	raftIndex = 1
)

func clusterRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodGet, Path: "/topology", NamedBy: "name", Need: route.Read, Handle: serveTopology},
		{Method: http.MethodGet, Path: "/cluster/topology", Need: route.Known, Handle: serveClusterTopology},
		{Method: http.MethodGet, Path: "/cluster/node-info", Need: route.Known, Handle: serveNodeInfo},
		{Method: http.MethodGet, Path: "/build/version", Need: route.Known, Handle: serveBuild},
		{Method: http.MethodGet, Path: "/setup/alive", Need: route.Nothing, Handle: serveAlive},
		{Method: http.MethodGet, Path: "~/healthcheck", Need: route.Read, Handle: serveAlive},
		{Method: http.MethodGet, Path: "~/configuration/client", Need: route.Read, Handle: serveClientConfiguration},
	}
}

func serveTopology(c *route.Call) error {
	self := wire.ServerNode{URL: c.BaseURL(), ClusterTag: c.Node.Tag, ServerRole: wire.Member, Database: c.DB.Name()}
	return route.Reply(c, http.StatusOK, wire.Topology{Nodes: []wire.ServerNode{self}, Promotables: []wire.ServerNode{}, Etag: topologyEtag})
}

func serveClusterTopology(c *route.Call) error {
	return route.Reply(c, http.StatusOK, wire.ClusterState{
		Topology: wire.ClusterTopology{
			TopologyID: topologyID, LastNodeID: c.Node.Tag, Etag: topologyEtag,
			Members: map[string]string{c.Node.Tag: c.BaseURL()}, Promotables: map[string]string{}, Watchers: map[string]string{},
		},
		Leader: c.Node.Tag, NodeTag: c.Node.Tag, ServerRole: wire.Member, Etag: topologyEtag, Status: map[string]wire.NodeStatus{},
	})
}

func serveNodeInfo(c *route.Call) error {
	return route.Reply(c, http.StatusOK, wire.NodeInfo{
		NodeTag: c.Node.Tag, TopologyID: topologyID, ServerRole: wire.Member, CurrentState: "Leader",
		NumberOfCores: runtime.NumCPU(), BuildInfo: buildOf(c.Node),
	})
}

func serveBuild(c *route.Call) error { return route.Reply(c, http.StatusOK, buildOf(c.Node)) }

// buildOf gives the protocol's version where clients compare it, and Corvid's own where they show it.
func buildOf(node *route.Node) wire.Build {
	return wire.Build{
		ProductVersion: wire.ProductVersion, BuildVersion: wire.BuildVersion, AssemblyVersion: wire.ProductVersion + ".0.0",
		FullVersion: wire.ProductVersion + ".0-corvid-" + node.Version,
	}
}

func serveAlive(c *route.Call) error {
	return replyEmpty(c, http.StatusNoContent)
}

func serveClientConfiguration(c *route.Call) error {
	return route.Reply(c, http.StatusOK, wire.ClientConfiguration{})
}
