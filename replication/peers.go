package replication

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/nearest"
)

type peerList struct {
	LastID int
	Peers  []peerRecord
}

// peerRecord has no credentials, which are stored apart.
type peerRecord struct {
	api.Peer
	ID     int
	Paused bool
	// Incarnation differs from the database's in a restore or a copy, which must not send to the original's peers unasked.
	Incarnation string
	progress
}

func (p peerRecord) inherited(s *engine.Snapshot) bool { return p.Incarnation != s.Incarnation() }

// named matches all for an empty name, and takes a URL for a name too.
func (list peerList) named(name string) (found []*peerRecord, err error) {
	var names []string
	for i := range list.Peers {
		p := &list.Peers[i]
		if names = append(names, p.Name); strings.EqualFold(p.Name, name) {
			return []*peerRecord{p}, nil
		} else if name == "" || strings.EqualFold(p.URL, strings.TrimRight(name, "/")) {
			found = append(found, p)
		}
	}
	if name != "" && found == nil {
		return nil, api.Errorf(api.ErrNotFound, "peer %q not found%s", name, nearest.Hint(name, names))
	}
	return found, nil
}

func (r *Replicator) Peers(ctx context.Context) (states []api.PeerState, err error) {
	links := r.runningLinks()
	err = r.db.View(ctx, func(s *engine.Snapshot) error {
		list, err := storedPeers.in(s)
		for _, peer := range list.Peers {
			state, stateErr := r.stateOf(s, peer, links[peer.ID])
			states, err = append(states, state), errors.Join(err, stateErr)
		}
		return err
	})
	return states, err
}

func (r *Replicator) stateOf(s *engine.Snapshot, peer peerRecord, running *link) (state api.PeerState, err error) {
	now := linkState{progress: peer.progress}
	if running != nil {
		now = running.look()
	}
	state = api.PeerState{
		Peer: peer.Peer, ID: peer.ID, Node: now.Node.Tag, Acknowledged: now.Acknowledged,
		LastContact: now.lastContact, LastError: now.lastError, RetryAt: now.retryAt, Note: now.note,
	}
	if r.forked.Load() {
		state.Note = forkNote
	}
	state.Lag, err = s.CountChanges([]string{""}, now.Acknowledged, 1000)
	switch {
	case peer.inherited(s):
		state.Status, state.LastError = api.PeerPaused, "this database is a restore or a copy of the one that had this peer: resume it if that is meant"
	case peer.Paused:
		state.Status = api.PeerPaused
	case running == nil:
		state.Status = api.PeerIdle
	case now.lastError != "":
		state.Status = api.PeerFailing
	case state.Lag > 0 || now.lastContact.IsZero():
		state.Status = api.PeerSending
	default:
		state.Status = api.PeerUpToDate
	}
	return state, err
}

func (r *Replicator) ControlPeer(ctx context.Context, name string, action api.PeerAction) error {
	if !slices.Contains([]api.PeerAction{api.PausePeer, api.ResumePeer, api.RemovePeer}, action) {
		return api.Errorf(api.ErrInvalid, "%q is nothing that can be done to a peer", action)
	}
	r.admin.Lock()
	defer r.admin.Unlock()
	var chosen []peerRecord
	err := r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
		return storedPeers.change(tx, func(list *peerList) error {
			found, err := list.named(name)
			chosen = nil
			for _, peer := range found {
				peer.Paused, peer.Incarnation = action == api.PausePeer, tx.Snapshot().Incarnation()
				chosen = append(chosen, *peer)
			}
			for _, peer := range chosen {
				if action == api.RemovePeer {
					list.remove(tx, peer.ID)
				}
			}
			return err
		})
	})
	if err != nil {
		return err
	}
	for _, peer := range chosen {
		if action != api.ResumePeer {
			err = errors.Join(err, r.stopLink(peer.ID))
		} else if r.options.Running {
			r.startLink(peer)
		}
	}
	return err
}

func (list *peerList) remove(tx *engine.Tx, id int) {
	list.Peers = slices.DeleteFunc(list.Peers, func(p peerRecord) bool { return p.ID == id })
	tx.DeleteDefinitions(engine.SecretDefinitions, secretName(id))
}

func secretName(id int) string { return "peer " + strconv.Itoa(id) + "." }

func (r *Replicator) credentials(ctx context.Context, id int) (credentials api.Credentials, err error) {
	err = r.db.View(ctx, func(s *engine.Snapshot) error {
		if text := s.Definition(engine.SecretDefinitions, secretName(id)); text != nil && json.Unmarshal(text, &credentials) != nil {
			return api.Errorf(api.ErrDamaged, "the peer's credentials cannot be read: add it again")
		}
		return nil
	})
	return credentials, err
}

// startLinks returns those of the peers that a name stands for and that are not paused.
func (r *Replicator) startLinks(ctx context.Context, name string) (links []*link, err error) {
	r.admin.Lock()
	defer r.admin.Unlock()
	err = r.db.View(ctx, func(s *engine.Snapshot) error {
		list, err := storedPeers.in(s)
		if err != nil {
			return err
		}
		found, err := list.named(name)
		for _, peer := range found {
			switch paused := peer.Paused || peer.inherited(s); {
			case paused && name != "":
				return api.Errorf(api.ErrStale, "peer %q is paused", peer.Name)
			case !paused && r.options.ReadOnly:
				return api.Errorf(api.ErrReadOnly, "nothing is sent while the data folder is open read-only")
			case !paused:
				links = append(links, r.startLink(*peer))
			}
		}
		return err
	})
	return links, err
}

func (r *Replicator) WaitForPeers(ctx context.Context, name string) error {
	stats, err := r.db.Stats(ctx)
	if err != nil {
		return err
	}
	links, err := r.startLinks(ctx, name)
	for _, l := range links {
		if err == nil {
			err = l.wait(ctx, stats.LastEtag)
		}
	}
	return err
}
