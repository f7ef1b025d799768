package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

func (a *app) queryCommand() *cobra.Command {
	parameters := parametersFlag{}
	command := &cobra.Command{
		Use:   "query TEXT",
		Short: "Run a LINQ query and print every row",
		Long:  "Run a LINQ query and print every row. A count or other single answer prints bare.\nWith - as TEXT, the query is read from stdin.",
		Example: `  corvid query 'Orders.Count(o => o.ShipTo.Country == $country)' --param country=France
  corvid query 'from o in Orders where o.Freight > 100 select new { o.Company, o.Freight }' --format csv`,
		Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			req := api.QueryRequest{Text: args[0], Parameters: parameters}
			if req.Text == standardStream {
				text, err := a.readText(ctx, standardStream, api.MaxQueryBytes)
				if err != nil {
					return err
				}
				req.Text = string(text)
			}
			return a.withDatabase(ctx, func(db api.Database) error { return withExcerpt(a.query(ctx, db, req), req.Text) })
		}),
	}
	addParameters(command, parameters)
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
			return err
		case result.Scalar:
			return errScalar
		default:
			return emit(first)
		}
	})
	if errors.Is(err, errScalar) {
		err = a.output().One(first)
	} else if err == nil && a.outTerminal && a.errTerminal {
		a.note(fmt.Sprintf("%s in %v", termtext.Plural(result.Rows, "row"), result.Duration.Round(100*time.Microsecond)))
	}
	a.warn(result.Warnings)
	return err
}
