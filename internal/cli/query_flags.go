package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
)

// forEver stands in for no timeout, which a request cannot say.
const forEver = 10 * 365 * 24 * time.Hour

// queryFlags are shared by the commands that take a query.
type queryFlags struct {
	parameters            parametersFlag
	index                 string
	timeout               timeoutFlag
	lucene, wait, explain bool
}

func addQueryFlags(command *cobra.Command) *queryFlags {
	f := &queryFlags{parameters: parametersFlag{}}
	addParameters(command, f.parameters)
	flags := command.Flags()
	flags.BoolVar(&f.wait, "wait", false, "wait until the index that the query names has taken in every write")
	flags.Var(&f.timeout, "timeout", "as --wait, but give up after this long, such as 30s")
	flags.BoolVar(&f.explain, "explain", false, "only say how the query is answered")
	flags.BoolVar(&f.lucene, "lucene", false, "the text is a condition in Lucene's syntax, on --index")
	flags.StringVar(&f.index, "index", "", "with --lucene: the index's `NAME`")
	return f
}

func (f *queryFlags) given() bool {
	return f.lucene || f.wait || f.explain || f.index != "" || f.timeout > 0 || len(f.parameters) > 0
}

func (f *queryFlags) check(*cobra.Command, []string) error {
	switch {
	case f.lucene && f.index == "":
		return usageError("--lucene needs --index NAME")
	case !f.lucene && f.index != "":
		return usageError(`--index needs --lucene; LINQ names an index as Index(%q), and RQL as from index '%[1]s'`, f.index)
	}
	return nil
}

// withQuery reads the text, from stdin if it is "-", and then opens the database.
func (a *app) withQuery(ctx context.Context, text string, f *queryFlags, work func(api.Database, api.QueryRequest) error) (err error) {
	if text == standardStream {
		if text, err = a.readSource(ctx, "@"+standardStream); err != nil {
			return err
		}
	}
	req := api.QueryRequest{Text: text, Parameters: f.parameters, LuceneIndex: f.index, Explain: f.explain}
	if f.wait || f.timeout > 0 {
		req.Wait, a.buildsIndexes = cmp.Or(time.Duration(f.timeout), forEver), true
	}
	return a.withDatabase(ctx, func(db api.Database) error { return withExcerpt(work(db, req), text) })
}
