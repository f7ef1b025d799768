package dialog

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// FilePicker browses the folders of the machine that the studio runs on. Typing filters, or is a path.
type FilePicker struct {
	Title, Verb string
	// Folder is where it starts: by default the working folder.
	Folder string
	// Pick gets a file's absolute path, and the function that shows the picker again. The picker is still open.
	Pick func(path string, back func())
}

// PickFile opens a file picker.
func PickFile(env *ui.Env, p FilePicker) {
	d := &filePicker{FilePicker: p, env: env, field: ui.NewField("")}
	d.field.Placeholder = "type to filter, or a path"
	d.enter(AbsolutePath(p.Folder))
	env.OpenDialog(d)
}

type filePicker struct {
	FilePicker
	env   *ui.Env
	field *ui.Field
	// listed is the folder that entries are from: Folder, or one that the typed path leads to.
	listed         string
	entries, shown []fileEntry
	problem        error
	at             ui.Rows
	listing        ui.Task
}

type fileEntry struct {
	name     string
	folder   bool
	size     int64
	modified time.Time
}

const parentFolder = ".."

// readFolder lists folders and then files. It follows links, and leaves out pipes and devices, which could block a reader.
func readFolder(ctx context.Context, path string) ([]fileEntry, error) {
	var folders, files []fileEntry
	if filepath.Dir(path) != path {
		folders = append(folders, fileEntry{name: parentFolder, folder: true})
	}
	found, err := os.ReadDir(path)
	for _, entry := range found {
		switch info, unreadable := os.Stat(filepath.Join(path, entry.Name())); {
		case ctx.Err() != nil:
			return folders, ctx.Err()
		case unreadable != nil:
		case info.IsDir():
			folders = append(folders, fileEntry{name: entry.Name(), folder: true})
		case info.Mode().IsRegular():
			files = append(files, fileEntry{name: entry.Name(), size: info.Size(), modified: info.ModTime()})
		}
	}
	return append(folders, files...), err
}

func (p *filePicker) enter(folder string) {
	p.Folder = folder
	p.field.SetText("")
	p.follow()
}

// typed splits the text into the folder that it leads to and a filter.
func (p *filePicker) typed() (folder, filter string) {
	folder, filter = filepath.Split(LocalPath(p.field.Text()))
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(p.Folder, folder)
	}
	return filepath.Clean(folder), filter
}

func (p *filePicker) follow() {
	folder, _ := p.typed()
	if folder == p.listed {
		p.narrow()
		return
	}
	take := func(entries []fileEntry, err error) {
		p.listed, p.entries, p.problem = folder, entries, err
		p.narrow()
	}
	ui.Start(p.env, &p.listing, ui.Work[[]fileEntry]{
		Label: "Reading " + filepath.Base(folder), Hold: true,
		Do:     func(ctx context.Context, _ api.ProgressFunc) ([]fileEntry, error) { return readFolder(ctx, folder) },
		Done:   func(entries []fileEntry) { take(entries, nil) },
		Failed: take,
	})
}

func (p *filePicker) narrow() {
	_, filter := p.typed()
	p.shown = slices.DeleteFunc(slices.Clone(p.entries), func(e fileEntry) bool {
		hidden := e.name[0] == '.' && e.name != parentFolder && !strings.HasPrefix(filter, ".")
		return hidden || !ui.HasWords(e.name, filter)
	})
	// A whole name means that file, though others contain it.
	p.at.Cursor = max(slices.IndexFunc(p.shown, func(e fileEntry) bool { return e.name == filter }), 0)
	if filter == "" && len(p.shown) > 1 && p.shown[0].name == parentFolder {
		p.at.Cursor = 1
	}
}

func (p *filePicker) Controls() ui.Controls {
	var bindings []ui.Binding
	if len(p.shown) > 0 {
		entry := p.shown[p.at.Cursor]
		path := filepath.Join(p.listed, entry.name)
		open, complete, verb := func() { p.enter(path) }, func() { p.enter(path) }, "open"
		if !entry.folder {
			open, verb = func() { p.Pick(path, func() { p.env.OpenDialog(p) }) }, p.Verb
			complete = func() { p.Folder = p.listed; p.field.SetText(entry.name); p.narrow() }
		}
		bindings = append(bindings, ui.On(keymap.FieldAccept, open).As(verb), ui.On(keymap.FieldComplete, complete).Quietly())
	}
	if p.field.Text() == "" {
		bindings = append(bindings, ui.On(keymap.PickerParent, func() { p.enter(filepath.Dir(p.Folder)) }))
	}
	return ui.Controls{Bindings: append(bindings, ui.On(keymap.FieldCancel, p.env.CloseDialog)), Widget: p.update, Typing: true}
}

func (p *filePicker) update(msg tea.Msg) tea.Cmd {
	if p.field.Edit(msg) {
		p.follow()
	} else if key, isKey := msg.(tea.KeyMsg); !isKey || !keymap.IsText(key) {
		p.at.Key(p.env.Keys, msg, len(p.shown))
	}
	return nil
}

func (p *filePicker) Draw(width, height int) string {
	const maxRows, otherRows = 14, 7
	styles := p.env.Styles
	width = min(width, wideBoxWidth)
	inner, rows := width-frameWidth, max(min(maxRows, height-otherRows), 1)
	list := []string{"  " + styles.Muted.Render("Nothing matches.")}
	if len(p.shown) > 0 {
		list = strings.Split(p.at.Draw(p.env, len(p.shown), true, p.drawEntry)(inner, rows), "\n")
	}
	if p.problem != nil {
		list = append(ui.Problem(styles, p.problem, inner), list...)
	}
	position := "  " + ui.Position(p.env, p.at.Cursor, len(p.shown))
	lines := []string{
		ui.Spread(styles.Title.Render(ui.Tail(ShortPath(p.listed), inner-termtext.Width(position))), position, inner),
		styles.Accent.Render("› ") + p.field.Draw(styles, inner-2), "",
	}
	return box(p.env, p.Title, append(lines, fit(list, rows)...), p.Controls(), width, height)
}

func (p *filePicker) drawEntry(i, width int) string {
	const datesFrom, dateWidth = 60, 14
	styles, entry := p.env.Styles, p.shown[i]
	if entry.folder {
		return " " + styles.Key.Render(termtext.SafeTruncate(entry.name+string(filepath.Separator), width))
	}
	facts := "  " + styles.Number.Render(termtext.Bytes(entry.size))
	if width >= datesFrom {
		facts += styles.Muted.Render(termtext.PadLeft(termtext.Ago(entry.modified, time.Now()), dateWidth))
	}
	return ui.Spread(" "+styles.Text.Render(termtext.SafeTruncate(entry.name, width)), facts+" ", width)
}
