// Package node is the embedded [api.Backend]: the databases of one data folder, or of none.
//
//	backend, err := node.Open("data", node.Options{})
//	…
//	defer backend.Close()
//	db, err := backend.Database(ctx, api.DefaultDatabase)
package node

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/recentlog"
)

// Node holds databases, and opens each when it is first asked for.
type Node struct {
	info     api.BackendInfo
	home     home
	options  Options
	verified verifiedLog
	recent   *recentlog.Log
	log      *slog.Logger

	mu     sync.Mutex
	slots  map[string]*slot // by lower-cased name
	closed bool
}

var _ api.Backend = (*Node)(nil)

type slot struct {
	name string
	db   *database // nil until opened
}

// home is where a node's databases live.
type home interface {
	list() ([]string, error)
	draft() (*draft, error)
	open(name string) (*engine.DB, error)
	// indexDir is empty where indexes too live in memory.
	indexDir(name string) string
	remove(name string) error
	close() error
}

// draft is a new database that has no name yet. Publishing or discarding it ends it, even if that fails.
type draft struct {
	store    *engine.DB
	indexDir string
	publish  func(name string) (*engine.DB, error)
	discard  func() error
}

func (n *Node) begin() (*Node, error) {
	n.slots, n.recent = map[string]*slot{}, recentlog.New()
	n.log = n.recent.Logger()
	names, err := n.home.list()
	for _, name := range names {
		n.slots[strings.ToLower(name)] = &slot{name: name}
	}
	if err == nil && n.slots[api.DefaultDatabase] == nil && !n.info.ReadOnly {
		err = n.create(api.DefaultDatabase)
	}
	if err != nil {
		return nil, errors.Join(err, n.home.close())
	}
	n.log.Info("node started", "tag", n.Tag(), "databases", len(n.slots))
	if n.options.Background {
		for _, name := range names {
			// One that cannot be opened says so when it is asked for, and must not keep the others shut.
			if _, err := n.Database(context.Background(), name); err != nil {
				n.log.Error("database cannot be opened", "database", name, "error", err.Error())
			}
		}
	}
	return n, nil
}

func (n *Node) Info() api.BackendInfo { return n.info }

// locked runs work on the set of databases, unless the node is closed.
func (n *Node) locked(ctx context.Context, work func() error) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed {
		return api.Errorf(api.ErrClosed, "the node is closed")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

func (n *Node) Databases(ctx context.Context) (names []string, err error) {
	err = n.locked(ctx, func() error {
		for _, slot := range n.slots {
			names = append(names, slot.name)
		}
		return nil
	})
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(strings.ToLower(a), strings.ToLower(b)) })
	return names, err
}

func (n *Node) find(name string) (*slot, error) {
	if slot := n.slots[strings.ToLower(name)]; slot != nil {
		return slot, nil
	}
	return nil, api.Errorf(api.ErrNotFound, "database %q not found", name)
}

func (n *Node) Database(ctx context.Context, name string) (db api.Database, err error) {
	err = n.locked(ctx, func() error {
		slot, err := n.find(name)
		if err != nil {
			return err
		}
		if slot.db == nil {
			store, err := n.home.open(slot.name)
			if err != nil {
				return err
			}
			if err := n.start(slot, store); err != nil {
				return err
			}
		}
		db = slot.db
		return nil
	})
	return db, err
}

var errReadOnly = api.Errorf(api.ErrReadOnly, "the data folder is open read-only")

func (n *Node) CreateDatabase(ctx context.Context, name string) error {
	if err := n.checkNew(ctx, name); err != nil {
		return err
	}
	return n.locked(ctx, func() error {
		if err := n.checkFree(name); err != nil {
			return err
		}
		err := n.create(name)
		if err == nil {
			n.log.Info("database created", "database", name)
		}
		return err
	})
}

// checkNew says why no database of this name could be made now.
func (n *Node) checkNew(ctx context.Context, name string) error {
	if n.info.ReadOnly {
		return errReadOnly
	}
	if err := checkDatabaseName(name); err != nil {
		return err
	}
	return n.locked(ctx, func() error { return n.checkFree(name) })
}

func (n *Node) checkFree(name string) error {
	if taken := n.slots[strings.ToLower(name)]; taken != nil {
		return api.Errorf(api.ErrExists, "database %q already exists", taken.name)
	}
	return nil
}

func (n *Node) create(name string) error {
	draft, err := n.home.draft()
	if err != nil {
		return err
	}
	return n.publish(draft, name)
}

func (n *Node) publish(draft *draft, name string) error {
	store, err := draft.publish(name)
	if err != nil {
		return err
	}
	created := &slot{name: name}
	n.slots[strings.ToLower(name)] = created
	return n.start(created, store)
}

func (n *Node) start(s *slot, store *engine.DB) (err error) {
	if !n.info.ReadOnly {
		if err := store.SetNodeTag(context.Background(), n.Tag()); err != nil {
			return errors.Join(err, store.Close())
		}
	}
	s.db, err = newDatabase(s.name, store, n.home.indexDir(s.name), n.options, n.log.With("database", s.name))
	return err
}

func (n *Node) DeleteDatabase(ctx context.Context, name string) error {
	if n.info.ReadOnly {
		return errReadOnly
	}
	var open *database
	err := n.locked(ctx, func() error {
		slot, err := n.find(name)
		if err == nil {
			open = slot.db
		}
		return err
	})
	if err != nil {
		return err
	} else if open != nil {
		// Closing waits for readers, which must not hold up the other databases. The slot gets its error below.
		_ = open.close()
	}
	return n.locked(context.WithoutCancel(ctx), func() error {
		slot, err := n.find(name)
		if err != nil {
			return err
		}
		if err := slot.close(); err != nil {
			return err
		}
		if err := n.home.remove(slot.name); err != nil {
			return err
		}
		delete(n.slots, strings.ToLower(name))
		n.log.Info("database deleted", "database", slot.name)
		if strings.EqualFold(name, api.DefaultDatabase) {
			return n.create(api.DefaultDatabase)
		}
		return nil
	})
}

func (s *slot) close() error {
	db := s.db
	if db == nil {
		return nil
	}
	s.db = nil
	return db.close()
}

// Close may be called more than once.
func (n *Node) Close() error {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed {
		return nil
	}
	n.closed = true
	n.recent.Close()
	var err error
	for _, slot := range n.slots {
		err = errors.Join(err, slot.close())
	}
	return errors.Join(err, n.home.close())
}
