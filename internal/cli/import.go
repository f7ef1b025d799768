package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/backup"
	"corvid/internal/termtext"
)

func (a *app) importCommand() *cobra.Command {
	var req api.ImportRequest
	var yes bool
	command := &cobra.Command{
		Use:   "import FILE|DIR|-",
		Short: "Import JSON, CSV, or an export of RavenDB, MongoDB or CouchDB",
		Long: `Import JSON, JSON Lines, CSV, TSV, or an export of RavenDB, MongoDB or CouchDB; plain, gzip or zstd.
The format, encoding, delimiter, header and column types are detected; flags overrule that.
The files of a DIR are imported in the order of a RavenDB backup, each as one operation.`,
		Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			if req.Preview < 0 {
				return usageError("--preview takes a number of documents, not %d", req.Preview)
			}
			paths, err := a.importPaths(args[0])
			if err != nil {
				return err
			}
			if req.Preview > 0 {
				return a.previewImport(ctx, paths, req)
			}
			return a.withNewDatabase(ctx, func(db api.Database) error {
				if err := a.beforeFinalWrite(ctx, "Import into "+db.Name()+", replacing documents that have the same ids?", yes || args[0] == standardStream); err != nil {
					return err
				}
				return a.importAll(ctx, db, paths, req, paths[0] != args[0])
			})
		}),
	}
	command.Flags().StringVar(&req.Collection, "collection", "", "the collection `NAME` for documents that name none (default: from the file's name)")
	command.Flags().StringVar(&req.IDField, "id", "", "the `FIELD` that holds the id, for documents without @metadata.@id")
	command.Flags().IntVar(&req.Preview, "preview", 0, "print the first `N` documents as they would be stored, and store nothing")
	command.Flags().BoolVar(&req.SkipBadRows, "skip-bad-rows", false, "pass over rows that cannot be read or stored, instead of stopping at the first")
	command.Flags().StringVar(&req.Encoding, "encoding", "", "the `NAME` of the encoding, such as windows-1251, for a file without a byte order mark")
	command.Flags().StringVar(&req.Delimiter, "delimiter", "", "CSV: the `CHARACTER` between cells, or tab")
	command.Flags().StringVar(&req.Decimal, "decimal", "", "CSV: the decimal `MARK`, . or ,")
	command.Flags().IntVar(&req.HeaderLine, "header-line", 0, "CSV: the `LINE` that holds the column names")
	command.Flags().StringSliceVar(&req.TextColumns, "text", nil, "CSV: `COLUMNS` that stay text, whatever they look like")
	addYes(command, &yes)
	return command
}

func (a *app) importPaths(path string) ([]string, error) {
	if path == standardStream {
		return []string{path}, nil
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if !info.IsDir() {
		return []string{path}, nil
	}
	paths, passedOver, err := backup.FilesIn(path)
	for _, name := range passedOver {
		a.note(fmt.Sprintf("warning: %s is passed over: it is not named like an export", name))
	}
	return paths, err
}

// importAll stops at the first file that fails, since later ones may build on it.
func (a *app) importAll(ctx context.Context, db api.Database, paths []string, req api.ImportRequest, folder bool) error {
	var outcomes []importOutcome
	var failure error
	for _, path := range paths {
		report, err := a.importOrAsk(ctx, db, path, req)
		if err == nil || report.Operation != 0 || report.Documents > 0 {
			outcomes = append(outcomes, outcomeOf(path, report, err))
			a.note(a.describeImport(path, report))
		}
		if err != nil {
			failure = importFailure(path, report, err)
			break
		}
	}
	var err error
	switch {
	case a.forPeople() || len(outcomes) == 0:
	case folder:
		err = printList(a, outcomes, func(outcome importOutcome) importOutcome { return outcome })
	default:
		err = printOne(a, outcomes[0])
	}
	if failure != nil {
		return failure
	}
	return err
}

// importOrAsk offers to go on after a bad row. It starts again from a clean slate, since documents
// with generated ids would otherwise be stored twice.
func (a *app) importOrAsk(ctx context.Context, db api.Database, path string, req api.ImportRequest) (api.ImportReport, error) {
	report, err := a.importFile(ctx, db.Import, path, req)
	row, isBadRow := errors.AsType[*api.RowError](err)
	if !isBadRow || !a.interactive() || !canReadAgain(path) || report.Documents > 0 && !a.canUndo() {
		return report, err
	}
	if a.confirm(ctx, fmt.Sprintf("%s: %v\nSkip bad rows and go on?", inputName(path), row)) != nil {
		return report, errors.Join(err, ctx.Err())
	}
	if report.Operation != 0 {
		undone, undoErr := db.Undo(ctx, api.UndoRequest{Operation: report.Operation})
		if undoErr == nil && undone.SkippedCount > 0 {
			undoErr = api.Errorf(api.ErrConcurrency, "%s changed meanwhile, and would be stored twice", termtext.Plural(undone.SkippedCount, "document"))
		}
		if undoErr != nil {
			return api.ImportReport{}, fmt.Errorf("take back operation %d to start again: %w", report.Operation, undoErr)
		}
	}
	req.SkipBadRows = true
	return a.importFile(ctx, db.Import, path, req)
}

func canReadAgain(path string) bool {
	info, err := os.Stat(path)
	return path != standardStream && err == nil && info.Mode().IsRegular()
}

func importFailure(path string, report api.ImportReport, err error) error {
	hint := ""
	if _, isBadRow := errors.AsType[*api.RowError](err); isBadRow && report.Operation != 0 {
		hint = " (to pass over bad rows, undo this import and run it again with --skip-bad-rows)"
	} else if isBadRow && report.Documents > 0 {
		hint = " (--skip-bad-rows passes over bad rows, but a second run stores those without ids again)"
	} else if isBadRow {
		hint = " (--skip-bad-rows passes over bad rows)"
	}
	return fmt.Errorf("%s: %w%s", inputName(path), err, hint)
}

type importFunc func(context.Context, io.Reader, api.ImportRequest) (api.ImportReport, error)

func (a *app) importFile(ctx context.Context, run importFunc, path string, req api.ImportRequest) (api.ImportReport, error) {
	input, size, err := a.openInput(ctx, path)
	if err != nil {
		return api.ImportReport{}, err
	}
	defer input.Close()
	if path != standardStream {
		req.Name = filepath.Base(path)
	}
	bar := a.newProgressBar("from " + inputName(path))
	defer bar.clear()
	req.Progress = bar.update
	return run(ctx, bar.follow(input, size), req)
}

func inputName(path string) string {
	if path == standardStream {
		return "stdin"
	}
	return filepath.Base(path)
}
