package cli

import (
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
)

const prefixPageSize = 512

func (a *app) getCommand() *cobra.Command {
	var prefix api.PrefixRequest
	var includePaths []string
	command := &cobra.Command{
		Use:   "get ID...",
		Short: "Print documents, each on one line with @metadata last",
		Example: `  corvid get orders/1-A --include Company --include Lines.Product
  corvid get --prefix orders/ --matches '1?-A' --limit 5`,
	}
	flags := command.Flags()
	flags.StringArrayVar(&includePaths, "include", nil, "also print the documents whose ids are at this `PATH`, which may lead through arrays")
	flags.StringVar(&prefix.Prefix, "prefix", "", "print the documents whose ids start with `TEXT`, in id order")
	flags.StringVar(&prefix.Matches, "matches", "", "with --prefix: the rest of the id must fit `PATTERN` (* ? and |)")
	flags.StringVar(&prefix.Exclude, "exclude", "", "with --prefix: the rest of the id must not fit `PATTERN`")
	flags.StringVar(&prefix.StartAfter, "start-after", "", "with --prefix: skip the ids up to and including `ID`")
	flags.IntVar(&prefix.Limit, "limit", 0, "with --prefix: print at most `N` documents")
	command.Args = func(_ *cobra.Command, ids []string) error {
		switch byPrefix := flags.Changed("prefix"); {
		case byPrefix == (len(ids) > 0):
			return usageError("give either ids or --prefix")
		case !byPrefix && prefix != api.PrefixRequest{}:
			return usageError("--matches, --exclude, --start-after and --limit need --prefix")
		case flags.Changed("limit") && prefix.Limit < 1:
			return usageError("--limit must be at least 1")
		}
		return nil
	}
	command.RunE = a.onDatabase(func(ctx context.Context, db api.Database, ids []string) error {
		if len(ids) == 0 {
			return a.getByPrefix(ctx, db, prefix, newIncludes(includePaths))
		}
		return a.getByID(ctx, db, ids, newIncludes(includePaths))
	})
	return command
}

func (a *app) getByID(ctx context.Context, db api.Database, ids []string, included *includes) error {
	docs, missing, err := loadAll(ctx, db, ids)
	switch {
	case err != nil:
		return err
	case len(docs) == 0:
	case len(ids) == 1 && len(included.paths) == 0:
		err = a.documentOutput().One(docs[0].JSON())
	default:
		err = a.documentOutput().List(func(row func([]byte) error) error {
			if err := included.print(docs, row); err != nil {
				return err
			}
			return a.printIncluded(ctx, db, included, row)
		})
	}
	if err == nil && len(missing) > 0 {
		return notFound(missing)
	}
	return err
}

func (a *app) getByPrefix(ctx context.Context, db api.Database, req api.PrefixRequest, included *includes) error {
	return a.output().List(func(row func([]byte) error) error {
		for printed := 0; req.Limit == 0 || printed < req.Limit; {
			page := req
			if page.Limit = prefixPageSize; req.Limit > 0 {
				page.Limit = min(page.Limit, req.Limit-printed)
			}
			docs, err := db.ListByPrefix(ctx, page)
			if err != nil {
				return err
			}
			if err := included.print(docs, row); err != nil {
				return err
			}
			if len(docs) < page.Limit {
				break
			}
			printed, req.StartAfter = printed+len(docs), docs[len(docs)-1].ID
		}
		return a.printIncluded(ctx, db, included, row)
	})
}

func loadAll(ctx context.Context, db api.Reader, ids []string) (found []api.Document, missing []string, err error) {
	docs, err := db.GetMany(ctx, ids)
	for i, doc := range docs {
		if doc == nil {
			missing = append(missing, ids[i])
		} else {
			found = append(found, *doc)
		}
	}
	return found, missing, err
}

func notFound(ids []string) error {
	const named = 10
	var quoted []string
	for _, id := range ids[:min(len(ids), named)] {
		quoted = append(quoted, strconv.Quote(id))
	}
	list := strings.Join(quoted, ", ")
	switch {
	case len(ids) == 1:
		return api.Errorf(api.ErrNotFound, "document %s does not exist", list)
	case len(ids) > named:
		list += " and " + strconv.Itoa(len(ids)-named) + " more"
	}
	return api.Errorf(api.ErrNotFound, "documents %s do not exist", list)
}
