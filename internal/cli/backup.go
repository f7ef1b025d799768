package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/termtext"
)

func (a *app) backupCommand() *cobra.Command {
	return group("backup", "Back up a database, and list, verify and schedule its backups",
		reading(a.backupRunCommand()), reading(a.backupListCommand()), a.backupVerifyCommand(), a.scheduleCommand())
}

func (a *app) backupRunCommand() *cobra.Command {
	var full, encrypt bool
	command := &cobra.Command{Use: "run DIR", Short: "Back up into a folder: everything the first time, then what changed", Args: arguments(1, 1)}
	command.Flags().BoolVar(&full, "full", false, "start a new chain")
	command.Flags().BoolVar(&encrypt, "encrypt", false, "ask for a passphrase, unless one is given")
	source := addPassphrase(command)
	command.RunE = a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
		var made api.Backup
		err := a.withPassphrase(ctx, source, encrypt, func(passphrase string) (err error) {
			bar := a.newProgressBar("backed up")
			defer bar.clear()
			made, err = db.Backup(ctx, api.BackupRequest{Dir: args[0], Full: full, Passphrase: passphrase, Progress: bar.update})
			return err
		})
		if err != nil {
			return err
		}
		return printOutcome(a, a.backupRowOf(made), fmt.Sprintf("Wrote %s: %s in %s.", made.File, termtext.Plural(made.Changes, "change"), termtext.Bytes(made.SizeBytes)))
	})
	return command
}

type backupRow struct {
	File               string
	Kind               api.BackupKind
	Time               string
	Documents, Changes int
	SizeBytes          int64
	Encrypted          bool
	Verified, Problem  string
}

func (a *app) backupRowOf(b api.Backup) backupRow {
	return backupRow{b.File, b.Kind, a.formatTime(b.Time), b.Documents, b.Changes, b.SizeBytes, b.Encrypted, a.formatTime(b.Verified), b.Problem}
}

func (a *app) backupListCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list DIR", Short: "List a folder's backups, oldest first", Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			return a.withAnyBackend(ctx, func(backend api.Backend) error {
				list, err := backend.Backups(ctx, args[0])
				if err != nil {
					return err
				}
				return printList(a, list, a.backupRowOf)
			})
		}),
	}
}

func (a *app) backupVerifyCommand() *cobra.Command {
	command := &cobra.Command{Use: "verify DIR", Short: "Read every backup in a folder back, and name what is wrong", Args: arguments(1, 1)}
	source := addPassphrase(command)
	command.RunE = a.action(func(ctx context.Context, args []string) error {
		return a.withAnyBackend(ctx, func(backend api.Backend) error {
			var list []api.Backup
			err := a.withPassphrase(ctx, source, false, func(passphrase string) (err error) {
				bar := a.newProgressBar("verified")
				defer bar.clear()
				list, err = backend.VerifyBackups(ctx, api.VerifyRequest{Dir: args[0], Passphrase: passphrase, Progress: bar.update})
				return err
			})
			if len(list) == 0 {
				return err
			}
			if err = errors.Join(err, printList(a, list, a.backupRowOf)); err == nil {
				a.note(termtext.Plural(len(list), "backup") + " verified.")
			} else if errors.Is(err, api.ErrDamaged) && list[len(list)-1].Problem != "" {
				a.note("The latest backup cannot be restored: start a new chain with backup run --full.")
			}
			return err
		})
	})
	return command
}

// withAnyBackend is for looking at backups, which matters most when the data folder cannot be opened.
// All that is lost then is the record of what has been verified.
func (a *app) withAnyBackend(ctx context.Context, work func(api.Backend) error) error {
	opened := false
	err := a.withBackend(ctx, func(backend api.Backend) error {
		opened = true
		return work(backend)
	})
	if opened || a.remote() {
		return err
	}
	a.memory = true
	return a.withBackend(ctx, work)
}
