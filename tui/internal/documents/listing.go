package documents

import (
	"context"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/tui/internal/grid"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

// maxRowBytes keeps a window of large documents small.
const maxRowBytes = 16 << 10

// listing is the grid panel: one collection, loaded a page at a time around the cursor.
type listing struct {
	env     *ui.Env
	grid    *grid.Model
	shelves *shelf.Shelves
	// picked is by id, for the abridged rows.
	picked map[string]picked
	// request is what the window shows: its collection, filter and sort.
	request api.ListRequest
	window  window
	shown   []row
	filter  filter
	// marks holds the marked ids.
	marks     map[string]bool
	onCursor  func(entry *api.Entry)
	previewed func() api.Document

	loading, picking ui.Task
	// stale says that a change came while a page was loading.
	stale bool
}

func newListing(env *ui.Env, shelves *shelf.Shelves, viewer *viewer) *listing {
	l := &listing{env: env, grid: grid.New(env), shelves: shelves, marks: map[string]bool{}, onCursor: viewer.preview, previewed: viewer.document}
	l.grid.Marked = func(id string) bool { return l.marks[id] }
	return l
}

func (l *listing) currentID() string {
	if len(l.shown) == 0 {
		return ""
	}
	return l.shown[l.grid.Cursor()].ID
}

// currentBody is whole once the preview has loaded it, and else the row's.
func (l *listing) currentBody() []byte {
	if len(l.shown) == 0 {
		return nil
	}
	current := l.shown[l.grid.Cursor()]
	if whole := l.previewed(); whole.ID == current.ID && whole.Body != nil {
		return whole.Body
	}
	return current.Body
}

func (l *listing) covers(change api.Change) bool {
	return l.request.Collection == api.AllDocuments || strings.EqualFold(l.request.Collection, change.Collection)
}

func (l *listing) showCollection(name string) { l.showCollectionFrom(name, false) }

func (l *listing) showCollectionFrom(name string, end bool) {
	l.filter, l.window, l.shown = filter{}, window{}, nil
	l.request = api.ListRequest{Collection: name, Limit: pageSize, MaxBodyBytes: maxRowBytes}
	l.clearMarks()
	l.grid.Reset()
	l.useLayout(grid.Layout(l.shelves.Columns(name)))
	l.show(l.request, end, nil)
	l.loading.Hold()
}

// show replaces the window with the first or last page of a listing. Until that arrives, and if
// it fails, the old one stays.
func (l *listing) show(request api.ListRequest, end bool, failed func(api.Page, error)) {
	first := request
	first.Backward = end
	l.load(first, failed, func(page api.Page) {
		l.request, l.window, l.filter.warnings = request, newWindow(page), page.Warnings
		l.grid.SetSort(sortArrow(request.Sort))
		cursor := 0
		if end {
			cursor = len(page.Entries) - 1
		}
		l.showRows(func() int { return cursor })
	})
}

func (l *listing) load(request api.ListRequest, failed func(api.Page, error), done func(api.Page)) {
	db := l.env.DB
	ui.Start(l.env, &l.loading, ui.Work[api.Page]{
		Label:  "Reading " + displayName(request.Collection),
		Do:     func(ctx context.Context, _ api.ProgressFunc) (api.Page, error) { return db.List(ctx, request) },
		Done:   done,
		Failed: failed,
	})
}

// showRows hands the window to the grid. cursor is asked once the rows are in place.
func (l *listing) showRows(cursor func() int) {
	l.shown = l.window.visible()
	l.grid.SetRows(l.gridRows(), cursor())
	l.cursorMoved()
	if l.stale && !l.loading.Running() {
		l.refresh(false)
	}
}

// changeWindow keeps the cursor on its document, or else on the next one that is left.
func (l *listing) changeWindow(change func(*window)) {
	before, cursor := l.shown, l.grid.Cursor()
	change(&l.window)
	l.showRows(func() int {
		index := make(map[string]int, len(l.shown))
		for i, r := range l.shown {
			index[r.ID] = i
		}
		for _, r := range before[min(cursor, len(before)):] {
			if i, kept := index[r.ID]; kept {
				return i
			}
		}
		return cursor
	})
}

func (l *listing) update(msg tea.Msg) tea.Cmd {
	before := l.grid.Cursor()
	cmd := l.grid.Update(msg)
	if l.grid.Cursor() != before {
		l.cursorMoved()
	}
	return cmd
}

func (l *listing) cursorMoved() {
	if len(l.shown) == 0 {
		l.onCursor(nil)
		return
	}
	l.onCursor(&l.shown[l.grid.Cursor()].Entry)
	l.loadAhead()
	l.pickFromLargeDocuments()
}

// loadAhead fetches the next page before the cursor gets there, and makes keys wait if it is about to.
func (l *listing) loadAhead() {
	const early, late = pageSize / 2, pageSize / 4
	request, rowsLeft := l.request, len(l.shown)-1-l.grid.Cursor()
	change := func(w *window, page api.Page) { w.append(page); w.trimFront() }
	if request.From = l.window.tail; !l.window.moreAfter || rowsLeft >= early {
		request.From, request.Backward, rowsLeft = l.window.rows[0].Cursor, true, l.grid.Cursor()
		if change = (*window).prepend; l.window.offset == 0 || rowsLeft >= early {
			return
		}
	}
	if !l.loading.Running() {
		l.load(request, nil, func(page api.Page) { l.changeWindow(func(w *window) { change(w, page) }) })
	}
	if rowsLeft < late {
		l.loading.Hold()
	}
}

func (l *listing) jump(end bool) {
	switch {
	case end && !l.window.moreAfter:
		l.grid.SetCursor(len(l.shown) - 1)
	case !end && l.window.offset == 0:
		l.grid.SetCursor(0)
	default:
		l.show(l.request, end, nil)
		l.loading.Hold()
		return
	}
	l.cursorMoved()
}

// refresh reads the window's range again. Unless it is urgent it waits for a load that is running,
// or a steady stream of changes would keep a slow one from ever finishing.
func (l *listing) refresh(urgent bool) {
	if l.stale = l.loading.Running() && (!urgent || len(l.window.rows) == 0); l.stale || l.request.Collection == "" {
		return
	}
	db, request := l.env.DB, l.request
	if l.window.offset > 0 && len(l.window.rows) > 0 {
		request.From, request.Inclusive = l.window.rows[0].Cursor, true
	}
	request.Limit = max(len(l.shown), pageSize)
	inWritingOrder := request.Filter == (api.Filter{}) && len(request.Sort.Path) == 0
	held := []string{l.currentID()}
	if inWritingOrder {
		held = nil
		for _, r := range l.window.rows {
			held = append(held, r.ID)
		}
	}
	ui.Start(l.env, &l.loading, ui.Work[rereading]{
		Hold: urgent,
		Do: func(ctx context.Context, _ api.ProgressFunc) (rereading, error) {
			return reread(ctx, db, request, held)
		},
		Done: func(now rereading) {
			switch {
			case inWritingOrder:
				l.changeWindow(func(w *window) { w.updateInPlace(now) })
			case l.currentID() != held[0]:
				l.refresh(urgent) // the cursor has moved on, to a row that was not held
				return
			default:
				l.changeWindow(func(w *window) { w.replace(now) })
			}
			if len(l.shown) == 0 && l.window.total > 0 {
				l.show(l.request, true, nil)
			}
		},
	})
}

func reread(ctx context.Context, db api.Database, request api.ListRequest, held []string) (rereading, error) {
	page, err := db.List(ctx, request)
	if err != nil {
		return rereading{}, err
	}
	now, listed := rereading{page: page, elsewhere: map[string]api.Entry{}}, map[string]bool{"": true}
	for _, entry := range page.Entries {
		listed[entry.ID] = true
	}
	missing := slices.DeleteFunc(slices.Clone(held), func(id string) bool { return listed[id] })
	for ids := range slices.Chunk(missing, 32) { // whole bodies arrive, so few at a time
		docs, err := getMany(ctx, db, ids)
		if err != nil {
			return rereading{}, err
		}
		for i, doc := range docs {
			if doc != nil && (request.Collection == api.AllDocuments || strings.EqualFold(doc.Collection, request.Collection)) {
				entry := api.Entry{Document: *doc, Size: len(doc.Body)}
				entry.Body, entry.Abridged = jsondoc.Abridge(doc.Body, maxRowBytes)
				now.elsewhere[ids[i]] = entry
			}
		}
	}
	return now, nil
}

func (l *listing) panel(focused bool) ui.Panel {
	styles := l.env.Styles
	l.grid.Focused = focused && !l.filter.open
	panel := ui.Panel{
		Title: displayName(l.request.Collection), Focused: focused,
		Note:     styles.Muted.Render(termtext.Count(l.window.total)),
		Position: ui.Position(l.env, l.window.offset+l.grid.Cursor(), l.window.total),
		Content:  l.draw,
	}
	if l.request.Filter != (api.Filter{}) {
		panel.Note += styles.Muted.Render(" matching")
	}
	if by := sortArrow(l.request.Sort).Column.Path().String(); by != "" && l.grid.Width(by) == 0 {
		panel.Note += styles.Muted.Render(" · sorted by " + termtext.Safe(by))
	}
	if l.grid.Layout().Chosen {
		panel.Note += styles.Muted.Render(" · chosen columns")
	}
	if len(l.marks) > 0 {
		panel.Status = styles.Marked.Render(termtext.Count(len(l.marks)) + " marked")
	}
	return panel
}

func (l *listing) draw(width, height int) string {
	bar := l.filter.draw(l.env, width)
	content := l.grid.Draw
	if len(l.shown) == 0 && l.request.Filter != (api.Filter{}) {
		content = ui.Centered(l.env.Styles.Muted.Render("No document matches."))
	}
	rows := content(width, height-len(bar))
	if l.filter.open {
		rows = mouse.Mark(l.env.Styles, rows, mouse.Area{Focus: func() { l.filter.open = false }})
	}
	return strings.Join(append(bar, rows), "\n")
}
