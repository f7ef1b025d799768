package backups

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/dialog"
	"corvid/tui/internal/ui"
)

// attempt is work that may need a passphrase, which lives only as long as the work does.
type attempt func(passphrase string)

func (p *Pane) askForPassphrase(verb string, problem error, try attempt) {
	dialog.Fill(p.env, dialog.Form{
		Title: "Encrypted backups", Verb: verb, Problem: problem,
		Fields: []dialog.FormField{{Label: "Passphrase", Secret: true, Required: true, Help: "It is used this once, and not kept."}},
		Accept: func(texts []string, _ dialog.Reject) { p.env.CloseDialog(); try(texts[0]) },
	})
}

// retryLocked asks for a passphrase if that is what an attempt failed for, and reports whether it did.
func (p *Pane) retryLocked(err error, tried, verb string, try attempt) bool {
	if !errors.Is(err, api.ErrPassphrase) {
		return false
	}
	if tried == "" {
		err = nil
	}
	p.env.Interject("The backups need a passphrase", func() { p.askForPassphrase(verb, err, try) })
	return true
}

func (p *Pane) backUp() {
	try := p.backingUp(false)
	switch list := p.folder.list; {
	case len(list) == 0:
		p.askToStartChain()
	case list[0].Encrypted:
		p.askForPassphrase("back up", nil, try)
	default:
		try("")
	}
}

func (p *Pane) askToStartChain() {
	const help = "With a passphrase the chain is encrypted. It is not kept, and nothing can be restored without it."
	dialog.Fill(p.env, dialog.Form{
		Title: "Full backup", Verb: "back up",
		Help: fmt.Sprintf("Back up all of %s into %s, as the start of a new chain.", p.env.DB.Name(), p.paths.show(p.folder.path)),
		Fields: []dialog.FormField{
			{Label: "Passphrase", Placeholder: "none: not encrypted", Secret: true, Help: help},
			{Label: "Once more", Secret: true, Help: help},
		},
		Accept: func(texts []string, reject dialog.Reject) {
			switch {
			case texts[0] == texts[1]:
				p.env.CloseDialog()
				p.backingUp(true)(texts[0])
			case texts[1] == "":
				reject(1, nil)
			default:
				reject(1, errors.New("the two passphrases differ"))
			}
		},
	})
}

func (p *Pane) backingUp(full bool) attempt {
	db, dir := p.env.DB, p.folder.path
	return func(passphrase string) {
		ui.Start(p.env, &p.working, ui.Work[api.Backup]{
			Label: "Backing up",
			Do: func(ctx context.Context, progress api.ProgressFunc) (api.Backup, error) {
				return db.Backup(ctx, api.BackupRequest{Dir: dir, Full: full, Passphrase: passphrase, Progress: progress})
			},
			Done: func(made api.Backup) {
				p.env.Notify("Backed up " + describeContent(made) + ", " + termtext.Bytes(made.SizeBytes))
				p.folder.read(false, func() { p.folder.seek(func(b api.Backup) bool { return b.File == made.File }) })
			},
			Failed: func(_ api.Backup, err error) {
				if !p.retryLocked(err, passphrase, "back up", p.backingUp(full)) {
					p.env.Report(err)
				}
			},
		})
	}
}

// verify asks for the passphrase beforehand: beside a damaged file, a locked one would only count as another problem.
func (p *Pane) verify() {
	if try := p.verifying(p.folder.path); slices.ContainsFunc(p.folder.list, encrypted) {
		p.askForPassphrase("verify", nil, try)
	} else {
		try("")
	}
}

func (p *Pane) verifying(dir string) attempt {
	backend := p.env.Backend
	show := func(list []api.Backup) {
		if dir == p.folder.path {
			p.folder.show(list)
		}
	}
	return func(passphrase string) {
		ui.Start(p.env, &p.working, ui.Work[[]api.Backup]{
			Label: "Verifying",
			Do: func(ctx context.Context, progress api.ProgressFunc) ([]api.Backup, error) {
				return backend.VerifyBackups(ctx, api.VerifyRequest{Dir: dir, Passphrase: passphrase, Progress: progress})
			},
			Done: func(list []api.Backup) {
				show(list)
				p.env.Notify("Verified " + termtext.Plural(len(list), "backup"))
			},
			Failed: func(list []api.Backup, err error) {
				if p.retryLocked(err, passphrase, "verify", p.verifying(dir)) {
					return
				}
				// The oldest problem is the cause of those after it.
				if first := slices.IndexFunc(list, damaged); first >= 0 && errors.Is(err, api.ErrDamaged) {
					file := list[first].File
					show(list)
					p.folder.seek(func(b api.Backup) bool { return b.File == file })
				}
				p.env.Report(err)
			},
		})
	}
}
