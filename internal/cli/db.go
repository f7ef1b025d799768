package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type databaseRow struct{ Name string }

func (a *app) dbCommand() *cobra.Command {
	return group("db", "List, create and delete databases, and set how much history they keep",
		reading(a.dbListCommand()), a.dbCreateCommand(), a.dbDeleteCommand(), a.dbRetentionCommand())
}

func (a *app) dbListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the databases",
		Args:  arguments(0, 0),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			return a.withBackend(ctx, func(backend api.Backend) error {
				names, err := backend.Databases(ctx)
				if err != nil {
					return err
				}
				return printList(a, names, func(name string) databaseRow { return databaseRow{name} })
			})
		}),
	}
}

func (a *app) dbCreateCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "create NAME",
		Short: "Create an empty database",
		Args:  arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.withBackend(ctx, func(backend api.Backend) error {
				if err := backend.CreateDatabase(ctx, args[0]); err != nil {
					return err
				}
				return printOutcome(a, databaseRow{args[0]}, "Created database "+args[0]+".")
			})
		}),
	}
}

func (a *app) dbDeleteCommand() *cobra.Command {
	var yes bool
	command := &cobra.Command{
		Use:   "delete NAME",
		Short: "Delete a database for good",
		Args:  arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.withBackend(ctx, func(backend api.Backend) error {
				if !yes && a.interactive() {
					if err := a.confirmDatabaseDelete(ctx, backend, args[0]); err != nil {
						return err
					}
				}
				if err := backend.DeleteDatabase(ctx, args[0]); err != nil {
					return err
				}
				return printOutcome(a, databaseRow{args[0]}, "Deleted database "+args[0]+".")
			})
		}),
	}
	addYes(command, &yes)
	return command
}

func (a *app) confirmDatabaseDelete(ctx context.Context, backend api.Backend, name string) error {
	// A database that is too damaged to count can still be deleted.
	contents := ""
	if db, err := backend.Database(ctx, name); errors.Is(err, api.ErrNotFound) {
		return err
	} else if err == nil {
		if stats, err := db.Stats(ctx); err == nil {
			contents = " with its " + termtext.Plural(stats.Documents, "document")
		}
	}
	return a.confirm(ctx, fmt.Sprintf("Delete database %s%s? This cannot be undone.", name, contents))
}
