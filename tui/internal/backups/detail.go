package backups

import (
	"cmp"
	"fmt"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/ui"
)

// detail describes the current row. What is wrong comes first, since a low panel shows only the start.
func (p *Pane) detail() ui.Panel {
	backup, some := p.folder.current()
	title, fill := "Backup", func(sheet *ui.Sheet) { p.describeBackup(sheet, backup) }
	if p.onSchedules || !some {
		title, fill = "Schedule", func(sheet *ui.Sheet) { p.describeSchedule(sheet, p.schedules.current()) }
	}
	return ui.Panel{Title: title, Content: func(width, _ int) string {
		sheet := ui.NewSheet(p.env.Styles, width-2)
		fill(sheet)
		return ui.Inset(sheet.Lines)
	}}
}

func (p *Pane) describeBackup(sheet *ui.Sheet, b api.Backup) {
	styles := p.env.Styles
	sheet.Add("Problem", styles.Error, b.Problem)
	sheet.Add("File", styles.Text, b.File)
	if b.Time.IsZero() {
		return
	}
	sheet.Add("Restores", styles.Text, termtext.Plural(b.Documents, "document")+" of "+b.Database)
	if b.Kind == api.IncrementalBackup {
		older := p.folder.list[p.folder.at.Cursor+1:]
		needed := len(slices.DeleteFunc(slices.Clone(older), func(other api.Backup) bool { return other.Chain != b.Chain }))
		sheet.Add("Holds", styles.Text, describeContent(b)+" on top of "+termtext.Plural(needed, "earlier backup"))
	}
	if b.Encrypted {
		sheet.Add("Needs", styles.Text, "its chain's passphrase")
	}
	if b.Problem != "" {
		return
	}
	if b.Verified.IsZero() {
		sheet.Add("Verified", styles.Muted, "not yet: "+p.env.Key(keymap.BackupVerify)+" reads it back")
	} else {
		sheet.Add("Verified", styles.Success, moment(b.Verified))
	}
}

func (p *Pane) describeSchedule(sheet *ui.Sheet, s api.ScheduleState) {
	styles := p.env.Styles
	sheet.Add("Failed", styles.Error, s.LastError)
	if s.Paused {
		sheet.Add("Paused", styles.Warning, "It came in a restore. Edit it to give it a folder of its own, and it starts.")
	}
	sheet.Add("Last run", styles.Text, moment(s.LastRun))
	sheet.Add("Next run", styles.Text, moment(s.Next))
	keeps := "every backup"
	if s.Keep > 0 {
		keeps = "the latest " + termtext.Count(s.Keep)
	}
	sheet.Add("Keeps", styles.Text, fmt.Sprintf("%s, in chains of %d", keeps, cmp.Or(s.FullEvery, defaultChainLength)))
	sheet.Add("Folder", styles.Text, p.paths.show(s.Dir))
	if s.PassphraseFile != "" {
		sheet.Add("Encrypts", styles.Text, "with the passphrase in "+p.paths.show(s.PassphraseFile))
	}
	sheet.Add("Made", styles.Text, s.LastFile)
}
