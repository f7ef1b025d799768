package cli

import (
	"bytes"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) queryCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "query TEXT",
		Short: "Run a LINQ, RQL or Lucene query and print every row",
		Long:  "Run a LINQ, RQL or Lucene query and print every row, then the documents that it includes.\nA count or other single answer prints bare. With - as TEXT, the query is read from stdin.",
	}
	flags := addQueryFlags(command)
	transformer := command.Flags().String("transformer", "", "pass the rows through the transformer `NAME`")
	command.Args = cobra.MatchAll(arguments(1, 1), flags.check)
	command.RunE = a.action(func(ctx context.Context, args []string) error {
		return a.withQuery(ctx, args[0], flags, func(db api.Database, req api.QueryRequest) error {
			if req.Transformer = *transformer; req.Explain {
				return a.explain(ctx, db, req)
			}
			return a.query(ctx, db, req)
		})
	})
	return command
}

// errScalar ends a list that turned out to be a single answer, before it has printed anything.
var errScalar = errors.New("a single answer")

func (a *app) query(ctx context.Context, db api.Querier, req api.QueryRequest) error {
	var result api.QueryResult
	// Only the query's end tells a single answer from a list of one, so the first row waits.
	var first []byte
	rows := 0
	err := a.output().List(func(emit func([]byte) error) (err error) {
		result, err = db.Query(ctx, req, func(row api.Row) error {
			switch rows++; rows {
			case 1:
				first = bytes.Clone(row.JSON)
				return nil
			case 2:
				if err := emit(first); err != nil {
					return err
				}
			}
			return emit(row.JSON)
		})
		switch {
		case err != nil || rows != 1:
		case result.Scalar:
			return errScalar
		default:
			err = emit(first)
		}
		for i := 0; err == nil && i < len(result.Includes); i++ {
			err = emit(result.Includes[i].JSON())
		}
		return err
	})
	if errors.Is(err, errScalar) {
		err = a.output().One(first)
	} else if err == nil && a.outTerminal && a.errTerminal {
		a.note(rowsInWords(result))
	}
	a.warnAbout(result)
	return err
}
