// Package replication sends a database's changes to its peers, takes in theirs, and settles the
// conflicts that come of it. docs/replication.md has the guarantees.
//
// Nodes exchange where documents stand, not what was done to them, and joining two standings gives the
// same result in any order. So a message may be lost, repeated or late without harm.
package replication

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"

	"corvid/api"
	"corvid/engine"
)

// Options joins a database to what lies around it.
type Options struct {
	DB *engine.DB
	// Name is the database's.
	Name        string
	Definitions Definitions
	// Connect may be nil, and then changes are only received.
	Connect api.ConnectFunc
	Resolve api.ResolveFunc
	// Log hears when a peer is reached or lost. It may be nil.
	Log *slog.Logger
	// Running sends from the start. Otherwise a peer is sent to once it is waited for.
	Running  bool
	ReadOnly bool
}

// Replicator is the [api.Replicator] and most of the [api.Resolver] of one database.
type Replicator struct {
	options Options
	db      *engine.DB
	alive   context.Context
	stop    context.CancelFunc

	// admin is held while peers change, ledger while definitions do, and mending while a fork is repaired.
	admin, ledger, mending sync.Mutex

	// forked says that a fork has been found since the database was opened.
	forked atomic.Bool

	mu    sync.Mutex
	links map[int]*link
	// scriptErrors has the last failure of each collection's policy.
	scriptErrors map[string]string
	senders      []api.Sender
}

// Open starts to send, if the options say so.
func Open(options Options) (*Replicator, error) {
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	r := &Replicator{options: options, db: options.DB, links: map[int]*link{}, scriptErrors: map[string]string{}}
	r.alive, r.stop = context.WithCancel(context.Background())
	if options.ReadOnly {
		return r, nil
	}
	err := r.db.UpdateReplicated(r.alive, endLastRun)
	if err == nil && options.Running {
		_, err = r.startLinks(r.alive, "")
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Close stops sending.
func (r *Replicator) Close() (err error) {
	r.stop()
	r.admin.Lock()
	defer r.admin.Unlock()
	for id := range r.runningLinks() {
		err = errors.Join(err, r.stopLink(id))
	}
	return err
}
