package cli

import (
	"context"

	"github.com/spf13/cobra"

	"corvid/api"
)

func (a *app) scheduleCommand() *cobra.Command {
	var schedule api.Schedule
	var remove bool
	command := &cobra.Command{
		Use:   "schedule [DIR]",
		Short: "List the backup schedules, or set or remove a folder's",
		Long:  "List the backup schedules, or set or remove a folder's. They run while the studio or a server has the data folder open.",
	}
	flags := command.Flags()
	flags.StringVar(&schedule.Cron, "cron", "", "when to run: five cron fields in local time, or @daily, @hourly, @every 6h")
	flags.IntVar(&schedule.FullEvery, "full-every", 7, "start a new chain after `N` backups")
	flags.IntVar(&schedule.Keep, "keep", 0, "keep the latest `N` backups and what they need (default: all)")
	flags.StringVar(&schedule.PassphraseFile, "passphrase-file", "", "encrypt with the first line of this `FILE`, read at each run")
	flags.BoolVar(&remove, "remove", false, "remove the folder's schedule, and keep its backups")
	command.MarkFlagsMutuallyExclusive("cron", "remove")
	command.Args = func(_ *cobra.Command, args []string) error {
		if (len(args) > 0) != (schedule.Cron != "" || remove) {
			return usageError("give a folder with --cron or --remove, or neither to list the schedules")
		}
		return arguments(0, 1)(command, args)
	}
	command.RunE = a.onDatabase(func(ctx context.Context, db api.Database, args []string) (err error) {
		if remove {
			err = db.DeleteSchedule(ctx, args[0])
		} else if len(args) > 0 {
			schedule.Dir = args[0]
			err = db.PutSchedule(ctx, schedule)
		}
		if err != nil {
			return err
		}
		states, err := db.Schedules(ctx)
		if err != nil {
			return err
		}
		return printList(a, states, a.scheduleRowOf)
	})
	return command
}

type scheduleRow struct {
	Dir, Cron                          string
	Next, LastRun, LastFile, LastError string
	FullEvery, Keep                    int
	Encrypted, Paused                  bool
}

func (a *app) scheduleRowOf(s api.ScheduleState) scheduleRow {
	return scheduleRow{s.Dir, s.Cron, a.formatTime(s.Next), a.formatTime(s.LastRun), s.LastFile, s.LastError, s.FullEvery, s.Keep, s.PassphraseFile != "", s.Paused}
}
