package cli

import (
	"context"

	"github.com/spf13/cobra"

	"corvid/api"
)

const prefixPageSize = 512

func (a *app) getCommand() *cobra.Command {
	var prefix api.PrefixRequest
	var includePaths []string
	transform := api.TransformRequest{Parameters: parametersFlag{}}
	command := &cobra.Command{
		Use:   "get ID...",
		Short: "Print documents, each on one line with @metadata last",
	}
	flags := command.Flags()
	flags.StringArrayVar(&includePaths, "include", nil, "also print the documents whose ids are at this `PATH`, which may lead through arrays")
	flags.StringVar(&prefix.Prefix, "prefix", "", "print the documents whose ids start with `TEXT`, in id order")
	flags.StringVar(&prefix.Matches, "matches", "", "with --prefix: the rest of the id must fit `PATTERN` (* ? and |)")
	flags.StringVar(&prefix.Exclude, "exclude", "", "with --prefix: the rest of the id must not fit `PATTERN`")
	flags.StringVar(&prefix.StartAfter, "start-after", "", "with --prefix: skip the ids up to and including `ID`")
	flags.IntVar(&prefix.Limit, "limit", 0, "with --prefix: print at most `N` documents")
	flags.StringVar(&transform.Transformer, "transformer", "", "print what the transformer `NAME` makes of the documents")
	addParameters(command, transform.Parameters)
	command.MarkFlagsMutuallyExclusive("include", "transformer")
	command.Args = func(_ *cobra.Command, ids []string) error {
		switch byPrefix := flags.Changed("prefix"); {
		case byPrefix == (len(ids) > 0):
			return usageError("give either ids or --prefix")
		case !byPrefix && prefix != api.PrefixRequest{}:
			return usageError("--matches, --exclude, --start-after and --limit need --prefix")
		case flags.Changed("param") && transform.Transformer == "":
			return usageError("--param needs --transformer")
		case flags.Changed("limit"):
			return atLeastOne("--limit", prefix.Limit)
		}
		return nil
	}
	command.RunE = a.onDatabase(func(ctx context.Context, db api.Database, ids []string) error {
		g := getter{app: a, db: db, included: newIncludes(includePaths), transform: transform}
		if len(ids) == 0 {
			return g.byPrefix(ctx, prefix)
		}
		return g.byID(ctx, ids)
	})
	return command
}

// getter prints documents as they are, with their includes, or transformed.
type getter struct {
	*app
	db        api.Database
	included  *includes
	transform api.TransformRequest
}

func (g getter) print(ctx context.Context, docs []api.Document, row func([]byte) error) error {
	if g.transform.Transformer == "" {
		return g.included.print(docs, row)
	}
	req := g.transform
	for _, doc := range docs {
		req.IDs = append(req.IDs, doc.ID)
	}
	return g.db.Transform(ctx, req, func(transformed api.Row) error { return row(transformed.JSON) })
}

func (g getter) byID(ctx context.Context, ids []string) error {
	all, err := loadAll(ctx, g.db, ids)
	switch docs := all.docs; {
	case err != nil:
		return err
	case len(docs) == 0:
	case len(ids) == 1 && len(g.included.paths) == 0 && g.transform.Transformer == "":
		err = g.documentOutput().One(docs[0].JSON())
	default:
		err = g.documentOutput().List(func(row func([]byte) error) error {
			if err := g.print(ctx, docs, row); err != nil {
				return err
			}
			return g.printIncluded(ctx, g.db, g.included, row)
		})
	}
	switch {
	case err != nil:
		return err
	case len(all.conflicts) > 0 && len(all.missing) > 0:
		return api.Errorf(api.ErrConcurrency, "%v, and %v", notFound(all.missing), g.inConflict(all.conflicts))
	case len(all.conflicts) > 0:
		return g.inConflict(all.conflicts)
	case len(all.missing) > 0:
		return notFound(all.missing)
	}
	return nil
}

func (g getter) byPrefix(ctx context.Context, req api.PrefixRequest) error {
	return g.output().List(func(row func([]byte) error) error {
		for printed := 0; req.Limit == 0 || printed < req.Limit; {
			page := req
			if page.Limit = prefixPageSize; req.Limit > 0 {
				page.Limit = min(page.Limit, req.Limit-printed)
			}
			docs, err := g.db.ListByPrefix(ctx, page)
			if err != nil {
				return err
			}
			if err := g.print(ctx, docs, row); err != nil {
				return err
			}
			if len(docs) < page.Limit {
				break
			}
			printed, req.StartAfter = printed+len(docs), docs[len(docs)-1].ID
		}
		return g.printIncluded(ctx, g.db, g.included, row)
	})
}
