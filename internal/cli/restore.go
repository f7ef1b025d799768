package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

type restoreOutcome struct {
	Database  string
	Documents int
	Time      string
	Files     []string
}

func (a *app) restoreCommand() *cobra.Command {
	var until untilFlag
	command := &cobra.Command{
		Use: "restore DIR --db NEW", Short: "Restore a folder of Corvid's or RavenDB's backups into a new database", Args: arguments(1, 1),
	}
	command.Flags().Var(&until, "until", "stop at the last backup taken by then; local time unless it has a zone")
	source := addPassphrase(command)
	command.RunE = a.action(func(ctx context.Context, args []string) error {
		if !command.Flags().Changed("db") {
			return usageError("name the new database with --db")
		}
		return a.withBackend(ctx, func(backend api.Backend) error {
			var result api.RestoreResult
			err := a.withPassphrase(ctx, source, false, func(passphrase string) (err error) {
				bar := a.newProgressBar("restored")
				defer bar.clear()
				result, err = backend.Restore(ctx, api.RestoreRequest{Dir: args[0], Database: a.database, Until: until.Time, Passphrase: passphrase, Progress: bar.update})
				return err
			})
			if err != nil {
				return err
			}
			return a.withDatabaseIn(ctx, backend, func(api.Database) error { return a.printRestored(result) })
		})
	})
	return command
}

func (a *app) printRestored(result api.RestoreResult) error {
	for _, left := range result.LeftOut {
		a.note(fmt.Sprintf("left out: %s %s", left.Kind, termtext.Count(left.Count)))
	}
	for _, faulty := range result.Faulty {
		a.note(fmt.Sprintf("warning: %s is faulty: %s", faulty.Name, faulty.Reason))
	}
	words := fmt.Sprintf("Restored %s into %s from %s", termtext.Plural(result.Documents, "document"), a.database, termtext.Plural(len(result.Files), "file"))
	if !result.Time.IsZero() {
		words += ", as of " + a.formatTime(result.Time)
	}
	return printOutcome(a, restoreOutcome{a.database, result.Documents, a.formatTime(result.Time), result.Files}, words+".")
}

// untilFlag takes a time to mean all of its last unit, so that a time copied from a listing includes that backup.
type untilFlag struct{ time.Time }

func (*untilFlag) String() string { return "" }
func (*untilFlag) Type() string   { return "TIME" }

func (f *untilFlag) Set(text string) error {
	text = strings.ReplaceAll(strings.Replace(strings.TrimSpace(text), " ", "T", 1), " ", "")
	second := time.Second
	if strings.Contains(text, ".") {
		second = 100 * time.Nanosecond
	}
	for layout, unit := range map[string]time.Duration{
		time.RFC3339: second, "2006-01-02T15:04:05": second, "2006-01-02T15:04": time.Minute, "2006-01-02T15:04Z07:00": time.Minute, time.DateOnly: 0,
		"20060102T150405Z0700": second, // as in the name of a backup
	} {
		at, err := time.ParseInLocation(layout, text, time.Local)
		if err != nil {
			continue
		}
		if f.Time = at.Add(unit - 1); unit == 0 {
			f.Time = at.AddDate(0, 0, 1).Add(-1)
		}
		return nil
	}
	return errors.New("write it as 2026-03-03, '2026-03-03 18:00' or 2026-03-03T18:00:00Z")
}
