package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/cli/render"
	"corvid/internal/termtext"
	"corvid/node"
)

type checkOutcome struct {
	Database string
	Sound    bool
	api.CheckReport
}

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check",
		Short: "Read the whole database and its indexes, and name what is damaged",
		Args:  arguments(0, 0),
		RunE: a.action(func(ctx context.Context, _ []string) error {
			if err := a.needFolder(); err != nil {
				return err
			}
			var report api.CheckReport
			err := a.withDatabase(ctx, func(db api.Database) (err error) {
				bar := a.newProgressBar("checked")
				defer bar.clear()
				report, err = db.Check(ctx, api.CheckRequest{Progress: bar.update})
				return err
			})
			switch {
			case err != nil && (!errors.Is(err, api.ErrDamaged) || a.forPeople()):
				return err
			case err != nil && len(report.Problems) == 0: // too damaged to open
				report.Problems = []string{err.Error()}
			}
			// Scripts can walk through [], but not through null.
			report.Problems, report.Indexes = append([]string{}, report.Problems...), append([]api.IndexCheck{}, report.Indexes...)
			outcome := checkOutcome{Database: a.database, Sound: err == nil, CheckReport: report}
			return errors.Join(err, printOutcome(a, outcome, outcome.words()))
		}),
	}
	a.addJSON(command)
	return command
}

func (o checkOutcome) words() string {
	lines := []string{fmt.Sprintf("Database %s is sound: %s, %s and %s.", o.Database,
		termtext.Plural(o.Documents, "document"), termtext.Plural(o.Revisions, "earlier version"), termtext.Plural(o.Attachments, "attachment"))}
	for _, index := range o.Indexes {
		verdict := "it agrees with " + termtext.Plural(index.Documents, "document")
		if index.Note != "" {
			verdict = index.Note
		}
		lines = append(lines, fmt.Sprintf("Index %s: %s.", index.Name, verdict))
	}
	lines = append(lines, fmt.Sprintf("Its files take %s, of which %s are free.", termtext.Bytes(o.SizeBytes), termtext.Bytes(o.FreeBytes)))
	return strings.Join(lines, "\n")
}

func (a *app) addJSON(command *cobra.Command) {
	command.Flags().BoolFunc("json", "short for --format json", func(value string) error {
		if value == "true" {
			a.format = render.JSON
		}
		return nil
	})
}

// needFolder keeps a mistyped path from becoming an empty database that is then called sound.
func (a *app) needFolder() error {
	if a.remote() || a.memory || a.Data == "" {
		return nil
	}
	opened, err := node.Open(a.Data, node.Options{ReadOnly: true})
	if errors.Is(err, api.ErrNotFound) {
		return api.Errorf(api.ErrNotFound, "%s is not a Corvid data folder", a.Data)
	} else if err == nil {
		return opened.Close()
	}
	return nil // whatever else is wrong, the command itself will meet and explain
}
