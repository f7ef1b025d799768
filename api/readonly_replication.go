package api

import (
	"context"
	"io"
)

func (d readOnlyDatabase) Conflicts(ctx context.Context, req ConflictsRequest) ([]ConflictSummary, error) {
	return d.inner.Conflicts(ctx, req)
}

func (d readOnlyDatabase) Conflict(ctx context.Context, id string) (Conflict, error) {
	return d.inner.Conflict(ctx, id)
}

func (d readOnlyDatabase) Policies(ctx context.Context) ([]Policy, error) {
	return d.inner.Policies(ctx)
}
func (d readOnlyDatabase) Peers(ctx context.Context) ([]PeerState, error) { return d.inner.Peers(ctx) }

func (d readOnlyDatabase) WaitForPeers(ctx context.Context, name string) error {
	return d.inner.WaitForPeers(ctx, name)
}

func (readOnlyDatabase) Resolve(context.Context, []Resolution) (BatchResult, error) {
	return BatchResult{}, errReadOnlyMode
}

func (readOnlyDatabase) AddPeer(context.Context, AddPeerRequest) (PeerState, error) {
	return PeerState{}, errReadOnlyMode
}

func (readOnlyDatabase) SetPolicy(context.Context, Policy) error { return errReadOnlyMode }
func (readOnlyDatabase) ControlPeer(context.Context, string, PeerAction) error {
	return errReadOnlyMode
}
func (readOnlyDatabase) Receive(context.Context, io.Reader) ([]byte, error) {
	return nil, errReadOnlyMode
}

func (d readOnlyDatabase) Senders(ctx context.Context) ([]Sender, error) { return d.inner.Senders(ctx) }

func (d readOnlyDatabase) Addresses(ctx context.Context) ([]Address, error) {
	return d.inner.Addresses(ctx)
}

func (readOnlyDatabase) SetAddress(context.Context, Address) error { return errReadOnlyMode }
