package documents

import (
	"slices"

	"corvid/api"
)

const (
	pageSize  = 200
	maxWindow = 3 * pageSize
)

// window is the run of a listing that is in memory, however long the listing is.
type window struct {
	// rows includes deleted documents, so that an undo puts them back where they were.
	rows []row
	// offset is the position of the first row, and total the length of the listing.
	offset, total int
	// tail is where the next page starts.
	tail      api.Cursor
	moreAfter bool
}

type row struct {
	api.Entry
	// moved says that a write sent the document elsewhere in the listing. It is shown where it
	// was, under its old cursor, so that rows do not jump while someone works through them.
	moved   bool
	deleted bool
}

func newWindow(page api.Page) window {
	w := window{offset: page.Offset}
	w.append(page)
	return w
}

func (w *window) visible() []row {
	return slices.DeleteFunc(slices.Clone(w.rows), func(r row) bool { return r.deleted })
}

// unseen leaves out the entries that the window has already.
func (w *window) unseen(entries []api.Entry) (rows []row) {
	seen := make(map[string]bool, len(w.rows))
	for _, r := range w.rows {
		seen[r.ID] = !r.deleted
	}
	for _, entry := range entries {
		if !seen[entry.ID] {
			rows = append(rows, row{Entry: entry})
		}
	}
	return rows
}

func (w *window) append(page api.Page) {
	w.rows = append(w.rows, w.unseen(page.Entries)...)
	w.total, w.moreAfter = page.Total, page.Offset+len(page.Entries) < page.Total
	if len(page.Entries) > 0 {
		w.tail = page.Entries[len(page.Entries)-1].Cursor
	}
}

func (w *window) trimFront() {
	excess := max(len(w.rows)-maxWindow, 0)
	for _, r := range w.rows[:excess] {
		if !r.moved && !r.deleted {
			w.offset++
		}
	}
	w.rows = slices.Delete(w.rows, 0, excess)
}

func (w *window) prepend(page api.Page) {
	w.rows = append(w.unseen(page.Entries), w.rows...)
	w.offset, w.total = page.Offset, page.Total
	if len(w.rows) > maxWindow {
		w.rows = w.rows[:maxWindow]
		w.tail, w.moreAfter = w.rows[maxWindow-1].Cursor, true
	}
}

// rereading is a window's range as it is now.
type rereading struct {
	page api.Page
	// elsewhere has those of the held documents that have left the range and still exist.
	elsewhere map[string]api.Entry
}

// updateInPlace keeps every row where it is. It suits the order of writing, in which nothing can
// arrive between two rows.
func (w *window) updateInPlace(now rereading) {
	inRange := make(map[string]api.Entry, len(now.page.Entries))
	for _, entry := range now.page.Entries {
		inRange[entry.ID] = entry
	}
	deleted := 0
	for i, old := range w.rows {
		entry, exists := inRange[old.ID]
		if !exists {
			entry, exists = now.elsewhere[old.ID]
		}
		if !exists {
			w.rows[i].deleted = true
			deleted++
			continue
		}
		w.rows[i] = row{Entry: entry, moved: entry.Cursor != old.Cursor}
		w.rows[i].Cursor = old.Cursor
	}
	if deleted > pageSize {
		w.rows = w.visible()
	}
	w.offset = now.page.Offset
	w.append(now.page)
}

// replace takes the new order of a sorted or filtered listing, but keeps a held row on screen.
func (w *window) replace(now rereading) {
	old := w.visible()
	*w = newWindow(now.page)
	for i, r := range old {
		if entry, held := now.elsewhere[r.ID]; held {
			entry.Cursor = r.Cursor
			w.rows = slices.Insert(w.rows, min(i, len(w.rows)), row{Entry: entry, moved: true})
		}
	}
}
