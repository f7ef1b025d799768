package overview

import (
	"cmp"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// collections draws each one's count as a bar, the largest first.
type collections struct {
	env  *ui.Env
	open func(name string)
	list []api.Collection
	at   ui.Rows
}

// set keeps the cursor on its collection.
func (c *collections) set(stats api.Stats) {
	was := c.current()
	c.list = nil
	for name, count := range stats.Collections {
		c.list = append(c.list, api.Collection{Name: name, Count: count})
	}
	slices.SortFunc(c.list, func(a, b api.Collection) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Name, b.Name)) })
	c.at.Cursor = max(slices.IndexFunc(c.list, func(other api.Collection) bool { return other.Name == was }), 0)
}

func (c *collections) current() string {
	if len(c.list) == 0 {
		return ""
	}
	return c.list[c.at.Cursor].Name
}

func (c *collections) rows() (*ui.Rows, int) { return &c.at, len(c.list) }

func (c *collections) bindings() []ui.Binding {
	return []ui.Binding{ui.On(keymap.ListOpen, func() { c.open(c.current()) }).As("shape").Unless(len(c.list) == 0, "there are no collections")}
}

func (c *collections) panel(focused bool) ui.Panel {
	styles, longest := c.env.Styles, 0
	for _, collection := range c.list {
		longest = max(longest, termtext.Width(termtext.Safe(collection.Name)))
	}
	empty := "No documents yet. " + c.env.Key(keymap.PaneDocuments) + " offers the sample data, or an import."
	return listPanel(c.env, "Collections", c, focused, nil, empty, func(i, width int) string {
		collection, most := c.list[i], c.list[0].Count
		nameWidth, countWidth := min(longest, width*2/5), len(termtext.Count(most))+1
		return " " + termtext.Pad(styles.Text.Render(termtext.SafeTruncate(collection.Name, nameWidth)), nameWidth) +
			styles.Muted.Render(termtext.PadLeft(termtext.Count(collection.Count), countWidth)) + " " +
			styles.Accent.Render(ui.CountBar(collection.Count, most, width-nameWidth-countWidth-3))
	})
}
