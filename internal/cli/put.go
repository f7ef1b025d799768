package cli

import (
	"bytes"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/draft"
)

func (a *app) putCommand() *cobra.Command {
	var collection string
	var expect expectationFlag
	command := &cobra.Command{
		Use:   "put ID [FILE]",
		Short: "Store a document from FILE or stdin",
		Long: `Store a document from FILE or stdin.

An ID that ends in | gets the next number (users/1), one that ends in / a number made
from the etag, and an empty one a GUID.`,
		Args: arguments(1, 2),
		RunE: a.action(func(ctx context.Context, args []string) error {
			// Reading comes first: in "corvid get | jq | corvid put" the get still holds the data folder.
			text, err := a.readDocument(ctx, pathOrStream(args, 1))
			if err != nil {
				return err
			}
			put := api.Put{ID: args[0], JSON: text, Collection: collection, DefaultCollection: api.CollectionOfID(args[0]), Expect: expect.Expectation}
			return a.withNewDatabase(ctx, func(db api.Database) error { return a.put(ctx, db, put) })
		}),
	}
	command.Flags().StringVar(&collection, "collection", "", "the collection's `NAME` (default: @metadata.@collection, else from the id's prefix)")
	addIfMatch(command, &expect)
	return command
}

func (c console) readDocument(ctx context.Context, path string) ([]byte, error) {
	text, err := c.readText(ctx, path, draft.MaxTextBytes)
	switch {
	case err != nil:
		return nil, err
	case len(text) > draft.MaxTextBytes:
		return nil, draft.ErrTextTooLarge
	case len(bytes.TrimSpace(text)) == 0:
		return nil, usageError("the input is empty; give a JSON object in FILE or on stdin")
	}
	return text, nil
}

func (a *app) put(ctx context.Context, db api.Database, put api.Put) error {
	result, err := db.Put(ctx, put)
	if err != nil {
		return withExcerpt(err, string(put.JSON))
	}
	verb := "Created"
	if result.Existed {
		verb = "Replaced"
	}
	return a.printWritten(result, fmt.Sprintf("%s %s in %s", verb, result.ID, result.Collection))
}
