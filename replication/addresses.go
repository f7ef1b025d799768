package replication

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
)

func (r *Replicator) Addresses(ctx context.Context) ([]api.Address, error) {
	return storedAddresses.read(ctx, r.db)
}

func findAddress(addresses []api.Address, name string) (at int, found bool) {
	return slices.BinarySearchFunc(addresses, strings.ToLower(name), func(a api.Address, key string) int { return strings.Compare(strings.ToLower(a.Name), key) })
}

func noAddress(name string) error { return api.Errorf(api.ErrNotFound, "address %q not found", name) }

// addressed fills in where a peer is, if it goes by an address.
func (r *Replicator) addressed(ctx context.Context, peer api.Peer) (api.Peer, error) {
	if peer.Address == "" {
		return peer, nil
	}
	addresses, err := r.Addresses(ctx)
	if err != nil {
		return peer, err
	}
	at, found := findAddress(addresses, peer.Address)
	if !found {
		return peer, noAddress(peer.Address)
	}
	peer.Address, peer.URL, peer.Database = addresses[at].Name, addresses[at].URLs[0], addresses[at].Database
	return peer, nil
}

func (r *Replicator) SetAddress(ctx context.Context, address api.Address) error {
	if strings.TrimSpace(address.Name) == "" {
		return api.Errorf(api.ErrInvalid, "an address needs a name")
	} else if err := draft.CheckName("the address's name", address.Name); err != nil {
		return err
	} else if err := r.movePeers(ctx, address); err != nil {
		return err
	}
	return storedAddresses.update(ctx, r.db, func(addresses *[]api.Address) error {
		at, found := findAddress(*addresses, address.Name)
		if found {
			*addresses = slices.Delete(*addresses, at, at+1)
		}
		if len(address.URLs) > 0 {
			*addresses = slices.Insert(*addresses, at, address)
		} else if !found {
			return noAddress(address.Name)
		}
		return nil
	})
}

// movePeers comes before the address is stored, since a peer may not be able to go there.
func (r *Replicator) movePeers(ctx context.Context, to api.Address) error {
	peers, err := r.Peers(ctx)
	if err != nil {
		return err
	}
	for _, old := range peers {
		if !strings.EqualFold(old.Address, to.Name) {
			continue
		} else if len(to.URLs) == 0 {
			return api.Errorf(api.ErrInvalid, "%q cannot be removed while peer %q goes by it", to.Name, old.Name)
		}
		moved, err := r.completed(api.Peer{Name: old.Name, URL: to.URLs[0], Database: to.Database, Delay: old.Delay, Address: to.Name})
		if err == nil && moved != old.Peer {
			_, err = r.store(ctx, peerRecord{Peer: moved, Paused: old.Status == api.PeerPaused}, api.AddPeerRequest{Untried: true, Replace: old.ID})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
