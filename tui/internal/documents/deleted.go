package documents

import (
	"context"
	"maps"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/jsonview"
	"corvid/tui/internal/ui"
)

// deleted is the screen of the documents that can be brought back, with the last content of the one under the cursor.
type deleted struct {
	pane *Pane
	env  *ui.Env
	// collection is empty for all.
	collection string
	// tombstones is latest first, as far as it has been loaded.
	tombstones []api.Document
	more       bool
	at         ui.Rows
	marks      map[string]bool

	// last is what the delete of the etag lastOf removed. It has no body if that is not known.
	last    api.Document
	lastOf  api.Etag
	problem error
	tree    *jsonview.Model
	onTree  bool

	loading, reading ui.Task
	// stale says that a change came while a page was loading.
	stale bool
}

func (p *Pane) showDeleted() {
	d := &deleted{pane: p, env: p.env, marks: map[string]bool{}, tree: jsonview.New(p.env.Styles, p.env.Keys, "@metadata")}
	d.load(0, func() { p.screen = d })
}

func (d *deleted) concerns(change api.Change) bool {
	return change.Deleted || d.find(change.ID) >= 0
}

func (d *deleted) find(id string) int {
	return slices.IndexFunc(d.tombstones, func(doc api.Document) bool { return strings.EqualFold(doc.ID, id) })
}

func (d *deleted) selected() api.Document {
	if len(d.tombstones) == 0 {
		return api.Document{}
	}
	return d.tombstones[d.at.Cursor]
}

// reload waits for a load that is running, or a steady stream of deletes would keep any from finishing.
func (d *deleted) reload() {
	if d.stale = d.loading.Running(); !d.stale {
		d.load(0, nil)
	}
}

// load adds the page before an etag, or with zero reads all that is listed again. Keys wait if something is to follow.
func (d *deleted) load(before api.Etag, then func()) {
	db, request := d.env.DB, api.DeletedRequest{Collection: d.collection, Before: before, Limit: pageSize + 1}
	if before == 0 {
		request.Limit = max(len(d.tombstones), pageSize) + 1
	}
	ui.Start(d.env, &d.loading, ui.Work[[]api.Document]{
		Label: "Reading the deleted documents", Hold: then != nil,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]api.Document, error) {
			return db.ListDeleted(ctx, request)
		},
		Done: func(found []api.Document) {
			id := d.selected().ID
			if d.more = len(found) == request.Limit; before == 0 {
				d.tombstones = nil
			}
			d.tombstones = append(d.tombstones, found[:min(len(found), request.Limit-1)]...)
			if i := d.find(id); i >= 0 {
				d.at.Cursor = i
			}
			d.at.Clamp(len(d.tombstones))
			d.keepMarks(func(id string) bool { return d.marks[id] })
			if then != nil {
				then()
			}
			if d.stale {
				d.reload()
			}
			d.cursorMoved()
		},
	})
}

// keepMarks marks the listed ids that pass a test, and no others.
func (d *deleted) keepMarks(test func(id string) bool) {
	marks := map[string]bool{}
	for _, tombstone := range d.tombstones {
		if test(tombstone.ID) {
			marks[tombstone.ID] = true
		}
	}
	d.marks = marks
}

func (d *deleted) cursorMoved() {
	if rowsLeft := len(d.tombstones) - 1 - d.at.Cursor; d.more && rowsLeft < pageSize/2 && !d.loading.Running() {
		d.load(d.tombstones[len(d.tombstones)-1].Etag, func() {})
	}
	db, tombstone := d.env.DB, d.selected()
	if tombstone.Etag == d.lastOf && tombstone.ID == d.last.ID {
		return
	}
	d.last, d.lastOf, d.problem, d.onTree = api.Document{ID: tombstone.ID}, tombstone.Etag, nil, false
	d.tree.SetDocument(nil)
	if d.reading.Drop(d.env); tombstone.ID == "" {
		return
	}
	ui.Start(d.env, &d.reading, ui.Work[api.Document]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (api.Document, error) {
			etag, err := lastContent(ctx, db, tombstone.ID)
			if err != nil {
				return api.Document{}, err
			}
			return db.GetVersion(ctx, tombstone.ID, etag)
		},
		Done:   func(doc api.Document) { d.last = doc; d.tree.SetDocument(doc.JSON()) },
		Failed: func(_ api.Document, err error) { d.problem, d.lastOf = err, 0 },
	})
}

func (d *deleted) Controls() ui.Controls {
	const nothing = "no deleted document is listed"
	none, ids := len(d.tombstones) == 0, []string{d.selected().ID}
	switchFocus := func() { d.onTree = !d.onTree && !none; d.reading.Hold() }
	restore := d.env.Writes(keymap.DeletedRestore, func() { d.askToRestore(ids) }).Unless(none, nothing)
	back := ui.On(keymap.Back, d.pane.closeScreen)
	if len(d.marks) > 0 && !d.onTree {
		restore = d.env.Writes(keymap.DeletedRestore, func() { d.askToRestore(slices.Sorted(maps.Keys(d.marks))) }).As("bring back marked")
		back = ui.On(keymap.Back, func() { clear(d.marks) }).As("unmark")
	}
	shared := append(ui.Focus(func(int) { switchFocus() }),
		ui.On(keymap.DocumentHistory, func() { d.pane.showHistory(ids[0]) }).Unless(none, nothing),
		ui.On(keymap.DocumentCopy, func() { d.pane.offerCopies(d.last, d.tree) }).Unless(none, nothing))
	if d.onTree {
		return ui.TreeControls(d.tree, append([]ui.Binding{restore, ui.On(keymap.Back, switchFocus)}, shared...)...)
	}
	narrow := ui.On(keymap.DeletedCollection, func() { d.list(d.selected().Collection) }).As("this collection").Unless(none, nothing)
	if d.collection != "" {
		narrow = ui.On(keymap.DeletedCollection, func() { d.list("") }).As("all collections")
	}
	all := len(d.marks) < len(d.tombstones)
	return ui.Controls{
		Bindings: append([]ui.Binding{
			restore, ui.On(keymap.ListMark, d.toggleMark).Unless(none, nothing), back,
			ui.On(keymap.ListOpen, switchFocus).As("read").Unless(none, nothing), narrow,
			ui.On(keymap.DeletedMarkAll, func() { d.keepMarks(func(string) bool { return all }) }).Unless(none, nothing),
			ui.On(keymap.ListCopy, func() { d.pane.copy("the document "+d.last.ID, string(d.last.JSON())) }).Unless(d.last.Body == nil, noDocument).Quietly(),
		}, shared...),
		Scopes: []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			if d.at.Key(d.env.Keys, msg, len(d.tombstones)) {
				d.cursorMoved()
			}
			return nil
		},
	}
}

func (d *deleted) list(collection string) {
	d.collection = collection
	d.load(0, func() {})
}

func (d *deleted) toggleMark() {
	if id := d.selected().ID; d.marks[id] {
		delete(d.marks, id)
	} else {
		d.marks[id] = true
	}
	d.at.Cursor++
	d.at.Clamp(len(d.tombstones))
	d.cursorMoved()
}
