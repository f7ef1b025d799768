package raven

import (
	"context"
	"io"

	"corvid/api"
)

var errNoReplication, errNoConflicts = lacking(api.FeatureReplication), lacking(api.FeatureConflicts)

func (*database) Peers(context.Context) ([]api.PeerState, error)            { return nil, errNoReplication }
func (*database) ControlPeer(context.Context, string, api.PeerAction) error { return errNoReplication }
func (*database) WaitForPeers(context.Context, string) error                { return errNoReplication }
func (*database) Receive(context.Context, io.Reader) ([]byte, error)        { return nil, errNoReplication }

func (*database) AddPeer(context.Context, api.AddPeerRequest) (api.PeerState, error) {
	return api.PeerState{}, errNoReplication
}

func (*database) Conflicts(context.Context, api.ConflictsRequest) ([]api.ConflictSummary, error) {
	return nil, errNoConflicts
}
func (*database) Conflict(context.Context, string) (api.Conflict, error) {
	return api.Conflict{}, errNoConflicts
}
func (*database) Resolve(context.Context, []api.Resolution) (api.BatchResult, error) {
	return api.BatchResult{}, errNoConflicts
}
func (*database) Policies(context.Context) ([]api.Policy, error) { return nil, errNoConflicts }
func (*database) SetPolicy(context.Context, api.Policy) error    { return errNoConflicts }
