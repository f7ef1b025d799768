package documents

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

// history is the screen of a document's versions, with a diff for the one under the cursor.
type history struct {
	pane *Pane
	env  *ui.Env
	id   string
	// versions is newest first, and never empty.
	versions []api.Version
	at       ui.Rows
	// conflict is the document's, open or under review, if it has one.
	conflict api.Conflict

	diff    *diff.Model
	summary string
	// withCurrent compares with the current version, not with the one before.
	withCurrent bool
	onDiff      bool
	// caller is the screen to go back to, if any.
	caller screen

	loading, comparing ui.Task
}

func (p *Pane) showHistory(id string) {
	h := &history{pane: p, env: p.env, id: id, diff: diff.New(p.env.Styles, p.env.Keys)}
	if list, fromDeleted := p.screen.(*deleted); fromDeleted {
		h.caller = list
	}
	h.load(func() { p.screen = h })
}

func (h *history) concerns(change api.Change) bool { return strings.EqualFold(change.ID, h.id) }
func (h *history) reload()                         { h.load(func() {}) }

func (h *history) close() {
	if h.pane.screen = h.caller; h.caller != nil {
		h.caller.reload()
	}
}

func (h *history) load(then func()) {
	type past struct {
		versions []api.Version
		conflict api.Conflict
	}
	db, id, hasConflicts := h.env.DB, h.id, !h.env.Lacks(api.FeatureConflicts)
	ui.Start(h.env, &h.loading, ui.Work[past]{
		Label: "Reading the history of " + id, Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (found past, err error) {
			if found.versions, err = db.History(ctx, id); err == nil && hasConflicts {
				found.conflict, _ = db.Conflict(ctx, id) // mostly there is none, and it only adds labels
			}
			return found, err
		},
		Done: func(found past) {
			versions := found.versions
			if len(h.versions) > 0 {
				etag := h.selected().Etag
				h.at.Cursor = max(slices.IndexFunc(versions, func(v api.Version) bool { return v.Etag == etag }), 0)
			}
			h.versions, h.conflict = versions, found.conflict
			h.compare()
			then()
		},
	})
}

func (h *history) selected() api.Version { return h.versions[h.at.Cursor] }

// currentVersion is nil for an id that has only imported revisions.
func (h *history) currentVersion() *api.Version {
	if h.versions[0].Current {
		return &h.versions[0]
	}
	return nil
}

func (h *history) compare() {
	selected := h.selected()
	before, after, titles := (*api.Version)(nil), &selected, [2]string{"nothing", h.name(h.at.Cursor)}
	if h.withCurrent {
		before, after, titles = &selected, h.currentVersion(), [2]string{titles[1], "now"}
	} else if older := h.parent(h.at.Cursor); older >= 0 && older < len(h.versions) {
		before, titles[0] = &h.versions[older], h.name(older)
	}
	h.withDiff(&h.comparing, before, after, func(d *diff.Diff) {
		h.diff.SetDiff(d, titles[0], titles[1])
		h.summary = ui.DiffSummary(h.env.Styles, d)
	})
}

// side gives the node that wrote a version, if that is a side of the conflict.
func (h *history) side(version api.Version) (node string, isSide bool) {
	for _, side := range h.conflict.Versions {
		if side.Etag == version.Etag {
			return side.Node, true
		}
	}
	return "", false
}

// parent is the version that one came from, which for a side of a conflict is not the one below it. It is -1 if unknown.
func (h *history) parent(index int) int {
	if _, isSide := h.side(h.versions[index]); !isSide {
		return index + 1
	}
	return slices.IndexFunc(h.versions, func(v api.Version) bool { return h.conflict.Ancestor != nil && v.Etag == h.conflict.Ancestor.Etag })
}

func (h *history) inConflict() bool { return h.conflict.ID != "" && h.conflict.SettledBy == "" }

// name numbers the versions that are kept, from the oldest.
func (h *history) name(index int) string { return "version " + termtext.Count(len(h.versions)-index) }

func (h *history) withDiff(task *ui.Task, before, after *api.Version, then func(*diff.Diff)) {
	db, id := h.env.DB, h.id
	ui.Start(h.env, task, ui.Work[*diff.Diff]{
		Label: "Comparing", Hold: task == nil,
		Do: func(ctx context.Context, _ api.ProgressFunc) (*diff.Diff, error) {
			var sides [2][]byte
			for i, version := range []*api.Version{before, after} {
				if version == nil {
					continue
				}
				doc, err := db.GetVersion(ctx, id, version.Etag)
				if err != nil {
					return nil, err
				}
				sides[i] = ui.Comparable(&doc)
			}
			return diff.Compute(sides[0], sides[1]), nil
		},
		Done: then,
	})
}

func (h *history) Controls() ui.Controls {
	selected, compare := h.selected(), "compare with now"
	if h.withCurrent {
		compare = "compare with previous"
	}
	switchFocus := func() { h.onDiff = !h.onDiff }
	shared := []ui.Binding{
		h.env.Writes(keymap.HistoryRestore, h.askToRestore).
			Unless(h.inConflict(), "the document is in conflict: resolve that first").
			Unless(selected.Deleted, "this version is the delete: choose the one below it").
			Unless(selected.Current, "this is the current version"),
		ui.On(keymap.HistoryCompare, func() { h.withCurrent = !h.withCurrent; h.compare() }).As(compare),
		h.env.Needs(api.FeatureRetention, h.env.Writes(keymap.HistoryPurge, h.askToPurge)).Unless(h.earlierCount() == 0, "there are no earlier versions"),
		ui.On(keymap.FocusNext, switchFocus).Quietly(),
		ui.On(keymap.FocusPrevious, switchFocus).Quietly(),
	}
	if h.onDiff {
		return ui.DiffControls(h.diff, append(shared, ui.On(keymap.Back, switchFocus))...)
	}
	return ui.Controls{
		Bindings: append(shared, ui.On(keymap.ListOpen, switchFocus).As("scroll diff"), ui.On(keymap.Back, h.close)),
		Scopes:   []keymap.Scope{keymap.List},
		Widget: func(msg tea.Msg) tea.Cmd {
			if h.at.Key(h.env.Keys, msg, len(h.versions)) {
				h.compare()
			}
			return nil
		},
	}
}

func (h *history) askToRestore() {
	db, id, version, name := h.env.DB, h.id, h.selected(), h.name(h.at.Cursor)
	now, expect := h.currentVersion(), api.IfAbsent()
	if now != nil && !now.Deleted {
		expect = api.IfMatch(now.ChangeVector)
	}
	h.withDiff(nil, now, &version, func(d *diff.Diff) {
		dialog.Ask(h.env, dialog.Question{
			Title: "Restore 1 document", Text: "Make " + name + " of " + id + " the current one? " + h.env.UndoHint(),
			Diff: d, Before: "now", After: name, Verb: "restore",
			Yes: func() {
				ui.Write(h.env, "Restoring", "Restored "+name+" of "+id, func(ctx context.Context) (api.WriteResult, error) {
					return db.RestoreVersion(ctx, id, version.Etag, expect)
				})
			},
		})
	})
}

func (h *history) earlierCount() int {
	if h.currentVersion() != nil {
		return len(h.versions) - 1
	}
	return len(h.versions)
}

func (h *history) askToPurge() {
	db, id, what := h.env.DB, h.id, termtext.Plural(h.earlierCount(), "earlier version")
	dialog.Ask(h.env, dialog.Question{
		Title: "Purge " + what, Text: "Erase " + what + " of " + id + "?", Warning: "This cannot be undone.", Verb: "erase for good",
		Yes: func() {
			h.close()
			ui.Write(h.env, "Erasing", "Erased "+what+" of "+id, func(ctx context.Context) (int, error) { return db.PurgeHistory(ctx, id) })
		},
	})
}

func (h *history) Draw(width, height int) string {
	const listWidth, stackedListHeight = 50, 8
	styles := h.env.Styles
	list := ui.Panel{
		Title: "History of " + h.id, Focused: !h.onDiff, Position: ui.Position(h.env, h.at.Cursor, len(h.versions)),
		Content: h.at.Draw(h.env, len(h.versions), !h.onDiff, h.drawVersion),
	}
	changes := ui.Panel{Title: "What this version changed", Note: h.summary, Focused: h.onDiff, Content: ui.Fill(h.diff)}
	list.Focus, changes.Focus = func() { h.onDiff = false }, func() { h.onDiff = true }
	if h.withCurrent {
		changes.Title = "What has changed since"
	}
	if width < threePanelsWidth {
		listHeight := min(stackedListHeight, len(h.versions)+2, height/2)
		return list.Draw(styles, width, listHeight) + "\n" + changes.Draw(styles, width, height-listHeight)
	}
	return ui.Beside(list.Draw(styles, listWidth, height), changes.Draw(styles, width-listWidth, height))
}

func (h *history) drawVersion(i, width int) string {
	styles, version := h.env.Styles, h.versions[i]
	what := styles.Text.Render(termtext.SafeTruncate(version.Description, width))
	switch {
	case version.Deleted:
		what = styles.Error.Render("Deleted")
	case version.Imported:
		what = styles.Muted.Render("Imported revision")
	}
	var now string
	if node, isSide := h.side(version); isSide {
		now = styles.Error.Render(" ! node " + termtext.Safe(node) + " ")
	} else if version.Current {
		now = styles.Success.Render(" now ")
	}
	number := termtext.PadLeft(termtext.Count(len(h.versions)-i), len(termtext.Count(len(h.versions)))+1)
	when := version.LastModified.Local().Format(time.DateTime)
	return ui.Spread(styles.Number.Render(number)+"  "+styles.Muted.Render(when)+"  "+what, now, width)
}
