package backendtest

import "corvid/api"

// These need no second node: their peers are paused and never tried.
var replicationScenarios = []scenario{
	{"a peer follows its address", needing(api.FeatureReplication, func(f *fixture) {
		ctx, address := f.Context(), api.Address{Name: "East", URLs: []string{"memory://east"}, Database: "shop"}
		add := api.AddPeerRequest{Peer: api.Peer{Name: "copy", Address: "EAST"}, Paused: true, Untried: true}
		f.fails(api.ErrNotFound, errorOf(f.db.AddPeer(ctx, add)))
		f.ok(f.db.SetAddress(ctx, address))
		added, err := f.db.AddPeer(ctx, add)
		f.ok(err)
		f.fails(api.ErrExists, errorOf(f.db.AddPeer(ctx, add)))
		f.fails(api.ErrInvalid, f.db.SetAddress(ctx, api.Address{Name: "east"}))

		address.Database = "moved"
		f.ok(f.db.SetAddress(ctx, address))
		peers, peersErr := f.db.Peers(ctx)
		addresses, addressesErr := f.db.Addresses(ctx)
		senders, err := f.db.Senders(ctx)
		f.equal([]any{peersErr, addressesErr, err, addresses, len(peers), len(senders)}, []any{nil, nil, nil, []api.Address{address}, 1, 0})
		f.equal([]any{peers[0].ID, peers[0].Database, peers[0].Status}, []any{added.ID, "moved", api.PeerPaused})

		f.ok(f.db.ControlPeer(ctx, "copy", api.RemovePeer))
		f.ok(f.db.SetAddress(ctx, api.Address{Name: "east"}))
		f.fails(api.ErrNotFound, f.db.SetAddress(ctx, api.Address{Name: "east"}))
	})},
	{"policies are kept", func(f *fixture) {
		want := []api.Policy{{Kind: api.PolicyLatest}, {Collection: "Users", Kind: api.PolicyScript, Script: "return docs[0];", OrLatest: true}}
		if f.has(api.FeatureMerge, api.FeatureReviews) {
			want[0].Kind = api.PolicyMerge
		}
		for _, policy := range want {
			f.ok(f.db.SetPolicy(f.Context(), policy))
		}
		f.fails(api.ErrInvalid, f.db.SetPolicy(f.Context(), api.Policy{Collection: "Users", Kind: api.PolicyScript, Script: "return (", OrLatest: true}))
		policies, err := f.db.Policies(f.Context())
		f.equal([]any{policies, err}, []any{want, nil})
	}},
}
