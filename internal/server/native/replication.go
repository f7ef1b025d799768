package native

import (
	"corvid/api"
	"corvid/internal/rpc"
	"corvid/internal/server/route"
)

func (t *table) replicationRoutes() []route.Route {
	return []route.Route{
		quiet(serve(t, rpc.Peers, route.Read, noArgument(api.Database.Peers))),
		serve(t, rpc.AddPeer, route.Manage, plain(api.Database.AddPeer)),
		serve(t, rpc.ControlPeer, route.Manage, func(c call, args rpc.ControlPeerArgs) (rpc.None, error) {
			return none(c.DB.ControlPeer(c.ctx, args.Name, args.Action))
		}),
		serve(t, rpc.WaitForPeers, route.Read, noResult(api.Database.WaitForPeers)),
		serve(t, rpc.Senders, route.Read, noArgument(api.Database.Senders)),
		serve(t, rpc.Addresses, route.Manage, noArgument(api.Database.Addresses)),
		serve(t, rpc.SetAddress, route.Manage, noResult(api.Database.SetAddress)),
		// A peer defines indexes.
		quiet(serveUpload(t, rpc.Receive, route.Manage, func(c call, _ rpc.None) ([]byte, error) { return c.DB.Receive(c.ctx, c.content) })),
		serve(t, rpc.Conflicts, route.Read, plain(api.Database.Conflicts)),
		serve(t, rpc.Conflict, route.Read, plain(api.Database.Conflict)),
		serve(t, rpc.Resolve, route.Write, plain(api.Database.Resolve)),
		serve(t, rpc.Policies, route.Read, noArgument(api.Database.Policies)),
		serve(t, rpc.SetPolicy, route.Manage, noResult(api.Database.SetPolicy)),
	}
}
