package cli

import (
	"context"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) statsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "stats",
		Short: "Count what the database holds",
		Args:  arguments(0, 0),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, _ []string) error {
			stats, err := db.Stats(ctx)
			if err != nil {
				return err
			}
			// Scripts can walk through {} and [], but not through null.
			if stats.Collections == nil {
				stats.Collections = map[string]int{}
			}
			if stats.Indexes == nil {
				stats.Indexes = []api.IndexStats{}
			}
			return printOne(a, stats)
		}),
	}
}
