// Package transfer has the dialogs that import a file and export to one, for any pane to start.
package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// Importer leads from a file picker through a preview to an import.
type Importer struct {
	env *ui.Env
	// folder is where the last file came from.
	folder string
}

// NewImporter starts in the working folder.
func NewImporter(env *ui.Env) *Importer { return &Importer{env: env} }

// Ask opens the file picker.
func (i *Importer) Ask() {
	dialog.PickFile(i.env, dialog.FilePicker{
		Title: "Import a file", Verb: "preview", Folder: i.folder,
		Pick: func(path string, back func()) {
			i.folder = filepath.Dir(path)
			showPreview(job{env: i.env, path: path, request: api.ImportRequest{Name: filepath.Base(path)}}, back)
		},
	})
}

// job is a file and how to read it.
type job struct {
	env     *ui.Env
	path    string
	request api.ImportRequest
}

// read runs in the background, where a reconnect may replace env.DB.
func (j job) read(ctx context.Context, db api.Database, progress api.ProgressFunc) (api.ImportReport, error) {
	file, err := os.Open(j.path)
	if err != nil {
		return api.ImportReport{}, err
	}
	j.request.Progress = estimating(file, progress)
	report, err := db.Import(ctx, file, j.request)
	if err != nil {
		err = flagless{err}
	}
	return report, errors.Join(err, file.Close())
}

// estimating gives progress the total that a stream lacks, from how much of the file has been read.
func estimating(file *os.File, progress api.ProgressFunc) api.ProgressFunc {
	info, err := file.Stat()
	if err != nil {
		return progress
	}
	return func(p api.Progress) {
		if offset, err := file.Seek(0, io.SeekCurrent); err == nil && offset > 0 && p.Total == 0 {
			p.Total = int(float64(p.Done) * float64(info.Size()) / float64(offset))
		}
		progress(p)
	}
}

// start first takes back an earlier try, if there is one, so that generated ids do not store its rows twice.
func (j job) start(earlier api.OperationID) {
	env, db := j.env, j.env.DB
	ui.Start(env, nil, ui.Work[api.ImportReport]{
		Label: "Importing " + j.request.Name,
		Do: func(ctx context.Context, progress api.ProgressFunc) (api.ImportReport, error) {
			if earlier != 0 {
				if _, err := db.Undo(ctx, api.UndoRequest{Operation: earlier, Progress: progress}); err != nil {
					return api.ImportReport{}, fmt.Errorf("the first try could not be taken back: %w", err)
				}
			}
			return j.read(ctx, db, progress)
		},
		Done: func(report api.ImportReport) {
			env.Wrote()
			j.report(report)
		},
		Failed: func(report api.ImportReport, err error) {
			env.Wrote()
			if row, isRow := errors.AsType[*api.RowError](err); isRow && !j.request.SkipBadRows {
				env.Interject("The import met a bad row", func() { j.askToSkip(report, row) })
			} else {
				j.stopped(report, err)
			}
		},
	})
}

func (j job) skipping() job {
	j.request.SkipBadRows = true
	return j
}

func (j job) askToSkip(partial api.ImportReport, row *api.RowError) {
	text := "Start again, and skip every bad row? Nothing is stored yet."
	var earlier api.OperationID
	if j.env.Lacks(api.FeatureUndo) && partial.Documents > 0 {
		text = fmt.Sprintf("Start again, and skip every bad row? This server cannot take back the %s before it, so those with generated ids would be stored twice.",
			termtext.Plural(partial.Documents, "document"))
	} else if partial.Operation != 0 {
		earlier = partial.Operation
		text = fmt.Sprintf("Start again, and skip every bad row? If you stop, the %s before it stay until you undo the import.",
			termtext.Plural(partial.Documents, "document"))
	}
	dialog.Ask(j.env, dialog.Question{
		Title: "A bad row in " + j.request.Name, Text: text, Warning: withoutFlags(row.Error()), Verb: "skip bad rows", Decline: "stop",
		Yes: func() { j.skipping().start(earlier) },
		No:  func() { j.stopped(partial, flagless{row}) },
	})
}

func (j job) stopped(partial api.ImportReport, err error) {
	stored := "after " + termtext.Plural(partial.Documents, "document")
	switch {
	case errors.Is(err, api.ErrOutcomeUnknown): // shown already, and the count means nothing
		return
	case j.env.Lacks(api.FeatureUndo) && partial.Documents > 0:
		stored += ", which cannot be taken back"
	case partial.Operation == 0:
		j.env.Report(err)
		return
	default:
		stored += ", which " + j.env.Key(keymap.Undo) + " takes back"
	}
	if errors.Is(err, context.Canceled) {
		j.env.Fail(errors.New("the import was cancelled " + stored))
	} else {
		j.env.Fail(fmt.Errorf("the import stopped %s: %w", stored, err))
	}
}
