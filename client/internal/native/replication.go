package native

import (
	"context"
	"io"

	"corvid/api"
	"corvid/internal/rpc"
)

func (d database) Peers(ctx context.Context) ([]api.PeerState, error) {
	return call(ctx, d.at, rpc.Peers, rpc.None{})
}

func (d database) AddPeer(ctx context.Context, req api.AddPeerRequest) (api.PeerState, error) {
	return call(ctx, d.at, rpc.AddPeer, req)
}

func (d database) ControlPeer(ctx context.Context, name string, action api.PeerAction) error {
	return do(ctx, d.at, rpc.ControlPeer, rpc.ControlPeerArgs{Name: name, Action: action})
}

func (d database) WaitForPeers(ctx context.Context, name string) error {
	return do(ctx, d.at, rpc.WaitForPeers, name)
}

func (d database) Senders(ctx context.Context) ([]api.Sender, error) {
	return call(ctx, d.at, rpc.Senders, rpc.None{})
}

func (d database) Addresses(ctx context.Context) ([]api.Address, error) {
	return call(ctx, d.at, rpc.Addresses, rpc.None{})
}

func (d database) SetAddress(ctx context.Context, address api.Address) error {
	return do(ctx, d.at, rpc.SetAddress, address)
}

func (d database) Receive(ctx context.Context, message io.Reader) ([]byte, error) {
	return stream(ctx, d.at, rpc.Receive, rpc.None{}, streams[rpc.None]{upload: message})
}

func (d database) Conflicts(ctx context.Context, req api.ConflictsRequest) ([]api.ConflictSummary, error) {
	return call(ctx, d.at, rpc.Conflicts, req)
}

func (d database) Conflict(ctx context.Context, id string) (api.Conflict, error) {
	return call(ctx, d.at, rpc.Conflict, id)
}

func (d database) Resolve(ctx context.Context, resolutions []api.Resolution) (api.BatchResult, error) {
	return call(ctx, d.at, rpc.Resolve, resolutions)
}

func (d database) Policies(ctx context.Context) ([]api.Policy, error) {
	return call(ctx, d.at, rpc.Policies, rpc.None{})
}

func (d database) SetPolicy(ctx context.Context, policy api.Policy) error {
	return do(ctx, d.at, rpc.SetPolicy, policy)
}
