package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/node"
)

type compactOutcome struct {
	Database   string
	SavedBytes int64
	node.Compaction
}

func (a *app) compactCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "compact",
		Short: "Give a database's free space back, and with it all trace of what was purged",
		Args:  arguments(0, 0),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			if err := a.checkCompactable(); err != nil {
				return err
			}
			var sizes node.Compaction
			err := a.waitShowing(ctx, 0, func(ctx context.Context) (err error) {
				sizes, err = node.Compact(ctx, a.Data, a.database)
				return err
			}, func() string { return "Compacting " + termtext.Safe(a.database) + "; ctrl+c is safe" })
			if errors.Is(err, api.ErrInUse) {
				return fmt.Errorf("%w: compact needs it alone, so stop that studio, server or command first", err)
			} else if err != nil {
				return err
			}
			saved := sizes.DocumentsBefore + sizes.IndexesBefore - sizes.DocumentsAfter - sizes.IndexesAfter
			outcome := compactOutcome{Database: a.database, SavedBytes: max(saved, 0), Compaction: sizes}
			return printOutcome(a, outcome, fmt.Sprintf("Compacted %s and saved %s: documents from %s to %s, indexes from %s to %s.",
				a.database, termtext.Bytes(saved), termtext.Bytes(sizes.DocumentsBefore), termtext.Bytes(sizes.DocumentsAfter),
				termtext.Bytes(sizes.IndexesBefore), termtext.Bytes(sizes.IndexesAfter)))
		}),
	}
	a.addJSON(command)
	return command
}

func (a *app) checkCompactable() error {
	switch {
	case a.remote():
		return usageError("compact needs the data folder to itself: stop the server, and run it there with --data")
	case a.memory:
		return usageError("--memory has no files to compact")
	case a.Data == "":
		return usageError("--data needs a folder, but is empty")
	case a.readOnly:
		return api.Errorf(api.ErrReadOnly, "nothing can be changed in read-only mode")
	}
	return a.needFolder()
}
