package documents

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

func (p *Pane) askForImport() {
	dialog.AskText(p.env, dialog.Prompt{
		Title: "Import a file", Verb: "import", Suggest: dialog.SuggestPaths,
		Help: "A RavenDB export, JSON or JSON Lines. It replaces documents with the same ids. " + p.undoHint(),
		Accept: func(typed string, reject func(error)) {
			withFile(p.env, typed, reject, p.importFile)
		},
	})
}

// withFile opens the file that a prompt names, and closes the prompt. use must close the file.
func withFile(env *ui.Env, typed string, reject func(error), use func(*os.File)) {
	ui.Start(env, nil, ui.Work[*os.File]{
		Hold: true,
		Do: func(context.Context, api.ProgressFunc) (*os.File, error) {
			path := dialog.LocalPath(typed)
			if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
				return nil, fmt.Errorf("%s is not a file", path)
			}
			return os.Open(path)
		},
		Done:   func(file *os.File) { env.CloseDialog(); use(file) },
		Failed: func(_ *os.File, err error) { reject(err) },
	})
}

func (p *Pane) importFile(file *os.File) {
	db, name := p.env.DB, filepath.Base(file.Name())
	ui.Start(p.env, nil, ui.Work[api.ImportReport]{
		Label: "Importing " + name,
		Do: func(ctx context.Context, progress api.ProgressFunc) (api.ImportReport, error) {
			report, err := db.Import(ctx, file, api.ImportRequest{Name: name, Progress: progress})
			return report, errors.Join(err, file.Close())
		},
		Done: func(report api.ImportReport) {
			p.env.Notify(describeImport(report))
			p.env.Wrote()
		},
		Failed: func(report api.ImportReport, err error) {
			if errors.Is(err, context.Canceled) {
				err = fmt.Errorf("the import was cancelled after %s, which you can undo", termtext.Plural(report.Documents, "document"))
			}
			p.env.Fail(err)
			p.env.Wrote()
		},
	})
}

func describeImport(report api.ImportReport) string {
	text := "Imported " + termtext.Plural(report.Documents, "document")
	if report.Replaced > 0 {
		text += " (" + termtext.Count(report.Replaced) + " replaced)"
	}
	if report.Attachments > 0 {
		text += ", " + termtext.Plural(report.Attachments, "attachment")
	}
	if report.Revisions > 0 {
		text += ", " + termtext.Plural(report.Revisions, "revision")
	}
	if report.Indexes > 0 {
		text += ", " + termtext.Plural(report.Indexes, "index")
	}
	if report.Transformers > 0 {
		text += ", " + termtext.Plural(report.Transformers, "transformer")
	}
	var faulty []string
	for _, definition := range report.Faulty {
		faulty = append(faulty, definition.Name)
	}
	if len(faulty) > 0 {
		text += ". Faulty, with the reason in the Indexes pane: " + strings.Join(faulty, ", ")
	}
	var leftOut []string
	for _, kind := range report.LeftOut {
		leftOut = append(leftOut, kind.Kind+" ("+termtext.Count(kind.Count)+")")
	}
	if len(leftOut) > 0 {
		text += ". Left out: " + strings.Join(leftOut, ", ")
	}
	return text
}
