// Package backups is the pane that makes, verifies, schedules and restores backups: one folder's
// backups over the database's schedules, with the details of the current row.
package backups

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/shelf"
	"corvid/tui/internal/state"
	"corvid/tui/internal/transfer"
	"corvid/tui/internal/ui"
)

// Pane is the Backups pane.
type Pane struct {
	env   *ui.Env
	paths paths
	// shelf keeps the chosen folder, as its draft.
	shelf       *shelf.Shelf
	importer    *transfer.Importer
	folder      *folder
	schedules   *schedules
	onSchedules bool
	// working is the backup, verification or restore that is running.
	working ui.Task
}

// New starts to watch the schedules, for the badge's sake also while the pane is hidden.
func New(env *ui.Env, shelves *shelf.Shelves) *Pane {
	p := &Pane{env: env, paths: paths{remote: env.Info.Remote}, shelf: shelves.For("backups", nil), importer: transfer.NewImporter(env), folder: &folder{env: env}}
	if !env.Lacks(api.FeatureBackups) {
		p.folder.path = p.shelf.Contents().Draft.Text
	}
	p.schedules = &schedules{env: env, looked: p.followSchedules}
	p.schedules.look(false)
	return p
}

// followSchedules reads the folder again when a scheduled run has ended.
func (p *Pane) followSchedules(ran bool) {
	p.onSchedules = p.onSchedules && len(p.schedules.list) > 0
	// A paused schedule's folder belongs to the database that this one was restored from.
	active := slices.IndexFunc(p.schedules.list, func(s api.ScheduleState) bool { return !s.Paused })
	if p.folder.path == "" && active >= 0 {
		p.folder.open(p.schedules.list[active].Dir, nil)
	} else if ran {
		p.folder.reload(false)
	}
}

// Activate looks again, since files come and go without a sign.
func (p *Pane) Activate() {
	p.schedules.look(true)
	p.folder.reload(true)
}

// Changed does nothing: writes do not change backups.
func (p *Pane) Changed(api.Changes) {}

// Reload does nothing, for the same reason.
func (p *Pane) Reload() {}

// Receive has no widget to pass messages to.
func (p *Pane) Receive(tea.Msg) {}

// Unsaved is empty: text is typed only in dialogs.
func (p *Pane) Unsaved() string { return "" }

// Badge marks the header while the last run of a schedule has failed.
func (p *Pane) Badge() string {
	if slices.ContainsFunc(p.schedules.list, func(s api.ScheduleState) bool { return s.LastError != "" }) {
		return p.env.Styles.Error.Render("✕")
	}
	return ""
}

func (p *Pane) useFolder(path string, then func()) {
	p.shelf.SetDraft(state.Item{Text: path})
	p.onSchedules = false
	p.folder.open(path, then)
}

// askForFolder calls then, which may be nil, once the folder has been read.
func (p *Pane) askForFolder(then func()) {
	example, help := "~/backups/"+p.env.DB.Name(), "One folder holds one database's backups, best on another disk. The first backup makes the folder."
	if p.paths.remote {
		example, help = "nightly", p.paths.explain("One folder holds one database's backups, and the first backup makes it.")
	}
	dialog.AskText(p.env, dialog.Prompt{
		Title: "Folder of backups", Verb: "use", Suggest: p.paths.suggest(dialog.SuggestFolders),
		Text: p.paths.show(p.folder.path), Placeholder: example, OffersPlaceholder: true, Help: help,
		Accept: func(typed string, _ func(error)) {
			p.env.CloseDialog()
			p.useFolder(p.paths.parse(typed), then)
		},
	})
}

// inFolder makes an action ask for a folder first, if none is chosen.
func (p *Pane) inFolder(action func()) func() {
	if p.folder.path == "" {
		return func() { p.askForFolder(action) }
	}
	return action
}

func (p *Pane) export() {
	name := p.env.DB.Name()
	transfer.Export{What: "the database " + name, Name: name, Request: api.ExportRequest{Format: api.ExportDump}}.Ask(p.env)
}

func (p *Pane) Controls() ui.Controls {
	const noBackups = "there are no backups here"
	alone := func(b ui.Binding) ui.Binding {
		return p.env.Needs(api.FeatureBackups, b).Unless(p.working.Running(), "a backup, verification or restore is running")
	}
	backup, some := p.folder.current()
	restore := func(id keymap.ID) ui.Binding {
		return alone(p.env.Writes(id, func() { p.askToRestore(backup) }).As("restore")).
			Unless(!some, noBackups).Unless(backup.Problem != "", backup.Problem)
	}
	own, at, count := []ui.Binding{restore(keymap.BackupRestore), restore(keymap.ListOpen).Quietly()}, &p.folder.at, len(p.folder.list)
	if p.onSchedules {
		own, at, count = p.scheduleBindings(), &p.schedules.at, len(p.schedules.list)
	}
	bindings := slices.Concat([]ui.Binding{alone(ui.On(keymap.BackupNow, p.inFolder(p.backUp)))}, own, []ui.Binding{
		alone(ui.On(keymap.BackupVerify, p.verify)).Unless(!some, noBackups),
		p.env.Needs(api.FeatureBackups, p.env.Writes(keymap.BackupSchedule, p.addSchedule)),
		p.env.Needs(api.FeatureBackups, ui.On(keymap.BackupFolder, func() { p.askForFolder(nil) })),
		p.env.Writes(keymap.BackupImport, p.importer.Ask),
		ui.On(keymap.BackupExport, p.export),
		alone(ui.On(keymap.BackupFull, p.inFolder(p.askToStartChain))),
		alone(p.env.Writes(keymap.BackupRestoreOther, p.askToRestoreFolder)),
	}, ui.Focus(func(int) { p.onSchedules = !p.onSchedules && len(p.schedules.list) > 0 }))
	return ui.Controls{Bindings: bindings, Scopes: []keymap.Scope{keymap.List}, Widget: func(msg tea.Msg) tea.Cmd {
		at.Key(p.env.Keys, msg, count)
		return nil
	}}
}
