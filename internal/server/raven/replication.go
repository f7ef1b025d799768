package raven

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// An external replication task is a peer.

func replicationRoutes() []route.Route {
	return []route.Route{
		{Method: http.MethodPost, Path: "~/admin/tasks/external-replication", Need: route.Manage, Handle: putReplicationTask},
		{Method: http.MethodGet, Path: "~/replication/active-connections", Need: route.Read, Handle: serveActiveConnections},
		{Method: http.MethodGet, Path: "~/replication/debug/outgoing-failures", Need: route.Read, Handle: serveOutgoingFailures},
	}
}

func peerTaskID(peer api.PeerState) int { return lastBackupTaskID + peer.ID }

func putReplicationTask(c *route.Call) error {
	body, err := route.Decode[wire.UpdateExternalReplication](c)
	if err != nil {
		return err
	} else if body.Watcher == nil {
		return api.Errorf(api.ErrInvalid, "the request has no Watcher")
	}
	req, err := peerRequest(c, *body.Watcher)
	if err != nil {
		return err
	}
	peer, err := c.DB.AddPeer(c.Context(), req)
	if err != nil {
		return err
	}
	return replyTaskSaved(c, peerTaskID(peer))
}

// peerRequest takes a repeated request for a change of the task that it made.
func peerRequest(c *route.Call, watcher wire.ExternalReplication) (req api.AddPeerRequest, err error) {
	addresses, addressesErr := c.DB.Addresses(c.Context())
	peers, err := c.DB.Peers(c.Context())
	if err = cmp.Or(addressesErr, err); err != nil {
		return req, err
	}
	at := slices.IndexFunc(peers, func(peer api.PeerState) bool {
		repeated := peer.Address != "" && strings.EqualFold(peer.Address, watcher.ConnectionStringName) && strings.EqualFold(peer.Name, cmp.Or(watcher.Name, peer.Name))
		return peerTaskID(peer) == watcher.TaskID || watcher.TaskID == 0 && repeated
	})
	if at >= 0 {
		req.Peer, req.Replace = peers[at].Peer, peers[at].ID
	} else if watcher.TaskID != 0 {
		return req, api.Errorf(api.ErrNotFound, "database %q has no replication task %d", c.DB.Name(), watcher.TaskID)
	}
	req.Name, req.Address = cmp.Or(watcher.Name, req.Name), cmp.Or(watcher.ConnectionStringName, req.Address)
	req.Paused, req.Untried = watcher.Disabled, true
	// A peer that was added in Corvid's own way has no connection string, and needs none to be changed.
	if req.Address == "" && at < 0 {
		return req, api.Errorf(api.ErrInvalid, "the Watcher needs a ConnectionStringName")
	} else if req.Address != "" && !slices.ContainsFunc(addresses, func(a api.Address) bool { return strings.EqualFold(a.Name, req.Address) }) {
		return req, api.Errorf(api.ErrNotFound, "database %q has no connection string %q", c.DB.Name(), req.Address)
	}
	if req.Delay, err = wire.ParseTimeSpan(cmp.Or(watcher.DelayReplicationFor, wire.TimeSpan(0))); err != nil {
		return req, api.Errorf(api.ErrInvalid, "DelayReplicationFor: %w", err)
	}
	return req, nil
}

func watchersOf(peers []api.PeerState) []wire.ExternalReplication {
	watchers := []wire.ExternalReplication{}
	for _, peer := range peers {
		watchers = append(watchers, wire.ExternalReplication{
			TaskID: peerTaskID(peer), Name: peer.Name, ConnectionStringName: peer.Address, Disabled: peer.Status == api.PeerPaused,
			DelayReplicationFor: wire.TimeSpan(peer.Delay), Database: peer.Database, URL: peer.URL,
		})
	}
	return watchers
}

func replicationTasks(c *route.Call) (tasks []ongoingTask, err error) {
	peers, err := c.DB.Peers(c.Context())
	for _, peer := range peers {
		tasks = append(tasks, ongoingTask{
			shown:  replicationTask(c, peer),
			remove: func() error { return c.DB.ControlPeer(c.Context(), peer.Name, api.RemovePeer) },
			toggle: func(disable bool) error {
				if disable {
					return c.DB.ControlPeer(c.Context(), peer.Name, api.PausePeer)
				}
				return c.DB.ControlPeer(c.Context(), peer.Name, api.ResumePeer)
			},
		})
	}
	return tasks, err
}

func replicationTask(c *route.Call, peer api.PeerState) wire.ReplicationTask {
	task := wire.ReplicationTask{
		Task: wire.Task{
			TaskID: peerTaskID(peer), TaskName: peer.Name, TaskType: wire.TaskReplication, TaskState: wire.TaskEnabled,
			TaskConnectionStatus: wire.TaskNotActive, ResponsibleNode: responsibleNode(c), Error: peer.LastError,
		},
		DestinationURL: peer.URL, DestinationDatabase: peer.Database, URLs: []string{peer.URL}, ConnectionStringName: peer.Address,
		DelayReplicationFor: wire.TimeSpan(peer.Delay), LastSentEtag: &peer.Acknowledged, LastDatabaseEtag: new(peer.Acknowledged + api.Etag(peer.Lag)),
	}
	switch {
	case peer.Status == api.PeerPaused:
		task.TaskState = wire.TaskDisabled
	case peer.Status == api.PeerFailing:
		task.TaskConnectionStatus = wire.TaskReconnect
	case isConnected(peer):
		task.TaskConnectionStatus = wire.TaskActive
	}
	return task
}

func isConnected(peer api.PeerState) bool {
	return peer.Status == api.PeerUpToDate || peer.Status == api.PeerSending && !peer.LastContact.IsZero()
}

func destinationOf(peer api.PeerState) wire.ReplicationNode {
	return wire.ReplicationNode{URL: peer.URL, Database: peer.Database}
}

func serveActiveConnections(c *route.Call) error {
	senders, sendersErr := c.DB.Senders(c.Context())
	peers, err := c.DB.Peers(c.Context())
	if err = cmp.Or(sendersErr, err); err != nil {
		return err
	}
	reply := wire.ActiveConnections{IncomingConnections: []wire.IncomingConnection{}, OutgoingConnections: []wire.ReplicationNode{}}
	for _, sender := range senders {
		reply.IncomingConnections = append(reply.IncomingConnections, wire.IncomingConnection{SourceDatabaseID: sender.DatabaseID, SourceTag: sender.Node})
	}
	for _, peer := range peers {
		if isConnected(peer) {
			reply.OutgoingConnections = append(reply.OutgoingConnections, destinationOf(peer))
		}
	}
	return route.Reply(c, http.StatusOK, reply)
}

// serveOutgoingFailures has each peer's last error, since no earlier ones are kept.
func serveOutgoingFailures(c *route.Call) error {
	peers, err := c.DB.Peers(c.Context())
	if err != nil {
		return err
	}
	reply := wire.OutgoingFailures{Stats: []wire.OutgoingFailure{}}
	for _, peer := range peers {
		if peer.Status == api.PeerFailing {
			reply.Stats = append(reply.Stats, wire.OutgoingFailure{Key: destinationOf(peer), Value: wire.ConnectionFailure{
				ErrorsCount: 1, Errors: []string{peer.LastError},
				RetryOn: metadataTime(peer.RetryAt), NextTimeout: wire.TimeSpan(max(time.Until(peer.RetryAt), 0)),
			}})
		}
	}
	return route.Reply(c, http.StatusOK, reply)
}
