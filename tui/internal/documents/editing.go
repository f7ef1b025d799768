package documents

import (
	"context"
	"fmt"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/editor"
	"corvid/tui/internal/ui"
)

// editing is the screen that writes one document, with what saving would change beside the text.
type editing struct {
	pane *Pane
	env  *ui.Env
	// stored is the version that the text started from. It is nil for a new document.
	stored *api.Document
	// fresh has the id and collection of a new document whose text names none.
	fresh  api.Put
	editor *editor.Model

	changes *diff.Model
	// summary counts the changed lines.
	summary string
	// faulty says that the text could not be compared, so the changes are those from before its fault.
	faulty bool
	// reviewing gives the changes the whole screen.
	reviewing    bool
	comparing    ui.Task
	seenVersion  int
	changedSince bool
	checking     ui.Task

	// clash is set while the user chooses between their version and one saved meanwhile.
	clash *clash
	// unanswered is the text of a save that may or may not have been stored.
	unanswered []byte
}

func (p *Pane) startEditing(stored *api.Document, text string) *editing {
	e := &editing{
		pane: p, env: p.env, stored: stored, changes: diff.New(p.env.Styles, p.env.Keys),
		editor: editor.New(p.env.Styles, p.env.Keys, editor.Options{Language: editor.JSON}),
	}
	p.env.Do(e.editor.SetText(text))
	e.seenVersion = e.editor.Version()
	p.screen = e
	return e
}

func editableText(doc api.Document) string { return string(jsondoc.Indent(doc.EditableJSON())) }

func (p *Pane) edit(doc api.Document) { p.startEditing(&doc, editableText(doc)) }

// freshPut asks for the next number in a collection.
func freshPut(collection string) api.Put {
	if collection == "" || strings.HasPrefix(collection, "@") {
		return api.Put{}
	}
	return api.Put{ID: api.IDPrefix(collection) + "|", DefaultCollection: collection}
}

// editNew puts the metadata first, so that what is typed after it needs no closing comma.
func (p *Pane) editNew() {
	fresh := freshPut(p.collections.selected)
	head := fmt.Sprintf("{\n  \"@metadata\": {\n    \"@id\": %s,\n    \"@collection\": %s\n  },\n  ",
		jsondoc.AppendString(nil, fresh.ID), jsondoc.AppendString(nil, fresh.DefaultCollection))
	e := p.startEditing(nil, head+"\n}")
	e.fresh = fresh
	e.editor.MoveTo(len(head))
}

func (p *Pane) editClone(doc api.Document) {
	fresh := freshPut(doc.Collection)
	var metadata jsondoc.ObjectBuilder
	metadata.AddText("@id", fresh.ID)
	for member := range jsondoc.Members(doc.Metadata) {
		metadata.AddMember(member)
	}
	doc.Metadata = metadata.Bytes()
	p.startEditing(nil, editableText(doc)).fresh = fresh
}

func (e *editing) concerns(change api.Change) bool {
	return e.stored != nil && strings.EqualFold(change.ID, e.stored.ID)
}

func (e *editing) subject() string {
	if e.stored == nil {
		return "a new document"
	}
	return e.stored.ID
}

func (e *editing) unsaved() bool { return e.editor.Dirty() }

// reload warns early that saving will meet another version.
func (e *editing) reload() {
	if e.stored == nil {
		return
	}
	db, id := e.env.DB, e.stored.ID
	ui.Start(e.env, &e.checking, ui.Work[[]*api.Document]{
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]*api.Document, error) {
			return getMany(ctx, db, []string{id})
		},
		Done: func(now []*api.Document) {
			e.changedSince = now[0] == nil || now[0].Conflicted || now[0].Etag != e.stored.Etag
		},
	})
}

func (e *editing) Controls() ui.Controls {
	save := ui.On(keymap.EditorSave, e.save)
	review := func() { e.reviewing = !e.reviewing; e.compare() }
	switch {
	case e.clash != nil:
		return e.clashControls()
	case e.reviewing:
		return ui.DiffControls(e.changes, save, ui.On(keymap.Back, review), ui.On(keymap.EditingChanges, review).Quietly())
	}
	controls := ui.EditorControls(e.editor, save, ui.On(keymap.Back, e.leave).As("close"), ui.On(keymap.EditingChanges, review), ui.Hint(keymap.EditorFormat))
	controls.Widget = e.update
	return controls
}

// update compares once typing pauses, so that a key costs the same in a large document.
func (e *editing) update(msg tea.Msg) tea.Cmd {
	cmd := e.editor.Update(msg)
	if version := e.editor.Version(); version != e.seenVersion {
		e.seenVersion = version
		e.env.After(pauseBeforeComparing(e.editor.Len()), func() {
			if e.editor.Version() == version {
				e.compare()
			}
		})
	}
	return cmd
}

func pauseBeforeComparing(size int) time.Duration {
	if size > 1<<20 {
		return time.Second
	}
	return 100 * time.Millisecond
}

func (e *editing) compare() {
	text, stored := e.editor.Text(), e.stored
	ui.Start(e.env, &e.comparing, ui.Work[*diff.Diff]{
		Do: func(context.Context, api.ProgressFunc) (*diff.Diff, error) {
			typed, err := jsondoc.Normalize([]byte(text))
			if err != nil {
				return nil, err
			}
			return diff.Compute(editableJSON(stored), typed), nil
		},
		Done: func(d *diff.Diff) {
			e.changes.SetDiff(d, "stored", "yours")
			e.summary, e.faulty = ui.DiffSummary(e.env.Styles, d), false
		},
		Failed: func(*diff.Diff, error) { e.faulty = true }, // the editor marks the fault
	})
}

func editableJSON(doc *api.Document) []byte {
	if doc == nil {
		return nil
	}
	return doc.EditableJSON()
}

func (e *editing) leave() { dialog.Leave(e.env, e.pane.Unsaved(), e.pane.closeScreen) }

func (e *editing) Draw(width, height int) string {
	styles := e.env.Styles
	switch {
	case e.clash != nil:
		return e.drawClash(width, height)
	case e.reviewing:
		return e.changesPanel().Draw(styles, width, height)
	case width < threePanelsWidth:
		return e.textPanel().Draw(styles, width, height)
	}
	side := e.changesPanel()
	if e.stored == nil {
		side = e.idHelpPanel()
	}
	return ui.Beside(e.textPanel().Draw(styles, width*3/5, height), side.Draw(styles, width-width*3/5, height))
}

func (e *editing) textPanel() ui.Panel {
	styles := e.env.Styles
	panel := ui.Panel{
		Title: "New document", Focused: true, Content: ui.Fill(e.editor),
		Position: ui.CursorPosition(styles, e.editor),
		Status:   styles.Muted.Render("an @id ending in | gets the next number"),
	}
	if e.stored != nil {
		panel.Title, panel.Status = "Edit "+e.stored.ID, e.summary
	}
	if e.env.Lacks(api.FeatureUndo) {
		panel.Status = strings.TrimSpace(styles.Warning.Render("saving cannot be undone here") + "  " + e.summary)
	}
	switch {
	case e.unanswered != nil:
		panel.Note = styles.Warning.Render("may or may not be saved")
	case e.changedSince:
		panel.Note = styles.Error.Render("changed meanwhile by someone else")
	case e.unsaved():
		panel.Note = styles.Warning.Render("not saved")
	}
	return panel
}

func (e *editing) changesPanel() ui.Panel {
	panel := ui.Panel{Title: "Changes", Note: e.summary, Focused: e.reviewing, Content: ui.Fill(e.changes)}
	if e.summary == "" {
		panel.Content = ui.Centered(e.env.Styles.Muted.Render("What you change will show here."))
	}
	if e.faulty {
		panel.Status = e.env.Styles.Warning.Render("◐ out of date: the text has a fault")
	}
	return panel
}

func (e *editing) idHelpPanel() ui.Panel {
	styles := e.env.Styles
	example := func(id, meaning string) string {
		return styles.String.Render(fmt.Sprintf("%-13s", id)) + styles.Muted.Render(meaning)
	}
	return ui.Panel{Title: "Choosing an @id", Content: ui.Centered(
		example(`"users/ada"`, "exactly this id"),
		example(`"users|"`, "users/1, users/2, …"),
		example(`"users/"`, "users/00…034-A, unique"),
		example(`""`, "a GUID"),
		"",
		styles.Muted.Render("Unquoted keys, single quotes and"),
		styles.Muted.Render("trailing commas are fine."),
	)}
}
