package cli

import (
	"context"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) transformerCommand() *cobra.Command {
	return group("transformer", "Keep named projections for get and query",
		a.transformerPutCommand(), reading(a.transformerListCommand()), a.transformerDeleteCommand())
}

func (a *app) transformerPutCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "put NAME SOURCE",
		Short: "Define a transformer from LINQ over results, or from @FILE",
		Args:  arguments(2, 2),
		RunE: a.action(func(ctx context.Context, args []string) error {
			source, err := a.readSource(ctx, args[1])
			if err != nil {
				return err
			}
			return a.withDatabase(ctx, func(db api.Database) error {
				if err := db.PutTransformer(ctx, api.Transformer{Name: args[0], Source: source}); err != nil {
					return withExcerpt(err, source)
				}
				return printOutcome(a, named{args[0]}, "Defined transformer "+args[0]+".")
			})
		}),
	}
}

func (a *app) transformerListCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the transformers with their text",
		Args:  arguments(0, 0),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, _ []string) error {
			transformers, err := db.Transformers(ctx)
			if err != nil {
				return err
			}
			return printList(a, transformers, func(transformer api.Transformer) api.Transformer { return transformer })
		}),
	}
}

func (a *app) transformerDeleteCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "delete NAME",
		Short: "Delete a transformer",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			if err := db.DeleteTransformer(ctx, args[0]); err != nil {
				return err
			}
			return printOutcome(a, named{args[0]}, "Deleted transformer "+args[0]+".")
		}),
	}
}
