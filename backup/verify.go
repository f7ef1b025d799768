package backup

import (
	"cmp"
	"context"
	"errors"
	"io"

	"corvid/api"
	"corvid/backup/internal/archive"
	"corvid/engine"
)

// Verify is [api.Restorer.VerifyBackups].
func Verify(ctx context.Context, req api.VerifyRequest) ([]api.Backup, error) {
	links, err := survey(req.Dir)
	if err != nil {
		return nil, err
	}
	if len(links) == 0 {
		return nil, api.Errorf(api.ErrNotFound, "%s holds no backups of Corvid's", req.Dir)
	}
	counted := newCounter(req.Progress, links)
	var faults []error
	onlyLocked := true
	for _, l := range links {
		if l.problem == nil {
			l.problem = l.read(ctx, req.Passphrase, func(content io.Reader) error {
				changes, err := engine.InspectDump(ctx, content, counted)
				if err == nil && changes != l.Changes {
					return api.Errorf(api.ErrDamaged, "it holds %d documents and deletes, not the %d that were written", changes, l.Changes)
				}
				return err
			})
		}
		locked := errors.Is(l.problem, api.ErrPassphrase)
		// With a passphrase it goes on, since a later chain may have another than this one.
		if ctx.Err() != nil || locked && req.Passphrase == "" && len(faults) == 0 {
			return nil, cmp.Or(ctx.Err(), l.fault())
		}
		if l.problem != nil {
			faults, onlyLocked = append(faults, l.fault()), onlyLocked && locked
		}
	}
	switch {
	case len(faults) == len(links) && onlyLocked:
		return nil, faults[0]
	case onlyLocked:
		return describeAll(links), errors.Join(faults...)
	}
	return describeAll(links), api.Errorf(api.ErrDamaged, "%s", errors.Join(faults...).Error())
}

// read checks the content's checksum first, so that damage is never taken for a wrong passphrase.
func (l *link) read(ctx context.Context, passphrase string, read func(io.Reader) error) error {
	if err := archive.CheckSum(l.path, l.Manifest, ctx.Err); err != nil {
		return err
	}
	return archive.Read(l.path, l.Manifest, passphrase, read)
}

// newCounter reports progress through the documents and deletes of some backups.
func newCounter(progress api.ProgressFunc, links []*link) func() {
	done, total := 0, 0
	for _, l := range links {
		total += l.Changes
	}
	return func() {
		if done++; done%4096 == 0 {
			progress.Report(done, total)
		}
	}
}
