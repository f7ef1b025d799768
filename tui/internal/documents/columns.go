package documents

import (
	"context"
	"maps"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/keymap"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/state"
	"corvid/tui/internal/ui"
)

// widthStep is how many cells one key adds to a column.
const widthStep = 2

// columnBindings arrange the column of a path, which is empty for the ids.
func (l *listing) columnBindings(path fieldpath.Path, noRows bool) []ui.Binding {
	const pinned = "the ids stay in the first column"
	name := path.String()
	on := func(id keymap.ID, layout func() grid.Layout) ui.Binding {
		return ui.On(id, func() { l.arrange(layout()) }).Unless(noRows, "there is no column here").Quietly()
	}
	return []ui.Binding{
		on(keymap.GridMoveLeft, func() grid.Layout { return l.grid.Moved(name, -1) }).Unless(name == "", pinned),
		on(keymap.GridMoveRight, func() grid.Layout { return l.grid.Moved(name, 1) }).Unless(name == "", pinned),
		on(keymap.GridWiden, func() grid.Layout { return l.grid.Resized(name, widthStep) }),
		on(keymap.GridNarrow, func() grid.Layout { return l.grid.Resized(name, -widthStep) }),
		ui.On(keymap.GridHide, func() {
			l.arrange(l.grid.Toggled(path))
			l.env.Notify("Hid " + name + ": " + l.env.Key(keymap.GridColumns) + " shows it again")
		}).Unless(name == "", pinned).Quietly(),
		ui.On(keymap.GridAutomatic, func() { l.arrange(grid.Layout{}) }).Quietly(),
	}
}

// arrange changes the collection's columns, for later visits too.
func (l *listing) arrange(layout grid.Layout) {
	l.shelves.SetColumns(l.request.Collection, state.Columns(layout))
	l.useLayout(layout)
}

func (l *listing) useLayout(layout grid.Layout) {
	if old := l.grid.Layout(); old.Chosen != layout.Chosen || !slices.Equal(old.Paths, layout.Paths) || len(l.shown) == 0 {
		l.picking.Drop(l.env)
		l.picked = map[string]picked{}
		l.grid.SetRows(l.gridRows(), l.grid.Cursor())
	}
	l.grid.SetLayout(layout)
	l.pickFromLargeDocuments()
}

// picked is [grid.Row.Picked] for one version of a document.
type picked struct {
	etag   api.Etag
	values []byte
}

func (l *listing) gridRows() []grid.Row {
	rows := make([]grid.Row, len(l.shown))
	for i, r := range l.shown {
		rows[i] = grid.Row{ID: r.ID, JSON: r.Body, Conflicted: r.Conflicted}
		if r.Abridged {
			rows[i].Picked = l.picked[r.ID].values
		}
	}
	return rows
}

// pickFromLargeDocuments loads the chosen values of the abridged rows near the cursor, since those have lost their nested ones.
func (l *listing) pickFromLargeDocuments() {
	const near, atOnce = 60, 16
	if !l.grid.Layout().Chosen || l.picking.Running() {
		return
	}
	db, paths, cursor, wanted := l.env.DB, l.grid.Paths(), l.grid.Cursor(), map[string]api.Etag{}
	for _, r := range l.shown[max(cursor-near, 0):min(cursor+near, len(l.shown))] {
		if known, has := l.picked[r.ID]; r.Abridged && (!has || known.etag != r.Etag) && len(wanted) < atOnce {
			wanted[r.ID] = r.Etag
		}
	}
	if len(wanted) == 0 {
		return
	}
	ui.Start(l.env, &l.picking, ui.Work[map[string]picked]{
		Do: func(ctx context.Context, _ api.ProgressFunc) (map[string]picked, error) {
			ids, found := slices.Collect(maps.Keys(wanted)), map[string]picked{}
			docs, err := getMany(ctx, db, ids)
			for i, doc := range docs {
				found[ids[i]] = picked{etag: wanted[ids[i]], values: pick(doc, paths)}
			}
			return found, err
		},
		Done: func(found map[string]picked) {
			maps.DeleteFunc(l.picked, func(id string, _ picked) bool {
				return !slices.ContainsFunc(l.shown, func(r row) bool { return r.ID == id })
			})
			maps.Copy(l.picked, found)
			l.grid.SetRows(l.gridRows(), l.grid.Cursor())
			l.pickFromLargeDocuments()
		},
	})
}

func pick(doc *api.Document, paths []string) []byte {
	if doc == nil {
		return nil
	}
	var values jsondoc.ObjectBuilder
	for _, text := range paths {
		path, _ := fieldpath.Parse(text) // the grid wrote it
		if value := path.In(doc.Body); value != nil {
			values.Add(text, value)
		}
	}
	short, _ := jsondoc.Abridge(values.Bytes(), maxRowBytes)
	return short
}
