package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/sample"
	"corvid/internal/termtext"
)

func (a *app) sampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "sample",
		Short: "Load a small sample shop, with indexes, into an empty database",
		Args:  arguments(0, 0),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			return a.withNewDatabase(ctx, func(db api.Database) error {
				documents, err := sample.Load(ctx, db)
				if err != nil {
					return err
				}
				words := fmt.Sprintf("Loaded %s into %s, with some indexes and a transformer.", termtext.Plural(documents, "document"), db.Name())
				return printOutcome(a, struct{ Documents int }{documents}, words)
			})
		}),
	}
}
