package documents

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/diff"
	"corvid/tui/internal/ui"
)

// comparison is the screen of the differences between two documents.
type comparison struct {
	pane    *Pane
	env     *ui.Env
	ids     []string
	diff    *diff.Model
	summary string
	loading ui.Task
}

// compareBinding is in the footer only while it works.
func (p *Pane) compareBinding() ui.Binding {
	l := p.listing
	var ids []string
	if len(l.marks) <= 2 {
		ids = l.markedIDs()
	}
	if id := l.currentID(); len(ids) == 1 && id != "" && id != ids[0] {
		ids = append(ids, id)
	}
	return ui.On(keymap.GridCompare, func() { p.compare(ids) }).Unless(len(ids) != 2, "mark two documents with "+p.env.Key(keymap.ListMark))
}

// compare puts the upper row on the left.
func (p *Pane) compare(ids []string) {
	place := func(id string) int { return slices.IndexFunc(p.listing.shown, func(r row) bool { return r.ID == id }) }
	slices.SortStableFunc(ids, func(a, b string) int { return place(a) - place(b) })
	c := &comparison{pane: p, env: p.env, ids: ids, diff: diff.New(p.env.Styles, p.env.Keys)}
	c.load(func() { p.screen = c })
}

func (c *comparison) concerns(change api.Change) bool {
	return slices.ContainsFunc(c.ids, func(id string) bool { return strings.EqualFold(id, change.ID) })
}

func (c *comparison) reload() { c.load(func() {}) }

func (c *comparison) load(then func()) {
	db, ids, titles := c.env.DB, slices.Clone(c.ids), slices.Clone(c.ids)
	ui.Start(c.env, &c.loading, ui.Work[*diff.Diff]{
		Label: "Comparing", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (*diff.Diff, error) {
			docs, err := getMany(ctx, db, ids)
			if err != nil {
				return nil, err
			}
			for i, doc := range docs {
				if doc == nil {
					titles[i] += " (deleted)"
				} else if doc.Conflicted {
					titles[i] += " (in conflict)"
				}
			}
			return diff.Compute(ui.Comparable(docs[0]), ui.Comparable(docs[1])), nil
		},
		Done: func(d *diff.Diff) {
			c.diff.SetDiff(d, titles[0], titles[1])
			c.summary = ui.DiffSummary(c.env.Styles, d)
			then()
		},
	})
}

func (c *comparison) Controls() ui.Controls {
	swap := func() { slices.Reverse(c.ids); c.reload() }
	return ui.DiffControls(c.diff, ui.On(keymap.Back, c.pane.closeScreen), ui.On(keymap.ComparingSwap, swap))
}

func (c *comparison) Draw(width, height int) string {
	return ui.Panel{Title: c.ids[0] + " and " + c.ids[1], Note: c.summary, Focused: true, Content: ui.Fill(c.diff)}.Draw(c.env.Styles, width, height)
}
