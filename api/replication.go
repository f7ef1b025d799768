package api

import (
	"context"
	"io"
	"time"
)

// Replicator sends a database's changes to its peers. Names ignore case, and an unknown one is [ErrNotFound].
type Replicator interface {
	// Peers lists them by name, without their credentials. It is cheap enough to poll.
	Peers(ctx context.Context) ([]PeerState, error)
	// AddPeer adds or replaces one. It is tried first, and a database that is missing there is made.
	// A peer that does not answer is added all the same, unless there is a way back to set up.
	AddPeer(ctx context.Context, req AddPeerRequest) (PeerState, error)
	// ControlPeer does something to a peer, or with an empty name to all. When a pause or removal
	// returns, nothing more is sent.
	ControlPeer(ctx context.Context, name string, action PeerAction) error
	// WaitForPeers returns once a peer has every change made before the call. An empty name waits
	// for all that are not paused. Waiting for a named one that is paused fails at once, with [ErrStale].
	WaitForPeers(ctx context.Context, name string) error
	// Senders lists, by tag, the nodes that have been in touch within the last few seconds.
	Senders(ctx context.Context) ([]Sender, error)
	// Addresses lists them by name.
	Addresses(ctx context.Context) ([]Address, error)
	// SetAddress adds or replaces one, and moves the peers that go by it. Without URLs it removes one that no peer goes by.
	SetAddress(ctx context.Context, address Address) error
	// Receive takes one message from a node that has this database as a peer, and returns the answer.
	// Both are in a format that only Corvid nodes need to know.
	Receive(ctx context.Context, message io.Reader) ([]byte, error)
}

// Peer is a database on another node.
type Peer struct {
	// Name is by default made from URL and Database.
	Name string
	URL  string
	// Database is by default the one of the same name.
	Database    string
	Credentials Credentials `json:",omitzero"`
	// Delay holds each change back until it is so old.
	Delay time.Duration `json:",omitempty"`
	// Address, if set, names the [Address] that URL and Database are taken from.
	Address string `json:",omitempty"`
}

// Address is a name for a database on another node. A peer that goes by it uses the first of its URLs.
type Address struct {
	Name     string
	URLs     []string
	Database string
}

// Sender is a node that has this database as a peer.
type Sender struct {
	// Node and DatabaseID are as in its change vectors.
	Node, DatabaseID string
	LastContact      time.Time
}

// Credentials prove a node to its peer. They are kept in the data folder, and in no backup or export.
type Credentials struct {
	APIKey string `json:",omitempty"`
	// Certificate is PEM with its private key, and Authorities PEM to trust in place of the system's.
	Certificate string `json:",omitempty"`
	Authorities string `json:",omitempty"`
}

// AddPeerRequest says where changes go.
type AddPeerRequest struct {
	Peer
	Paused bool
	// Back, if set, is this database as the peer can reach it. It is added there, so that changes go both ways.
	Back *Peer
	// Untried adds it without asking it anything, so nothing is made there. It takes the place of no peer
	// but the one whose [PeerState.ID] is Replace, and keeps that one's credentials while the URL stays.
	Untried bool `json:",omitempty"`
	Replace int  `json:",omitempty"`
}

// PeerAction is something to do to a peer.
type PeerAction string

// The actions. A pause outlasts a restart.
const (
	PausePeer  PeerAction = "pause"
	ResumePeer PeerAction = "resume"
	RemovePeer PeerAction = "remove"
)

// PeerStatus says in a word or two how a peer is doing.
type PeerStatus string

// The statuses.
const (
	PeerUpToDate PeerStatus = "up to date"
	PeerSending  PeerStatus = "sending"
	// PeerFailing is tried again at [PeerState.RetryAt].
	PeerFailing PeerStatus = "failing"
	PeerPaused  PeerStatus = "paused"
	// PeerIdle is one whose node replicates only while it is served, open in a studio, or waited for.
	PeerIdle PeerStatus = "idle"
)

// PeerState is a peer and how far it is.
type PeerState struct {
	Peer
	// ID numbers a database's peers, from 1.
	ID     int
	Status PeerStatus
	// Node is the peer's tag, once it has answered.
	Node string
	// Acknowledged is the etag up to which it has everything, and Lag about how many writes came after that.
	Acknowledged Etag
	Lag          int
	LastContact  time.Time
	// LastError stays until the peer answers again. Of a paused one it may say why it was paused.
	LastError string
	RetryAt   time.Time
	// Note tells of the last surprise, such as a peer that had lost its data.
	Note string
}

// ConnectFunc opens a peer's node.
type ConnectFunc func(ctx context.Context, peer Peer) (Backend, error)
