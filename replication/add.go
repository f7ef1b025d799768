package replication

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/draft"
)

func (r *Replicator) AddPeer(ctx context.Context, req api.AddPeerRequest) (api.PeerState, error) {
	peer, err := r.addressed(ctx, req.Peer)
	if err == nil {
		peer, err = r.completed(peer)
	}
	if err != nil {
		return api.PeerState{}, err
	} else if req.Untried && req.Back != nil || !req.Untried && req.Replace != 0 {
		return api.PeerState{}, api.Errorf(api.ErrInvalid, "only an untried peer replaces another by its id, and it has no way back")
	}
	record := peerRecord{Peer: peer, Paused: req.Paused}
	record.Credentials = api.Credentials{}
	// Not under the admin lock: the peer may be adding this database at the same time.
	if !req.Untried {
		record.progress, err = r.meet(ctx, peer, req)
	}
	unreachable := err
	if err != nil && (!errors.Is(err, api.ErrUnreachable) || req.Back != nil) {
		return api.PeerState{}, err
	}
	if record, err = r.store(ctx, record, req); err != nil {
		return api.PeerState{}, err
	}
	var state api.PeerState
	err = r.db.View(ctx, func(s *engine.Snapshot) (err error) {
		state, err = r.stateOf(s, record, r.runningLinks()[record.ID])
		return err
	})
	if unreachable != nil {
		state.Status, state.LastError = api.PeerFailing, unreachable.Error()
	}
	return state, err
}

func (r *Replicator) completed(peer api.Peer) (api.Peer, error) {
	peer.URL = strings.TrimRight(strings.TrimSpace(peer.URL), "/")
	switch {
	case r.options.ReadOnly:
		return peer, api.Errorf(api.ErrReadOnly, "the data folder is open read-only")
	case peer.URL == "":
		return peer, api.Errorf(api.ErrInvalid, "a peer needs a URL")
	case peer.Delay < 0:
		return peer, api.Errorf(api.ErrInvalid, "a peer's delay cannot be negative")
	}
	// It is spelt out, so that a restore under another name still means the same peer.
	peer.Database = cmp.Or(peer.Database, r.options.Name)
	if peer.Name = strings.TrimSpace(peer.Name); peer.Name == "" {
		if _, peer.Name, _ = strings.Cut(peer.URL, "://"); peer.Name == "" {
			peer.Name = peer.URL
		}
		if !strings.EqualFold(peer.Database, r.options.Name) {
			peer.Name += "/" + peer.Database
		}
	}
	return peer, draft.CheckName("the peer's name", peer.Name)
}

// meet tries a peer, makes its database if need be, and sets up the way back.
func (r *Replicator) meet(ctx context.Context, peer api.Peer, req api.AddPeerRequest) (progress, error) {
	remote, err := r.connect(ctx, peer)
	if err != nil {
		return progress{}, err
	}
	defer io.Closer(remote).Close()
	db, err := remote.Database(ctx, peer.Database)
	if errors.Is(err, api.ErrNotFound) {
		if err = remote.CreateDatabase(ctx, peer.Database); err != nil {
			return progress{}, fmt.Errorf("the peer has no database %q, and it cannot be made: %w", peer.Database, err)
		}
		db, err = remote.Database(ctx, peer.Database)
	}
	if err != nil {
		return progress{}, err
	}
	s := sender{r: r, to: db}
	if err := s.introduce(ctx); err != nil || req.Back == nil {
		return s.progress, err
	}
	back := *req.Back
	back.Database = cmp.Or(back.Database, r.options.Name)
	state, err := db.AddPeer(ctx, api.AddPeerRequest{Peer: back, Paused: req.Paused})
	if err == nil && state.Status == api.PeerFailing {
		err = errors.Join(api.Errorf(api.ErrUnreachable, "%s", state.LastError), db.ControlPeer(ctx, state.Name, api.RemovePeer))
	}
	if err != nil {
		return progress{}, fmt.Errorf("the peer cannot replicate back to %s: %w", back.URL, err)
	}
	return s.progress, nil
}

// store replaces a peer of the same name, or the same database at the same URL.
func (r *Replicator) store(ctx context.Context, record peerRecord, req api.AddPeerRequest) (peerRecord, error) {
	r.admin.Lock()
	defer r.admin.Unlock()
	var replaced []peerRecord
	err := r.db.UpdateReplicated(ctx, func(tx *engine.Tx) error {
		return storedPeers.change(tx, func(list *peerList) error {
			replaced = slices.DeleteFunc(slices.Clone(list.Peers), func(p peerRecord) bool {
				return !strings.EqualFold(p.Name, record.Name) && !sameDestination(p.Peer, record.Peer) && p.ID != req.Replace
			})
			secret, _ := json.Marshal(req.Credentials) // never fails
			if req.Untried {
				old, err := onlyReplaced(replaced, req.Replace)
				if err != nil {
					return err
				} else if old.URL == record.URL && req.Credentials == (api.Credentials{}) {
					secret = slices.Clone(tx.Snapshot().Definition(engine.SecretDefinitions, secretName(old.ID)))
				}
				if sameDestination(old.Peer, record.Peer) {
					record.progress = old.progress
				}
			}
			list.LastID++
			record.ID, record.Incarnation = list.LastID, tx.Snapshot().Incarnation()
			for _, old := range replaced {
				record.ID = old.ID
				list.remove(tx, old.ID)
			}
			list.Peers = append(list.Peers, record)
			slices.SortFunc(list.Peers, func(a, b peerRecord) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
			if secret == nil {
				return nil // a restored peer has none
			}
			return tx.PutDefinition(engine.SecretDefinitions, secretName(record.ID), secret)
		})
	})
	if err != nil {
		return record, err
	}
	for _, old := range replaced {
		err = errors.Join(err, r.stopLink(old.ID))
	}
	if r.options.Running && !record.Paused {
		r.startLink(record)
	}
	return record, err
}

func sameDestination(a, b api.Peer) bool {
	return strings.EqualFold(a.URL+"/"+a.Database, b.URL+"/"+b.Database)
}

// onlyReplaced refuses to drop a peer that was not asked for. It gives none for the id zero.
func onlyReplaced(replaced []peerRecord, id int) (old peerRecord, err error) {
	for _, old = range replaced {
		if old.ID != id {
			return old, api.Errorf(api.ErrExists, "the name or the destination is taken by peer %q, which sends to database %q at %s", old.Name, old.Database, old.URL)
		}
	}
	if old.ID != id {
		return old, api.Errorf(api.ErrNotFound, "peer %d not found", id)
	}
	return old, nil
}
