package conflicts

import (
	"context"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

const (
	pageSize = 200
	// margin is how near the cursor comes to the end of what is fresh before that is read again.
	margin = pageSize / 4
)

// list is the open conflicts, or those under review. It reads only the page around the cursor.
type list struct {
	env    *ui.Env
	review bool
	// rows before fresh are as they were when the cursor passed them. They lead the way back, since listings only go forward.
	rows   []api.ConflictSummary
	fresh  int
	more   bool
	loaded bool
	at     ui.Rows
	// marks holds each conflict as it was last seen, by folded id.
	marks   map[string]api.ConflictSummary
	problem error
	loading ui.Task
	// stale says that a change came while a page was loading.
	stale bool
	// read is called when the rows have changed.
	read func()
}

func (l *list) current() (api.ConflictSummary, bool) {
	if len(l.rows) == 0 {
		return api.ConflictSummary{}, false
	}
	return l.rows[l.at.Cursor], true
}

func (l *list) find(id string) int {
	return slices.IndexFunc(l.rows, func(c api.ConflictSummary) bool { return strings.EqualFold(c.ID, id) })
}

func (l *list) show(review bool) {
	l.review, l.rows, l.loaded, l.at = review, nil, false, ui.Rows{}
	clear(l.marks)
	l.refresh(true)
}

// refresh waits for a load that is running unless it is urgent, or steady changes would let none finish.
func (l *list) refresh(urgent bool) {
	if l.stale = l.loading.Running() && !urgent; !l.stale {
		l.load(ui.Work[[]api.ConflictSummary]{Hold: urgent}, max(l.at.Cursor-pageSize/2, 0), pageSize, func() {})
	}
}

// readAll is for what needs the end of the list.
func (l *list) readAll(then func()) {
	l.load(ui.Work[[]api.ConflictSummary]{Label: "Listing conflicts", Hold: true}, 0, 0, then)
}

func (l *list) load(work ui.Work[[]api.ConflictSummary], from, limit int, then func()) {
	db, request := l.env.DB, api.ConflictsRequest{Review: l.review, Limit: limit}
	if from > 0 {
		request.StartAfter = l.rows[from-1].ID
	}
	work.Do = func(ctx context.Context, _ api.ProgressFunc) ([]api.ConflictSummary, error) {
		return db.Conflicts(ctx, request)
	}
	work.Done = func(page []api.ConflictSummary) {
		l.replace(from, page, len(page) == limit && limit > 0)
		then()
		if l.stale {
			l.refresh(false)
		}
		l.readAhead()
		l.read()
	}
	work.Failed = func(_ []api.ConflictSummary, err error) { l.problem = err }
	ui.Start(l.env, &l.loading, work)
}

// replace keeps the cursor on its conflict, or else on the next one that is left.
func (l *list) replace(from int, page []api.ConflictSummary, more bool) {
	old, cursor := l.rows, l.at.Cursor
	l.rows, l.fresh, l.more, l.loaded, l.problem = slices.Concat(old[:from], page), from, more, true, nil
	places := make(map[string]int, len(page))
	for i, c := range page {
		if places[fold(c.ID)] = from + i; l.marked(c.ID) {
			l.marks[fold(c.ID)] = c
		}
	}
	for _, c := range old[min(cursor, len(old)):] {
		if i, kept := places[fold(c.ID)]; kept && cursor >= from {
			l.at.Top, l.at.Cursor = l.at.Top+i-cursor, i
			break
		}
	}
	l.at.Clamp(len(l.rows))
	for id := range l.marks {
		_, listed := places[id]
		if !listed && (from == 0 || id > fold(old[from-1].ID)) && (!more || id < fold(page[len(page)-1].ID)) {
			delete(l.marks, id)
		}
	}
}

func (l *list) readAhead() {
	if l.fresh > 0 && l.at.Cursor-l.fresh < margin || l.more && len(l.rows)-l.at.Cursor < margin {
		l.refresh(true)
	}
}

func (l *list) marked(id string) bool {
	_, marked := l.marks[fold(id)]
	return marked
}

func (l *list) toggleMark() {
	if c, _ := l.current(); l.marked(c.ID) {
		delete(l.marks, fold(c.ID))
	} else {
		l.marks[fold(c.ID)] = c
	}
}

func (l *list) markAll() {
	l.readAll(func() {
		for _, c := range l.rows {
			l.marks[fold(c.ID)] = c
		}
	})
}

// targets are the marked conflicts, or else the current one.
func (l *list) targets() (targets []api.ConflictSummary) {
	for _, c := range l.marks {
		targets = append(targets, c)
	}
	if c, some := l.current(); some && len(targets) == 0 {
		targets = append(targets, c)
	}
	slices.SortFunc(targets, func(a, b api.ConflictSummary) int { return strings.Compare(fold(a.ID), fold(b.ID)) })
	return targets
}

func (l *list) drawRow(i, width int, started bool) string {
	const agoWidth, kindWidth = 12, 18
	styles, c := l.env.Styles, l.rows[i]
	mark, idStyle := " ", styles.Key
	if l.marked(c.ID) {
		mark, idStyle = styles.Marked.Render("✓"), styles.Marked
	} else if started {
		mark = styles.Accent.Render("~")
	}
	kind := styles.Text.Render(termtext.Safe(strings.Join(c.Nodes, " ≠ ")))
	if c.SettledBy != "" {
		kind += styles.Muted.Render(" · " + termtext.Safe(string(c.SettledBy)))
	} else if c.HasDelete {
		kind += styles.Error.Render(" · delete")
	}
	right := " " + termtext.Pad(kind, kindWidth)
	if width > 54 {
		right += termtext.PadLeft(styles.Muted.Render(termtext.Ago(c.Time, time.Now())), agoWidth) + " "
	}
	return ui.Spread(mark+idStyle.Render(ui.Tail(c.ID, width-termtext.Width(right)-1)), right, width)
}
