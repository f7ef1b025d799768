package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"corvid/api"
	"corvid/internal/durable"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// Export is something to write to a file.
type Export struct {
	// What follows "Export" in the title, and Name starts the file's name.
	What, Name string
	// Request has the format that is offered first.
	Request api.ExportRequest
}

// Ask prompts for the file, and then writes it in the background.
func (e Export) Ask(env *ui.Env) { e.prompt(env, fileName(e.Name)+"."+string(e.Request.Format)) }

// fileName keeps a stored name from choosing the folder.
func fileName(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "-")
}

func (e Export) prompt(env *ui.Env, text string) {
	dialog.AskText(env, dialog.Prompt{
		Title: "Export " + e.What, Text: text, Verb: "export", Suggest: dialog.SuggestPaths,
		Help: "The file's ending picks the format: .json, .jsonl, .csv, or .ravendbdump, which alone carries attachments, history and indexes.",
		Accept: func(typed string, reject func(error)) {
			path := dialog.AbsolutePath(typed)
			format, known := api.ExportFormatOf(path)
			if !known {
				reject(errors.New("end the name with .json, .jsonl, .csv or .ravendbdump"))
				return
			}
			e.Request.Format = format
			ui.Start(env, nil, ui.Work[fs.FileInfo]{
				Hold:   true,
				Do:     func(context.Context, api.ProgressFunc) (fs.FileInfo, error) { return fileInTheWay(path) },
				Done:   func(old fs.FileInfo) { e.confirm(env, path, old, func() { e.prompt(env, typed) }) },
				Failed: func(_ fs.FileInfo, err error) { reject(err) },
			})
		},
	})
}

// fileInTheWay is nil for a free name in a folder that exists.
func fileInTheWay(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err = os.Stat(filepath.Dir(path)); errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("there is no folder %s", filepath.Dir(path))
		}
		return nil, err
	}
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a file", path)
	}
	return info, err
}

func (e Export) confirm(env *ui.Env, path string, old fs.FileInfo, back func()) {
	if old == nil {
		env.CloseDialog()
		e.write(env, path)
		return
	}
	dialog.Ask(env, dialog.Question{
		Title: "Replace 1 file", Verb: "replace", Warning: "This cannot be undone.",
		Text: fmt.Sprintf("%s (%s) exists already. Replace it?", dialog.ShortPath(path), termtext.Bytes(old.Size())),
		Yes:  func() { e.write(env, path) }, No: back,
	})
}

func (e Export) write(env *ui.Env, path string) {
	db := env.DB
	ui.Start(env, nil, ui.Work[api.ExportReport]{
		Label: "Exporting " + filepath.Base(path),
		Do: func(ctx context.Context, progress api.ProgressFunc) (report api.ExportReport, err error) {
			request := e.Request
			request.Progress = progress
			err = durable.Write(path, func(file io.Writer) (err error) {
				report, err = db.Export(ctx, file, request)
				return err
			})
			return report, err
		},
		Done: func(report api.ExportReport) { env.Notify(e.describe(report, path)) },
	})
}

func (e Export) describe(r api.ExportReport, path string) string {
	written := amount{r.Documents, "document"}
	if e.Request.Query != nil {
		written.noun = "row"
	}
	text := "Exported " + listAmounts(written, amount{r.Attachments, "attachment"}, amount{r.Revisions, "revision"},
		amount{r.Indexes, "index"}, amount{r.Transformers, "transformer"}) + " to " + dialog.ShortPath(path)
	if r.Stale {
		text += ". The index was stale"
	}
	for _, warning := range r.Warnings {
		text += ". " + warning.Message
	}
	return text
}
