package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

// indexGrace is how long a command that wrote lets indexes catch up before it exits.
const indexGrace = 2 * time.Second

func (a *app) indexWaitCommand() *cobra.Command {
	var timeout timeoutFlag
	command := &cobra.Command{
		Use:   "wait [NAME]",
		Short: "Build an index, or all of them, until it is up to date",
		Args:  arguments(0, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			a.buildsIndexes = true
			name := strings.Join(args, "")
			return a.withDatabase(ctx, func(db api.Database) error {
				if err := a.waitForIndexes(ctx, db, name, time.Duration(timeout)); err != nil {
					return err
				}
				indexes, err := indexesNamed(ctx, db, name)
				if err != nil {
					return err
				}
				for _, index := range indexes {
					if index.State != api.IndexNormal {
						a.note(fmt.Sprintf("warning: index %s is %s", index.Name, stateInWords(index)))
					}
				}
				return printList(a, indexes, indexRowOf)
			})
		}),
	}
	addWaitTimeout(command, &timeout)
	return command
}

// waitForIndexes shows progress while it waits. A timeout of zero is none.
func (a *app) waitForIndexes(ctx context.Context, db api.Indexer, name string, timeout time.Duration) error {
	err := a.waitShowing(ctx, timeout, func(ctx context.Context) error { return db.WaitForIndex(ctx, name) },
		func() string { return buildingLine(building(ctx, db, name)) })
	if !errors.Is(err, errWaitedEnough) {
		return err
	} else if stale := building(ctx, db, name); len(stale) > 0 {
		return api.Errorf(api.ErrStale, "after %v, %s", timeout, staleInWords(stale))
	}
	return api.Errorf(api.ErrStale, "gave up waiting after %v", timeout)
}

// building lists the working indexes that are behind. It only serves messages, so a failure lists none.
func building(ctx context.Context, db api.Indexer, name string) []api.IndexStats {
	indexes, _ := indexesNamed(ctx, db, name)
	return slices.DeleteFunc(indexes, func(index api.IndexStats) bool {
		return index.State != api.IndexNormal || !index.Stale && !index.Replacing
	})
}

func furthestBehind(indexes []api.IndexStats) api.IndexStats {
	return slices.MaxFunc(indexes, func(a, b api.IndexStats) int { return a.Lag - b.Lag })
}

func buildingLine(indexes []api.IndexStats) string {
	if len(indexes) == 0 {
		return ""
	}
	last := furthestBehind(indexes)
	line := gauge(last.Progress) + termtext.Count(last.Lag) + " to go"
	if last.Rate > 0 {
		line += fmt.Sprintf(", %v", time.Duration(float64(last.Lag)/last.Rate+1)*time.Second)
	}
	line += "  " + termtext.Safe(last.Name)
	if len(indexes) > 1 {
		line += fmt.Sprintf(" and %d more", len(indexes)-1)
	}
	return line
}

func staleInWords(indexes []api.IndexStats) string {
	last := furthestBehind(indexes)
	behind := termtext.Plural(last.Lag, "write") + " behind"
	if len(indexes) == 1 {
		return fmt.Sprintf("index %s is still stale, %s", last.Name, behind)
	}
	return fmt.Sprintf("%d indexes are still stale, up to %s", len(indexes), behind)
}

// withGrace gives indexes a moment after work that writes, since they build only while the folder
// is open for writing. The work is done by then, so nothing here can fail the command.
func (a *app) withGrace(ctx context.Context, db api.Database, work func(api.Database) error) error {
	if err := work(db); err != nil || a.onlyReads || a.readOnly || a.memory || a.attached {
		return err
	}
	if errors.Is(a.waitForIndexes(ctx, db, "", indexGrace), api.ErrStale) && a.errTerminal {
		if stale := building(ctx, db, ""); len(stale) > 0 {
			a.note(fmt.Sprintf("note: %s; %s finishes the job.", staleInWords(stale), a.waitHint()))
		}
	}
	return nil
}

func (a *app) waitHint() string {
	if a.database != api.DefaultDatabase {
		return "'corvid index wait --db " + a.database + "'"
	}
	return "'corvid index wait'"
}
