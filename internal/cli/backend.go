package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) withBackend(ctx context.Context, work func(api.Backend) error) (err error) {
	backend, err := a.openBackend(ctx)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := backend.Close(); closeErr != nil {
			err = errors.Join(err, fmt.Errorf("close the data folder: %w", closeErr))
		}
	}()
	if a.info = backend.Info(); a.hosting == nil {
		defer func() { a.tellOfFailover(backend.Info()) }()
	}
	return work(backend)
}

func (a *app) tellOfFailover(info api.BackendInfo) {
	if info.StandsInFor != "" {
		a.note(fmt.Sprintf("warning: %s does not answer, so %s stands in", info.StandsInFor, info.Location))
	}
}

func (a *app) withDatabase(ctx context.Context, work func(api.Database) error) error {
	return a.withBackend(ctx, func(backend api.Backend) error { return a.withDatabaseIn(ctx, backend, work) })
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
	return a.withBackend(ctx, func(backend api.Backend) error {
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
