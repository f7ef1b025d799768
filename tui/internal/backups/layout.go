package backups

import (
	"errors"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// Draw puts the details beside the lists, under them in a narrow window, and nowhere in a low one.
func (p *Pane) Draw(width, height int) string {
	const listsWidth, besideFrom, detailHeight, underFrom = 82, 120, 7, 17
	styles, detailWidth := p.env.Styles, min(width-listsWidth, width*2/5)
	if len(p.folder.list) == 0 && !p.onSchedules && p.Badge() == "" {
		return p.drawLists(width, height)
	}
	switch detail := p.detail(); {
	case width >= besideFrom:
		return ui.Beside(p.drawLists(width-detailWidth, height), detail.Draw(styles, detailWidth, height))
	case height >= underFrom:
		return p.drawLists(width, height-detailHeight) + "\n" + detail.Draw(styles, width, detailHeight)
	default:
		return p.drawLists(width, height)
	}
}

func (p *Pane) drawLists(width, height int) string {
	styles, s := p.env.Styles, p.schedules
	if len(s.list) == 0 && s.problem == nil && len(p.folder.list) == 0 {
		return p.folderPanel(width).Draw(styles, width, height)
	}
	lower := max(min(len(s.list)+2, height/2), 3)
	return p.folderPanel(width).Draw(styles, width, height-lower) + "\n" + p.schedulesPanel().Draw(styles, width, lower)
}

func (p *Pane) folderPanel(width int) ui.Panel {
	const titleWidth = 16
	styles, f := p.env.Styles, p.folder
	panel := ui.Panel{Title: "Backups", Focused: !p.onSchedules, Focus: func() { p.onSchedules = false }, Content: p.welcome}
	if f.path != "" {
		panel.Note = styles.Text.Render(ui.Tail(p.paths.show(f.path), width-titleWidth))
	}
	if len(f.list) > 0 {
		panel.Status, panel.Position = summarize(styles, f.list), ui.Position(p.env, f.at.Cursor, len(f.list))
		rows := f.at.Draw(p.env, len(f.list), !p.onSchedules, func(i, width int) string { return drawBackup(styles, f.list, i, width) })
		panel.Content = func(width, height int) string {
			return " " + drawHeadings(styles, f.list, width-1) + "\n" + rows(width, height-1)
		}
	}
	return panel
}

func (p *Pane) schedulesPanel() ui.Panel {
	styles, s := p.env.Styles, p.schedules
	focus := func() { p.onSchedules = len(s.list) > 0 }
	return ui.Panel{Title: "Schedules", Focused: p.onSchedules, Focus: focus, Content: func(width, height int) string {
		switch {
		case s.problem != nil:
			return ui.Inset(ui.Problem(styles, s.problem, width-2))
		case len(s.list) == 0 && p.env.ReadOnly:
			return "  " + styles.Muted.Render("None.")
		case len(s.list) == 0:
			return "  " + styles.Muted.Render("None yet.  ") + p.env.Offer(keymap.BackupSchedule, "Back up on a schedule")
		}
		return s.at.Draw(p.env, len(s.list), p.onSchedules, func(i, width int) string { return drawSchedule(styles, p.paths, s.list, i, width) })(width, height)
	}}
}

func (p *Pane) welcome(width, height int) string {
	styles, f := p.env.Styles, p.folder
	room := min(width-2, 62)
	lines := []string{styles.Title.Render("No folder is chosen for backups yet.")}
	lacking := p.env.Info.Has(api.FeatureBackups)
	switch {
	case lacking != nil:
		lines = append([]string{styles.Title.Render("Backups are not available here.")}, ui.Paragraph(styles.Muted, lacking.Error()+".", room)...)
	case errors.Is(f.problem, api.ErrUnavailable):
		lines = ui.Paragraph(styles.Warning, "! "+f.problem.Error(), room)
	case p.working.Running():
		work, _ := p.working.Activity()
		return ui.Centered(styles.Title.Render(termtext.SafeTruncate(work.Label, room)+termtext.Ellipsis), styles.Muted.Render("The other panes work meanwhile."))(width, height)
	case f.problem != nil:
		lines = ui.Problem(styles, f.problem, room)
	case f.path != "" && !f.loaded:
		return ""
	case f.path != "":
		lines = []string{styles.Title.Render("There are no backups in this folder yet.")}
	}
	if f.problem == nil && lacking == nil {
		lines = append(lines, ui.Paragraph(styles.Muted,
			"A backup holds the whole database as of one moment, and work goes on while it is made. Later ones hold only what changed.", room)...)
	}
	lines = append(lines, "")
	offer := func(id keymap.ID, writes bool, what, more string) {
		if !writes || !p.env.ReadOnly {
			lines = append(lines, termtext.Truncate(p.env.Offer(id, termtext.Pad(what, 24))+styles.Muted.Render(more), room))
		}
	}
	if lacking == nil {
		offer(keymap.BackupNow, false, "Back up now", "")
		offer(keymap.BackupSchedule, true, "Back up on a schedule", "")
		offer(keymap.BackupFolder, false, "Choose a folder", "and see the backups in it")
		offer(keymap.BackupRestoreOther, true, "Restore a folder", "Corvid's or RavenDB's backups")
	}
	offer(keymap.BackupImport, true, "Import a file", "RavenDB, MongoDB, JSON, CSV")
	offer(keymap.BackupExport, false, "Export the database", "")
	return ui.Centered(lines...)(width, height)
}
