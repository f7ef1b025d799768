package backups

import (
	"context"
	"errors"
	"strings"

	"corvid/api"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

func (p *Pane) scheduleBindings() []ui.Binding {
	schedule := p.schedules.current().Schedule
	return []ui.Binding{
		p.env.Writes(keymap.ScheduleEdit, func() { p.editSchedule(schedule, schedule.Dir) }),
		p.env.Writes(keymap.ScheduleDelete, func() { p.askToDeleteSchedule(schedule) }),
		ui.On(keymap.ListOpen, func() { p.useFolder(schedule.Dir, nil) }).As("its backups"),
		ui.On(keymap.Back, func() { p.onSchedules = false }).Quietly(),
	}
}

func (p *Pane) addSchedule() {
	schedule := api.Schedule{Cron: "@daily"}
	if p.schedules.find(p.folder.path) < 0 {
		schedule.Dir = p.folder.path
	}
	p.editSchedule(schedule, "")
}

// The fields of a schedule's form.
const (
	dirField = iota
	cronField
	chainField
	keepField
	passphraseField
)

// editSchedule replaces the schedule of the folder stored, which is empty for a new one.
func (p *Pane) editSchedule(s api.Schedule, stored string) {
	title := "Edit the schedule"
	if stored == "" {
		title = "New schedule"
	}
	help := "It runs while a studio or server has this data folder open."
	if p.paths.remote {
		help = "It runs on the server."
	}
	dialog.Fill(p.env, dialog.Form{
		Title: title, Verb: "save", Help: help,
		Fields: []dialog.FormField{
			dirField: {Label: "Folder", Text: p.paths.show(s.Dir), Required: true, Suggest: p.paths.suggest(dialog.SuggestFolders),
				Help: p.paths.explain("The backups go there. A folder has one schedule.")},
			cronField: {Label: "When", Text: s.Cron, Required: true,
				Help: "@hourly, @daily, @weekly, @every 6h, or cron's five fields in local time: 30 2 * * 1-5 is at 02:30 on weekdays."},
			chainField: {Label: "Chain length", Text: dialog.CountText(s.FullEvery), Placeholder: dialog.CountText(defaultChainLength),
				Help: "A full backup and the incremental ones after it make a chain of this many. With 1, every backup is full."},
			keepField: {Label: "Keep", Text: dialog.CountText(s.Keep), Placeholder: "all",
				Help: "How many of the latest backups stay, with the older ones that they need. The rest of the folder's backups are deleted."},
			passphraseField: {Label: "Passphrase file", Text: p.paths.show(s.PassphraseFile), Placeholder: "none: not encrypted", Suggest: p.paths.suggest(dialog.SuggestPaths),
				Help: p.paths.explain("The file holds the passphrase, and is read at each run.")},
		},
		Accept: func(texts []string, reject dialog.Reject) {
			schedule, field, err := parseSchedule(p.paths, texts)
			if err == nil && schedule.Dir != stored && p.schedules.find(schedule.Dir) >= 0 {
				field, err = dirField, errors.New("that folder has a schedule already")
			}
			if err != nil {
				reject(field, err)
				return
			}
			schedule.Name, schedule.FullCron = s.Name, s.FullCron // set through RavenDB's routes
			p.saveSchedule(schedule, stored, reject)
		},
	})
}

// defaultChainLength is what zero means in [api.Schedule.FullEvery].
const defaultChainLength = 7

func parseSchedule(paths paths, texts []string) (s api.Schedule, faultyField int, err error) {
	s.Dir, s.Cron = paths.parse(texts[dirField]), strings.TrimSpace(texts[cronField])
	if file := strings.TrimSpace(texts[passphraseField]); file != "" {
		s.PassphraseFile = paths.parse(file)
	}
	if s.FullEvery, err = dialog.ParseCount(texts[chainField]); err != nil {
		return s, chainField, err
	}
	s.Keep, err = dialog.ParseCount(texts[keepField])
	return s, keepField, err
}

func (p *Pane) saveSchedule(schedule api.Schedule, stored string, reject dialog.Reject) {
	db := p.env.DB
	ui.Start(p.env, nil, ui.Work[struct{}]{
		Label: "Saving the schedule", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) (none struct{}, err error) {
			if err = db.PutSchedule(ctx, schedule); err == nil && stored != "" && stored != schedule.Dir {
				err = db.DeleteSchedule(ctx, stored)
			}
			return none, err
		},
		Done: func(struct{}) {
			p.env.CloseDialog()
			p.env.Notify("Saved the schedule")
			p.schedules.look(true)
		},
		Failed: func(_ struct{}, err error) {
			if errors.Is(err, api.ErrPassphrase) {
				reject(passphraseField, err)
			} else {
				reject(cronField, err)
			}
		},
	})
}

func (p *Pane) askToDeleteSchedule(schedule api.Schedule) {
	db := p.env.DB
	dialog.Ask(p.env, dialog.Question{
		Title: "Delete 1 schedule", Verb: "delete",
		Text: "Stop backing up into " + p.paths.show(schedule.Dir) + " (" + schedule.Cron + ")? The backups that are there stay.",
		Yes: func() {
			ui.Start(p.env, nil, ui.Work[struct{}]{
				Label: "Deleting the schedule", Hold: true,
				Do: func(ctx context.Context, _ api.ProgressFunc) (struct{}, error) {
					return struct{}{}, db.DeleteSchedule(ctx, schedule.Dir)
				},
				Done: func(struct{}) { p.env.Notify("Deleted the schedule"); p.schedules.look(true) },
			})
		},
	})
}
