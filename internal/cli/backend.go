package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/node"
)

func (a *app) openBackend() (api.Backend, error) {
	var opened *node.Node
	var err error
	switch {
	case a.memory:
		opened, err = node.OpenMemory()
	case a.dataDir == "":
		// Most likely an unset shell variable, which must not fall back to the user's real data.
		err = usageError("--data needs a folder, but is empty")
	case a.onlyReads && !a.readOnly && a.buildsIndexes:
		// Beside other readers nothing can be built, but an index that is up to date still answers.
		if opened, err = node.Open(a.dataDir, node.Options{}); errors.Is(err, api.ErrInUse) || errors.Is(err, api.ErrReadOnly) {
			opened, err = node.Open(a.dataDir, node.Options{ReadOnly: true})
		}
	case a.onlyReads && !a.readOnly:
		// This shares the folder with other readers. A folder that is not there yet is made.
		if opened, err = node.Open(a.dataDir, node.Options{ReadOnly: true}); errors.Is(err, api.ErrNotFound) {
			opened, err = node.Open(a.dataDir, node.Options{})
		}
	default:
		opened, err = node.Open(a.dataDir, node.Options{ReadOnly: a.readOnly, Schedules: a.stays})
	}
	if err != nil {
		return nil, err
	}
	if a.readOnly {
		return api.ReadOnly(opened), nil
	}
	return opened, nil
}

func (a *app) withBackend(work func(api.Backend) error) (err error) {
	backend, err := a.openBackend()
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := backend.Close(); closeErr != nil {
			err = errors.Join(err, fmt.Errorf("close the data folder: %w", closeErr))
		}
	}()
	return work(backend)
}

func (a *app) withDatabase(ctx context.Context, work func(api.Database) error) error {
	return a.withBackend(func(backend api.Backend) error { return a.withDatabaseIn(ctx, backend, work) })
}

func (a *app) withDatabaseIn(ctx context.Context, backend api.Backend, work func(api.Database) error) error {
	db, err := backend.Database(ctx, a.database)
	if err != nil {
		return err
	}
	return a.withGrace(ctx, db, work)
}

// withNewDatabase creates the database if need be, and takes it away again if work fails
// without having written to it.
func (a *app) withNewDatabase(ctx context.Context, work func(api.Database) error) error {
	return a.withBackend(func(backend api.Backend) error {
		db, err := backend.Database(ctx, a.database)
		if err == nil {
			return a.withGrace(ctx, db, work)
		} else if !errors.Is(err, api.ErrNotFound) {
			return err
		}
		if err := backend.CreateDatabase(ctx, a.database); err != nil {
			return err
		}
		if db, err = backend.Database(ctx, a.database); err != nil {
			return err
		}
		if err = a.withGrace(ctx, db, work); err != nil {
			ctx := context.WithoutCancel(ctx)
			if stats, statsErr := db.Stats(ctx); statsErr == nil && stats.LastEtag == 0 {
				err = errors.Join(err, backend.DeleteDatabase(ctx, a.database))
			}
		}
		return err
	})
}

// onDatabase is [app.action] for a command that needs nothing before its database is open.
func (a *app) onDatabase(work func(ctx context.Context, db api.Database, args []string) error) func(*cobra.Command, []string) error {
	return a.action(func(ctx context.Context, args []string) error {
		return a.withDatabase(ctx, func(db api.Database) error { return work(ctx, db, args) })
	})
}
