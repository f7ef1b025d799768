package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type versionRow struct {
	Etag         api.Etag
	State        string
	LastModified string
	Size         int
	Operation    api.OperationID
	Description  string
	ChangeVector api.ChangeVector
}

func (a *app) historyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "history ID",
		Short: "List a document's versions, newest first; show, restore or purge them",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			versions, err := db.History(ctx, args[0])
			if err != nil {
				return err
			}
			// Without a conflict, or a backend that knows of them, it has no versions.
			conflict, _ := db.Conflict(ctx, args[0])
			return printList(a, versions, func(v api.Version) versionRow {
				return versionRow{v.Etag, versionState(v, conflict), a.formatTime(v.LastModified), v.Size, v.Operation, v.Description, v.ChangeVector}
			})
		}),
	}
	command.AddCommand(reading(a.historyShowCommand()), a.historyRestoreCommand(), a.historyPurgeCommand())
	return command
}

func versionState(v api.Version, conflict api.Conflict) string {
	switch {
	case conflict.SettledBy == "" && slices.ContainsFunc(conflict.Versions, func(side api.ConflictVersion) bool { return side.Etag == v.Etag }):
		return "Conflicted"
	case v.Deleted:
		return "Deleted"
	case v.Current:
		return "Current"
	case v.Imported:
		return "Imported"
	default:
		return "Replaced"
	}
}

func parseEtag(text string) (api.Etag, error) {
	etag, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, usageError("%q is not an etag; take a number from the Etag column of corvid history", text)
	}
	return api.Etag(etag), nil
}

func (a *app) historyShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show ID ETAG",
		Short: "Print one version",
		Args:  arguments(2, 2),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			etag, err := parseEtag(args[1])
			if err != nil {
				return err
			}
			doc, err := db.GetVersion(ctx, args[0], etag)
			if err != nil {
				return err
			}
			if doc.Deleted {
				return api.Errorf(api.ErrNotFound, "version %d of %q is its delete, which has no content", etag, doc.ID)
			}
			return a.documentOutput().One(doc.JSON())
		}),
	}
}

func (a *app) historyRestoreCommand() *cobra.Command {
	var expect expectationFlag
	var yes bool
	command := &cobra.Command{
		Use:   "restore ID ETAG",
		Short: "Make an earlier version current again, with its attachments",
		Args:  arguments(2, 2),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			etag, err := parseEtag(args[1])
			if err != nil {
				return err
			}
			if err := a.beforeFinalWrite(ctx, "Replace "+args[0]+"?", yes); err != nil {
				return err
			}
			result, err := db.RestoreVersion(ctx, args[0], etag, expect.Expectation)
			if err != nil {
				return err
			}
			return a.printWritten(result, fmt.Sprintf("Restored version %d of %s", etag, result.ID))
		}),
	}
	addIfMatch(command, &expect)
	addYes(command, &yes)
	return command
}

func (a *app) historyPurgeCommand() *cobra.Command {
	var yes bool
	command := &cobra.Command{
		Use:   "purge ID",
		Short: "Erase a document's earlier versions for good",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			if err := a.info.Has(api.FeatureRetention); err != nil {
				return err
			} else if _, err := db.History(ctx, args[0]); err != nil {
				return err
			}
			if !yes && a.interactive() {
				if err := a.confirm(ctx, fmt.Sprintf("Erase the earlier versions of %s? This cannot be undone.", args[0])); err != nil {
					return err
				}
			}
			erased, err := db.PurgeHistory(ctx, args[0])
			if err != nil {
				return err
			}
			return printOutcome(a, struct{ Erased int }{erased}, "Erased "+termtext.Plural(erased, "version")+".")
		}),
	}
	addYes(command, &yes)
	return command
}
