package client

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"corvid/api"
)

// Store is an application's one way to a database. It is safe for concurrent use.
type Store struct {
	backend     api.Backend
	db          api.Database
	conventions Conventions
	mappings    sync.Map // from reflect.Type to *mapping
	ranges      hiLoRanges
}

// Open connects to the server that a connection string names. For a data folder, or memory, see package embedded.
func Open(ctx context.Context, connection string, conventions Conventions) (*Store, error) {
	c, err := ParseConnection(connection)
	if err != nil {
		return nil, err
	} else if len(c.URLs) == 0 {
		return nil, badConnection("DataDir and Memory need the engine: use Open of corvid/client/embedded")
	}
	backend, err := Attach(ctx, c.Options)
	if err != nil {
		return nil, err
	}
	return c.NewStore(ctx, backend, conventions)
}

// NewStore is the function [NewStore] for the connection's database, which it makes if that is asked for.
func (c Connection) NewStore(ctx context.Context, backend api.Backend, conventions Conventions) (*Store, error) {
	if _, err := backend.Database(ctx, c.Database); c.Create && errors.Is(err, api.ErrNotFound) {
		if err := backend.CreateDatabase(ctx, c.Database); err != nil && !errors.Is(err, api.ErrExists) {
			return nil, errors.Join(err, backend.Close())
		}
	}
	return NewStore(ctx, backend, c.Database, conventions)
}

// NewStore takes over any backend: closing the store closes it, and so does a failure here.
func NewStore(ctx context.Context, backend api.Backend, database string, conventions Conventions) (*Store, error) {
	db, err := backend.Database(ctx, database)
	if err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	return &Store{backend: backend, db: db, conventions: conventions.withDefaults(), ranges: hiLoRanges{byTag: map[string]*hiLoRange{}}}, nil
}

// Database gives all that sessions do not cover, such as history, undo, conflicts and backups.
func (s *Store) Database() api.Database { return s.db }

// Close gives back unused ids, and closes the backend.
func (s *Store) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	_ = s.ranges.giveBack(ctx, s.db) // a gap in the numbers does no harm
	return s.backend.Close()
}

// DefineIndexes makes or changes indexes, and leaves alone those that are as given. Call it at every start.
func (s *Store) DefineIndexes(ctx context.Context, definitions ...api.IndexDefinition) error {
	for _, definition := range definitions {
		if err := s.db.PutIndex(ctx, definition); err != nil {
			return fmt.Errorf("index %q: %w", definition.Name, err)
		}
	}
	return nil
}

// DefineTransformers is [Store.DefineIndexes] for transformers.
func (s *Store) DefineTransformers(ctx context.Context, transformers ...api.Transformer) error {
	present, err := s.db.Transformers(ctx)
	if err != nil {
		return err
	}
	for _, transformer := range transformers {
		if slices.Contains(present, transformer) {
			continue
		} else if err := s.db.PutTransformer(ctx, transformer); err != nil {
			return fmt.Errorf("transformer %q: %w", transformer.Name, err)
		}
	}
	return nil
}

// WaitForIndexes returns once every working index has taken in the writes made so far.
func (s *Store) WaitForIndexes(ctx context.Context) error { return s.db.WaitForIndex(ctx, "") }
