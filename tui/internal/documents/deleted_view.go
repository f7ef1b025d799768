package documents

import (
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

func (d *deleted) Draw(width, height int) string {
	const listWidth, stackedListHeight = 64, 10
	styles, list := d.env.Styles, d.listPanel()
	switch {
	case len(d.tombstones) == 0:
		return list.Draw(styles, width, height)
	case width >= threePanelsWidth:
		return ui.Beside(list.Draw(styles, listWidth, height), d.contentPanel().Draw(styles, width-listWidth, height))
	}
	listHeight := min(stackedListHeight, len(d.tombstones)+2, height/2)
	return list.Draw(styles, width, listHeight) + "\n" + d.contentPanel().Draw(styles, width, height-listHeight)
}

func (d *deleted) listPanel() ui.Panel {
	styles := d.env.Styles
	panel := ui.Panel{
		Title: "Deleted documents", Note: styles.Muted.Render("newest first"), Focused: !d.onTree,
		Position: ui.Position(d.env, d.at.Cursor, len(d.tombstones)),
		Content:  d.at.Draw(d.env, len(d.tombstones), !d.onTree, d.drawRow),
	}
	panel.Focus = func() { d.onTree = false }
	if d.collection != "" {
		panel.Title = "Deleted from " + d.collection
	}
	if d.more {
		panel.Position += styles.Muted.Render("+")
	}
	if len(d.marks) > 0 {
		panel.Status = styles.Marked.Render(termtext.Count(len(d.marks)) + " marked")
	}
	if len(d.tombstones) == 0 {
		why := "Deleted documents wait here for as long as history keeps them."
		if d.env.Lacks(api.FeatureRetention) {
			why = "This server keeps deleted documents only as revisions."
		}
		panel.Note, panel.Content = "", ui.Centered(styles.Title.Render("There is nothing to bring back."), styles.Muted.Render(why))
	}
	return panel
}

func (d *deleted) drawRow(i, width int) string {
	const collectionWidth, agoWidth = 14, 15
	styles, tombstone := d.env.Styles, d.tombstones[i]
	mark, style := " ", styles.Key
	if d.marks[tombstone.ID] {
		mark, style = styles.Marked.Render("✓"), styles.Marked
	}
	facts := "  " + termtext.Pad(termtext.SafeTruncate(tombstone.Collection, collectionWidth), collectionWidth) +
		termtext.PadLeft(termtext.Ago(tombstone.LastModified, time.Now()), agoWidth) + " "
	return ui.Spread(mark+style.Render(termtext.SafeTruncate(tombstone.ID, width)), styles.Muted.Render(facts), width)
}

func (d *deleted) contentPanel() ui.Panel {
	styles := d.env.Styles
	d.tree.SetFocused(d.onTree)
	d.tree.SetPreview(!d.onTree)
	panel := ui.Panel{Title: d.last.ID, Note: styles.Muted.Render("last content"), Focused: d.onTree, Content: ui.Fill(d.tree)}
	panel.Focus = func() { d.onTree = true }
	if d.last.Body != nil {
		panel.Status = styles.Muted.Render(describe(d.last))
	}
	if d.problem != nil {
		panel.Content = ui.Centered(styles.Error.Render(termtext.Safe(d.problem.Error())))
	}
	return panel
}
