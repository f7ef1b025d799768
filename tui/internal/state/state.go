// Package state keeps drafts, history and saved items between runs, in one JSON file.
//
// A studio never writes its own picture of the file. It replays its changes on what the file holds
// at that moment, so several studios can share one.
package state

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Store is one database's part of the file. It is safe for concurrent use, and only [Store.Sync] does I/O.
type Store struct {
	path, database string
	// syncing lets one Sync run at a time, so that changes reach the file in order.
	syncing sync.Mutex

	mutex sync.Mutex
	// current is the file as last read, with pending applied.
	current panes
	pending []change
}

type change struct {
	pane  string
	draft bool
	apply func(*Contents)
}

func (p panes) with(changes ...change) panes {
	changed := panes{}
	maps.Copy(changed, p)
	for _, c := range changes {
		contents := changed[c.pane]
		c.apply(&contents)
		changed[c.pane] = contents
	}
	return changed
}

// New returns the store of a database in a data folder, or at a URL. With an empty path it is only in memory.
func New(path, location, database string) *Store {
	return &Store{path: path, database: strings.ToLower(database) + "@" + absolute(location)}
}

func absolute(location string) string {
	if path, err := filepath.Abs(location); err == nil && location != "" && !strings.Contains(location, "://") {
		return path
	}
	return location
}

// Lasting reports whether there is a file.
func (s *Store) Lasting() bool { return s.path != "" }

// Get returns what a pane keeps.
func (s *Store) Get(pane string) Contents {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.current[pane]
}

// Change applies a change now, and again to the file at the next [Store.Sync].
func (s *Store) Change(pane string, apply func(*Contents)) { s.add(change{pane: pane, apply: apply}) }

// SetDraft is a [Store.Change] that is cheap enough for every key.
func (s *Store) SetDraft(pane string, draft Item) {
	s.add(change{pane: pane, draft: true, apply: func(c *Contents) { c.Draft = draft }})
}

func (s *Store) add(c change) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.current = s.current.with(c)
	if s.Lasting() {
		superseded := func(old change) bool { return c.draft && old.draft && old.pane == c.pane }
		s.pending = append(slices.DeleteFunc(s.pending, superseded), c)
	}
}

// Sync writes the changes made here, if any, and takes in those made elsewhere. After an error the
// file is as it was, and the changes wait for the next try.
func (s *Store) Sync() error {
	if !s.Lasting() {
		return nil
	}
	s.syncing.Lock()
	defer s.syncing.Unlock()
	s.mutex.Lock()
	taken := s.pending
	s.pending = nil
	s.mutex.Unlock()

	stored, err := update(s.path, s.database, taken)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err != nil {
		s.pending = append(taken, s.pending...)
		return err
	}
	s.current = stored.with(s.pending...)
	return nil
}
