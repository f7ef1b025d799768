package conflicts

import (
	"context"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

func (s *peers) bindings() []ui.Binding {
	const noPeer = "there is no peer here"
	peer := s.current()
	writes := func(id keymap.ID, run func()) ui.Binding {
		return s.env.Needs(api.FeatureReplication, s.env.Writes(id, run))
	}
	pause := writes(keymap.PeerPause, func() { s.control(peer.Name, api.PausePeer, "Pausing", "Paused ") })
	if peer.Status == api.PeerPaused {
		pause = writes(keymap.PeerPause, func() { s.control(peer.Name, api.ResumePeer, "Resuming", "Resumed ") }).As("resume")
	}
	return []ui.Binding{
		writes(keymap.PeerAdd, s.askToAdd),
		pause.Unless(len(s.list) == 0, noPeer),
		writes(keymap.PeerRemove, func() { s.askToRemove(peer) }).Unless(len(s.list) == 0, noPeer),
	}
}

func (s *peers) control(name string, action api.PeerAction, label, done string) {
	db := s.env.DB
	ui.Write(s.env, label, done+name, func(ctx context.Context) (struct{}, error) { return struct{}{}, db.ControlPeer(ctx, name, action) })
}

func (s *peers) askToRemove(peer api.PeerState) {
	dialog.Ask(s.env, dialog.Question{
		Title: "Remove 1 peer", Verb: "remove",
		Text: "Stop sending to " + peer.Name + "? It keeps what it has. If it sends here, that goes on until it is removed there.",
		Yes:  func() { s.control(peer.Name, api.RemovePeer, "Removing", "Removed ") },
	})
}

func (s *peers) askToAdd() {
	const url, database, key, ownURL, ownKey = 0, 1, 2, 3, 4
	db := s.env.DB
	dialog.Fill(s.env, dialog.Form{
		Title: "Add a peer", Verb: "add", Help: "Every change to " + db.Name() + " is sent to the peer as it happens.",
		Fields: []dialog.FormField{
			url:      {Label: "Peer's URL", Placeholder: "http://host:8080", Required: true, Help: "The other node, as this one reaches it."},
			database: {Label: "Its database", Text: db.Name(), Help: "It is made there if it is missing."},
			key:      {Label: "Its API key", Secret: true, Placeholder: "none", Help: "A key that the peer accepts, if it asks for one."},
			ownURL: {
				Label: "This node's URL", Text: s.env.OwnURL(), Placeholder: "none: one way only",
				Help: "With this node's URL, as the peer reaches it, changes go both ways. Leave it empty to only send.",
			},
			ownKey: {Label: "This node's key", Secret: true, Placeholder: "none", Help: "A key that this node accepts, for the way back."},
		},
		Accept: func(texts []string, reject dialog.Reject) {
			for i := range texts {
				texts[i] = strings.TrimSpace(texts[i])
			}
			request := api.AddPeerRequest{Peer: api.Peer{URL: texts[url], Database: texts[database], Credentials: api.Credentials{APIKey: texts[key]}}}
			ways := ", one way"
			if texts[ownURL] != "" {
				request.Back, ways = &api.Peer{URL: texts[ownURL], Database: db.Name(), Credentials: api.Credentials{APIKey: texts[ownKey]}}, ", both ways"
			}
			ui.Start(s.env, nil, ui.Work[api.PeerState]{
				// It may well be the peer that does not answer.
				Label: "Adding the peer", Hold: true, Elsewhere: true,
				Do: func(ctx context.Context, _ api.ProgressFunc) (api.PeerState, error) { return db.AddPeer(ctx, request) },
				Done: func(peer api.PeerState) {
					s.env.CloseDialog()
					s.env.Notify("Added " + peer.Name + ways)
					s.look(true)
				},
				Failed: func(_ api.PeerState, err error) { reject(url, err) },
			})
		},
	})
}
