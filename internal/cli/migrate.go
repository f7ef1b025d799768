package cli

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
)

var migrationExtensions = []string{".rql", ".js", ".json", ".patch"}

func (a *app) migrateCommand() *cobra.Command {
	var dryRun bool
	command := &cobra.Command{
		Use:   "migrate DIR",
		Short: "Apply each patch file in a folder once, in name order",
		Long: `Apply each patch file in a folder once, in name order, and record that in the database.
A file is RQL with an update clause, a script whose first line is "// query: QUERY", or a JSON object
with Query and Script, Commands or Delete. Its name ends in ` + strings.Join(migrationExtensions, ", ") + ".",
		Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			files, err := a.readMigrations(ctx, args[0])
			if err != nil {
				return err
			}
			return a.withDatabase(ctx, func(db api.Database) error {
				return a.migrate(ctx, db, api.MigrateRequest{Files: files, DryRun: dryRun})
			})
		}),
	}
	command.Flags().BoolVar(&dryRun, "dry-run", false, "only list what is pending, and what each would change by itself")
	return command
}

func (a *app) readMigrations(ctx context.Context, dir string) (files []api.MigrationFile, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		switch extension := strings.ToLower(filepath.Ext(name)); {
		case entry.IsDir(), name[0] == '.', extension == ".md":
		case !slices.Contains(migrationExtensions, extension):
			a.note("warning: " + name + " is passed over: a patch file ends in " + strings.Join(migrationExtensions, ", "))
		default:
			text, err := a.readSource(ctx, "@"+filepath.Join(dir, name))
			if err != nil {
				return nil, err
			}
			files = append(files, api.MigrationFile{Name: name, Text: text})
		}
	}
	if len(files) == 0 {
		a.note("warning: " + dir + " has no patch files")
	}
	return files, nil
}

type migrationRow struct {
	Name                     string
	State                    api.MigrationState
	Matched, Changed, Failed int
	Time                     string
	Operation                api.OperationID
}

func (a *app) migrate(ctx context.Context, db api.Database, req api.MigrateRequest) error {
	bar := a.newProgressBar("migrated")
	req.Progress = bar.update
	report, err := db.Migrate(ctx, req)
	bar.clear()
	for _, m := range report {
		a.tellOf(m.Result, err)
	}
	if err != nil && len(report) == 0 {
		return err
	}
	printErr := printList(a, report, func(m api.Migration) migrationRow {
		return migrationRow{m.Name, m.State, m.Result.Matched, m.Result.Changed, m.Result.Failed, a.formatTime(m.Time), m.Result.Operation}
	})
	if err != nil && report[len(report)-1].Result.Operation != 0 {
		a.note("Running migrate again goes on where this stopped. To change the file, undo its operation first.")
	}
	if err == nil {
		err = printErr
	}
	return err
}
