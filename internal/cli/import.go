package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/backup"
	"corvid/internal/termtext"
)

func (a *app) importCommand() *cobra.Command {
	var req api.ImportRequest
	command := &cobra.Command{
		Use:   "import FILE|DIR|-",
		Short: "Import a RavenDB export, JSON or JSON Lines",
		Long: `Import a RavenDB export, JSON or JSON Lines; plain, gzip or zstd. The content decides, not the name.
The files of a DIR are imported in the order of a RavenDB backup, each as one operation.`,
		Example: `  corvid import Northwind.ravendbdump --db northwind
  corvid import people.jsonl.gz --collection People --id email`,
		Args: arguments(1, 1),
		RunE: a.action(func(ctx context.Context, args []string) error {
			paths, err := a.importPaths(args[0])
			if err != nil {
				return err
			}
			return a.withNewDatabase(ctx, func(db api.Database) error { return a.importAll(ctx, db, paths, req, paths[0] != args[0]) })
		}),
	}
	command.Flags().StringVar(&req.Collection, "collection", "", "the collection `NAME` for documents that name none (default: from the file's name)")
	command.Flags().StringVar(&req.IDField, "id", "", "the `FIELD` that holds the id, for documents without @metadata.@id")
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

type importOutcome struct {
	File                               string
	Format                             string
	Documents, Replaced, Unchanged     int
	Deleted                            int
	Attachments, Revisions, Identities int
	Indexes, Transformers              int
	Faulty                             []api.FaultyDefinition
	Collections, LeftOut               map[string]int
	Operation                          api.OperationID
	Error                              string `json:",omitempty"`
}

// importAll stops at the first file that fails, since later ones may build on it.
func (a *app) importAll(ctx context.Context, db api.Database, paths []string, req api.ImportRequest, folder bool) error {
	var outcomes []importOutcome
	var failure error
	for _, path := range paths {
		report, err := a.importFile(ctx, db, path, req)
		if err == nil || report.Operation != 0 {
			outcomes = append(outcomes, outcomeOf(path, report, err))
			a.note(a.describeImport(path, report))
		}
		if err != nil {
			failure = fmt.Errorf("%s: %w", inputName(path), err)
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

func (a *app) importFile(ctx context.Context, db api.Database, path string, req api.ImportRequest) (api.ImportReport, error) {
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
	return db.Import(ctx, bar.follow(input, size), req)
}

func inputName(path string) string {
	if path == standardStream {
		return "stdin"
	}
	return filepath.Base(path)
}

func outcomeOf(path string, r api.ImportReport, err error) importOutcome {
	outcome := importOutcome{
		File: path, Format: r.Format, Documents: r.Documents, Replaced: r.Replaced, Unchanged: r.Unchanged, Deleted: r.Deleted,
		Attachments: r.Attachments, Revisions: r.Revisions, Identities: r.Identities,
		Indexes: r.Indexes, Transformers: r.Transformers, Faulty: append([]api.FaultyDefinition{}, r.Faulty...),
		Collections: r.Collections, LeftOut: map[string]int{}, Operation: r.Operation,
	}
	for _, left := range r.LeftOut {
		outcome.LeftOut[left.Kind] = left.Count
	}
	if err != nil {
		outcome.Error = err.Error()
	}
	return outcome
}

func (a *app) describeImport(path string, r api.ImportReport) string {
	text := newSheet(a.width, inputName(path)+": "+r.Format)
	counted := func(count int, noun string) string {
		if count == 0 {
			return ""
		}
		return termtext.Plural(count, noun)
	}
	text.add("Imported", termtext.Plural(r.Documents, "document"), counted(r.Attachments, "attachment"), counted(r.Revisions, "revision"),
		counted(r.Identities, "identity"), counted(r.Indexes, "index"), counted(r.Transformers, "transformer"))
	var collections, leftOut []string
	for _, name := range slices.Sorted(maps.Keys(r.Collections)) {
		collections = append(collections, name+" "+termtext.Count(r.Collections[name]))
	}
	for _, left := range r.LeftOut {
		leftOut = append(leftOut, left.Kind+" "+termtext.Count(left.Count))
	}
	text.add("Into", collections...)
	text.add("Replaced", counted(r.Replaced, "existing document"))
	text.add("Unchanged", counted(r.Unchanged, "existing document"))
	text.add("Deleted", counted(r.Deleted, "document"))
	for _, faulty := range r.Faulty {
		text.add("Faulty", faulty.Name+": "+faulty.Reason)
	}
	text.add("Left out", leftOut...)
	if r.Operation != 0 && !a.memory {
		text.add("Operation", fmt.Sprint(r.Operation)+a.undoHint(r.Operation))
	}
	return text.String()
}
