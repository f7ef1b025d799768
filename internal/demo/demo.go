// Package demo sets up two in-memory nodes that replicate to each other within the process, with
// the sample shop and a real conflict of each kind.
package demo

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"corvid/api"
	"corvid/internal/sample"
	"corvid/node"
)

// The tags of the nodes.
const (
	Office    = "A"
	Warehouse = "B"
)

const scheme = "demo://"

// URL is how one node knows the other. It means nothing outside the process.
func URL(tag string) string { return scheme + strings.ToLower(tag) }

// Pair is the two nodes.
type Pair struct {
	// outside reaches the peers that the user adds.
	outside api.ConnectFunc
	nodes   sync.Map // URL to *node.Node
}

// Start returns once both nodes hold the conflicts.
func Start(ctx context.Context, outside api.ConnectFunc) (*Pair, error) {
	p := &Pair{outside: outside}
	if err := p.setUp(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("set up the demo: %w", err), p.Close())
	}
	return p, nil
}

// Node finds one by its tag or URL. Closing what it returns does nothing.
func (p *Pair) Node(name string) (api.Backend, bool) {
	found, ok := p.nodes.Load(URL(strings.TrimPrefix(name, scheme)))
	if !ok {
		return nil, false
	}
	return lent{found.(*node.Node)}, true
}

type lent struct{ api.Backend }

func (lent) Close() error { return nil }

// Close ends both nodes, and with them all that they held.
func (p *Pair) Close() (err error) {
	for _, opened := range p.nodes.Range {
		err = errors.Join(err, opened.(*node.Node).Close())
	}
	return err
}

func (p *Pair) connect(ctx context.Context, peer api.Peer) (api.Backend, error) {
	if backend, found := p.Node(peer.URL); found {
		return backend, nil
	}
	return p.outside(ctx, peer)
}

func (p *Pair) open(ctx context.Context, tag string) (api.Database, error) {
	opened, err := node.OpenMemoryWith(node.Options{NodeTag: tag, Connect: p.connect})
	if err != nil {
		return nil, err
	}
	p.nodes.Store(URL(tag), opened)
	return opened.Database(ctx, api.DefaultDatabase)
}

func (p *Pair) setUp(ctx context.Context) (err error) {
	var s sites
	if s.office, err = p.open(ctx, Office); err != nil {
		return err
	} else if s.warehouse, err = p.open(ctx, Warehouse); err != nil {
		return err
	} else if _, err := sample.Load(ctx, s.office); err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{s.prepare, s.join, s.agree, s.pause, s.disagree, s.resume, s.agree, s.index} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// sites is the database on each node.
type sites struct{ office, warehouse api.Database }

func (s sites) each(work func(api.Database) error) error {
	if err := work(s.office); err != nil {
		return err
	}
	return work(s.warehouse)
}

func (s sites) join(ctx context.Context) error {
	_, err := s.office.AddPeer(ctx, api.AddPeerRequest{
		Peer: api.Peer{Name: "warehouse", URL: URL(Warehouse)}, Back: &api.Peer{Name: "office", URL: URL(Office)},
	})
	return err
}

// agree takes two rounds, since what a policy settles in the first is sent in the second.
func (s sites) agree(ctx context.Context) error {
	for range 2 {
		if err := s.each(func(db api.Database) error { return db.WaitForPeers(ctx, "") }); err != nil {
			return err
		}
	}
	return nil
}

func (s sites) pause(ctx context.Context) error {
	return s.each(func(db api.Database) error { return db.ControlPeer(ctx, "", api.PausePeer) })
}

func (s sites) resume(ctx context.Context) error {
	return s.each(func(db api.Database) error { return db.ControlPeer(ctx, "", api.ResumePeer) })
}

func (s sites) index(ctx context.Context) error {
	return s.each(func(db api.Database) error { return db.WaitForIndex(ctx, "") })
}
