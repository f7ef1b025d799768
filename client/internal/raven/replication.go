package raven

import (
	"context"
	"io"
	"slices"

	"corvid/api"
	"corvid/internal/wire"
)

// Peers lists the external replication tasks. The nodes of the database's own cluster are not among them.
func (d *database) Peers(ctx context.Context) (peers []api.PeerState, err error) {
	list, err := ask[wire.OngoingTasks[wire.ReplicationTask]](ctx, d.server, get("/tasks"))
	tasks := list.OngoingTasks
	if tasks == nil {
		tasks = list.OngoingTasksList
	}
	for _, task := range tasks {
		if task.TaskType == wire.TaskReplication {
			peers = append(peers, peerOf(task))
		}
	}
	slices.SortFunc(peers, func(a, b api.PeerState) int { return compareNames(a.Name, b.Name) })
	return peers, err
}

func peerOf(task wire.ReplicationTask) api.PeerState {
	peer := api.PeerState{
		Peer: api.Peer{Name: task.TaskName, URL: task.DestinationURL, Database: task.DestinationDatabase, Address: task.ConnectionStringName},
		ID:   task.TaskID, LastError: task.Error,
	}
	peer.Delay, _ = wire.ParseTimeSpan(task.DelayReplicationFor) // it may be missing
	if peer.URL == "" && len(task.URLs) > 0 {
		peer.URL = task.URLs[0] // no destination is chosen before a connection is made
	}
	measured := task.LastSentEtag != nil && task.LastDatabaseEtag != nil
	if measured {
		peer.Acknowledged = *task.LastSentEtag
		peer.Lag = int(max(*task.LastDatabaseEtag, peer.Acknowledged) - peer.Acknowledged)
	} else {
		peer.Note = "this server does not tell how far behind it is"
	}
	switch {
	case task.TaskState == wire.TaskDisabled:
		peer.Status = api.PeerPaused
	case task.Error != "" || task.TaskConnectionStatus == wire.TaskReconnect:
		peer.Status = api.PeerFailing
	case task.TaskConnectionStatus != wire.TaskActive:
		peer.Status, peer.Note = api.PeerIdle, "not connected from this node; the task is node "+task.ResponsibleNode.NodeTag+"'s"
	case measured && peer.Lag == 0:
		peer.Status = api.PeerUpToDate
	default:
		peer.Status = api.PeerSending
	}
	return peer
}

var errNoReplication = lacking(api.FeatureReplication)

func (*database) ControlPeer(context.Context, string, api.PeerAction) error { return errNoReplication }
func (*database) WaitForPeers(context.Context, string) error                { return errNoReplication }
func (*database) Receive(context.Context, io.Reader) ([]byte, error)        { return nil, errNoReplication }
func (*database) Senders(context.Context) ([]api.Sender, error)             { return nil, errNoReplication }
func (*database) Addresses(context.Context) ([]api.Address, error)          { return nil, errNoReplication }
func (*database) SetAddress(context.Context, api.Address) error             { return errNoReplication }

func (*database) AddPeer(context.Context, api.AddPeerRequest) (api.PeerState, error) {
	return api.PeerState{}, errNoReplication
}
