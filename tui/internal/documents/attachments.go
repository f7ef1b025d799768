package documents

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/durable"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// attachments is the screen of the files attached to a document.
type attachments struct {
	pane    *Pane
	env     *ui.Env
	id      string
	list    []api.Attachment
	at      ui.Rows
	loading ui.Task
}

func (p *Pane) showAttachments(doc api.Document) {
	p.screen = &attachments{pane: p, env: p.env, id: doc.ID, list: doc.Attachments}
}

func (a *attachments) concerns(change api.Change) bool { return strings.EqualFold(change.ID, a.id) }

func (a *attachments) reload() {
	db, id := a.env.DB, a.id
	ui.Start(a.env, &a.loading, ui.Work[[]*api.Document]{
		Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]*api.Document, error) {
			return getMany(ctx, db, []string{id})
		},
		Done: func(found []*api.Document) {
			name := a.selected().Name
			if a.list = nil; found[0] != nil {
				a.list = found[0].Attachments
			}
			if i := a.find(name); i >= 0 {
				a.at.Cursor = i
			}
			a.at.Clamp(len(a.list))
		},
	})
}

func (a *attachments) find(name string) int {
	return slices.IndexFunc(a.list, func(other api.Attachment) bool { return strings.EqualFold(other.Name, name) })
}

func (a *attachments) selected() api.Attachment {
	if len(a.list) == 0 {
		return api.Attachment{}
	}
	return a.list[a.at.Cursor]
}

func (a *attachments) Controls() ui.Controls {
	const none = "the document has no attachments"
	return ui.Controls{
		Bindings: []ui.Binding{
			a.env.Writes(keymap.AttachmentAdd, a.askToAdd),
			ui.On(keymap.AttachmentSave, a.askToSave).Unless(len(a.list) == 0, none),
			ui.On(keymap.ListOpen, a.askToSave).Unless(len(a.list) == 0, none).Quietly(),
			a.env.Writes(keymap.AttachmentDelete, a.askToDelete).Unless(len(a.list) == 0, none),
			ui.On(keymap.Back, a.pane.closeScreen),
		},
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			a.at.Key(a.env.Keys, msg, len(a.list))
			return nil
		},
	}
}

func (a *attachments) askToAdd() {
	dialog.AskText(a.env, dialog.Prompt{
		Title: "Attach a file to " + a.id, Help: "It replaces an attachment of the same name. " + a.env.UndoHint(),
		Verb: "attach", Suggest: dialog.SuggestPaths,
		Accept: func(typed string, reject func(error)) { withFile(a.env, typed, reject, a.add) },
	})
}

// withFile opens the file that a prompt names, and closes the prompt. use must close the file.
func withFile(env *ui.Env, typed string, reject func(error), use func(*os.File)) {
	ui.Start(env, nil, ui.Work[*os.File]{
		Hold: true,
		Do: func(context.Context, api.ProgressFunc) (*os.File, error) {
			path := dialog.LocalPath(typed)
			if info, err := os.Stat(path); err == nil {
				if !info.Mode().IsRegular() {
					return nil, fmt.Errorf("%s is not a file", path)
				} else if err := draft.CheckAttachmentSize(info.Size()); err != nil {
					return nil, err
				}
			}
			return os.Open(path)
		},
		Done:   func(file *os.File) { env.CloseDialog(); use(file) },
		Failed: func(_ *os.File, err error) { reject(err) },
	})
}

func (a *attachments) add(file *os.File) {
	db, put := a.env.DB, api.AttachmentPut{ID: a.id, Name: filepath.Base(file.Name())}
	notice := "Attached " + put.Name
	if a.find(put.Name) >= 0 {
		notice = "Replaced " + put.Name
	}
	ui.Write(a.env, "Attaching "+put.Name, notice, func(ctx context.Context) (api.WriteResult, error) {
		put.ContentType = mime.TypeByExtension(filepath.Ext(put.Name))
		result, err := db.PutAttachment(ctx, put, file)
		return result, errors.Join(err, file.Close())
	})
}

func (a *attachments) askToSave() {
	db, id, name := a.env.DB, a.id, a.selected().Name
	dialog.AskText(a.env, dialog.Prompt{
		Title: "Save " + name, Help: "Name a new file or a folder. No file is overwritten.",
		Text: fileName(name), Verb: "save", Suggest: dialog.SuggestPaths,
		Accept: func(typed string, reject func(error)) {
			ui.Start(a.env, nil, ui.Work[string]{
				Label: "Saving " + name, Hold: true,
				Do: func(ctx context.Context, _ api.ProgressFunc) (string, error) {
					return download(ctx, db, id, name, dialog.LocalPath(typed))
				},
				Done:   func(path string) { a.env.CloseDialog(); a.env.Notify("Saved " + path) },
				Failed: func(_ string, err error) { reject(err) },
			})
		},
	})
}

// fileName keeps a stored name from choosing the folder.
func fileName(stored string) string {
	return strings.TrimLeft(stored[strings.LastIndexAny(stored, `/\:`)+1:], ".~")
}

func download(ctx context.Context, db api.Database, id, name, path string) (string, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, fileName(name))
	}
	if _, err := os.Lstat(path); err == nil {
		return "", fmt.Errorf("%s exists already: choose another name", path)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	_, content, err := db.OpenAttachment(ctx, id, name)
	if err != nil {
		return "", err
	}
	defer content.Close()
	return path, durable.Write(path, func(file io.Writer) error {
		_, err := io.Copy(file, content)
		return err
	})
}

func (a *attachments) askToDelete() {
	db, del := a.env.DB, api.AttachmentDelete{ID: a.id, Name: a.selected().Name}
	dialog.Ask(a.env, dialog.Question{
		Title: "Delete 1 attachment", Text: "Remove " + del.Name + " from " + del.ID + "? " + a.env.UndoHint(), Verb: "delete",
		Yes: func() {
			ui.Write(a.env, "Removing", "Removed "+del.Name, func(ctx context.Context) (api.WriteResult, error) { return db.DeleteAttachment(ctx, del) })
		},
	})
}

func (a *attachments) Draw(width, height int) string {
	styles, nameWidth := a.env.Styles, 0
	for _, attachment := range a.list {
		nameWidth = max(nameWidth, termtext.Width(termtext.SafeTruncate(attachment.Name, width/2)))
	}
	panel := ui.Panel{
		Title: "Attachments of " + a.id, Focused: true, Position: ui.Position(a.env, a.at.Cursor, len(a.list)),
		Content: a.at.Draw(a.env, len(a.list), true, func(i, _ int) string {
			attachment := a.list[i]
			return " " + termtext.Pad(styles.Text.Render(termtext.SafeTruncate(attachment.Name, nameWidth)), nameWidth) +
				styles.Number.Render(termtext.PadLeft(termtext.Bytes(attachment.Size), 11)) +
				"   " + styles.Muted.Render(termtext.SafeTruncate(attachment.ContentType, width))
		}),
	}
	if len(a.list) == 0 {
		lines := []string{styles.Title.Render("No files are attached to this document.")}
		if !a.env.ReadOnly {
			lines = append(lines, "", styles.KeyHint.Render(a.env.Key(keymap.AttachmentAdd))+styles.Text.Render("  Attach one"))
		}
		panel.Content = ui.Centered(lines...)
	}
	return panel.Draw(styles, width, height)
}
