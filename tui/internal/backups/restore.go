package backups

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/transfer"
	"corvid/tui/internal/ui"
)

// withNameField offers a name that no database has.
func (p *Pane) withNameField(then func(dialog.FormField)) {
	backend, stem := p.env.Backend, p.env.DB.Name()+"-restored"
	ui.Start(p.env, nil, ui.Work[[]string]{
		Label: "Listing the databases", Hold: true,
		Do: func(ctx context.Context, _ api.ProgressFunc) ([]string, error) { return backend.Databases(ctx) },
		Done: func(taken []string) {
			name := stem
			for n := 2; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }); n++ {
				name = fmt.Sprint(stem, "-", n)
			}
			then(dialog.FormField{Label: "New database", Text: name, Required: true, Help: "A restore never changes a database that exists."})
		},
	})
}

func (p *Pane) askToRestore(backup api.Backup) {
	request := api.RestoreRequest{Dir: p.folder.path, Until: backup.Time}
	p.withNameField(func(name dialog.FormField) {
		dialog.Fill(p.env, dialog.Form{
			Title: "Restore", Verb: "restore", Fields: []dialog.FormField{name},
			Help: fmt.Sprintf("Restore %s as it was at %s, with %s.", backup.Database, moment(backup.Time), termtext.Plural(backup.Documents, "document")),
			Accept: func(texts []string, reject dialog.Reject) {
				request.Database = strings.TrimSpace(texts[0])
				p.env.CloseDialog()
				p.restoring(request, func(err error) { reject(0, err) })("")
			},
		})
	})
}

func (p *Pane) askToRestoreFolder() {
	const folderField, nameField, untilField = 0, 1, 2
	var offered string
	if errors.Is(p.folder.problem, api.ErrUnavailable) {
		offered = p.paths.show(p.folder.path) // RavenDB's backups are restored, but not listed
	}
	p.withNameField(func(name dialog.FormField) {
		dialog.Fill(p.env, dialog.Form{
			Title: "Restore a folder", Verb: "restore",
			Fields: []dialog.FormField{
				folderField: {Label: "Folder", Text: offered, Required: true, Suggest: p.paths.suggest(dialog.SuggestFolders),
					Help: p.paths.explain("A folder of Corvid's backups, or of RavenDB's own full and incremental ones. It is only read.")},
				nameField:  name,
				untilField: {Label: "Until", Placeholder: "the latest backup", Help: "Stop at the last backup taken by then, in local time: " + untilExample + "."},
			},
			Accept: func(texts []string, reject dialog.Reject) {
				until, err := parseUntil(strings.TrimSpace(texts[untilField]))
				if err != nil {
					reject(untilField, err)
					return
				}
				p.env.CloseDialog()
				request := api.RestoreRequest{Dir: p.paths.parse(texts[folderField]), Database: strings.TrimSpace(texts[nameField]), Until: until}
				p.restoring(request, func(err error) {
					if errors.Is(err, api.ErrExists) {
						reject(nameField, err)
					} else {
						reject(folderField, err)
					}
				})("")
			},
		})
	})
}

const untilExample = "2025-03-31 or 2025-03-31 14:30"

// parseUntil gives the end of the day, minute or second that a text names, and zero for no text.
func parseUntil(text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, err := time.ParseInLocation(time.DateOnly, text, time.Local); err == nil {
		return day.AddDate(0, 0, 1).Add(-1), nil
	}
	for layout, length := range map[string]time.Duration{"2006-01-02 15:04": time.Minute, time.DateTime: time.Second} {
		if start, err := time.ParseInLocation(layout, text, time.Local); err == nil {
			return start.Add(length - 1), nil
		}
	}
	return time.Time{}, errors.New("write the time as " + untilExample)
}

// restoring brings the form back with reject, so that nothing has to be typed again.
func (p *Pane) restoring(request api.RestoreRequest, reject func(error)) attempt {
	backend := p.env.Backend
	return func(passphrase string) {
		ui.Start(p.env, &p.working, ui.Work[api.RestoreResult]{
			Label: "Restoring " + request.Database,
			Do: func(ctx context.Context, progress api.ProgressFunc) (api.RestoreResult, error) {
				unlocked := request
				unlocked.Passphrase, unlocked.Progress = passphrase, progress
				return backend.Restore(ctx, unlocked)
			},
			Done: func(result api.RestoreResult) {
				p.env.Interject("The restore is done", func() { p.offerToOpen(request.Database, result) })
			},
			Failed: func(_ api.RestoreResult, err error) {
				if errors.Is(err, context.Canceled) {
					p.env.Report(err)
				} else if !p.retryLocked(err, passphrase, "restore", p.restoring(request, reject)) {
					p.env.Interject("The restore failed", func() { reject(err) })
				}
			},
		})
	}
}

func (p *Pane) offerToOpen(name string, result api.RestoreResult) {
	var warnings []string
	if leftOut := transfer.DescribeLeftOut(result.LeftOut); leftOut != "" {
		warnings = append(warnings, "Left out: "+leftOut)
	}
	if faulty := transfer.DescribeFaulty(result.Faulty); faulty != "" {
		warnings = append(warnings, "Faulty: "+faulty)
	}
	content := termtext.Plural(result.Documents, "document")
	if !result.Time.IsZero() {
		content += " as of " + moment(result.Time)
	}
	dialog.Ask(p.env, dialog.Question{
		Title: "Restored " + name, Verb: "open", Decline: "stay here", Warning: strings.Join(warnings, "\n"),
		Text: fmt.Sprintf("It has %s, from %s.\nOpen it now? The key %s switches between databases.",
			content, termtext.Plural(len(result.Files), "file"), p.env.Key(keymap.Databases)),
		Yes: func() { p.env.OpenDatabase(name) },
	})
}
