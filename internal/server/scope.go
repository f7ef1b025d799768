package server

import (
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/access"
)

// backendFor narrows the backend to what a caller may see. It backs up the check of routes: a
// handler that reaches for more than its route declared gets nothing.
func (s *Server) backendFor(who caller) api.Backend {
	backend := s.options.Backend
	if who.owner {
		return backend
	} else if who.Role != access.ReadWrite && who.Role != access.Admin {
		backend = api.ReadOnly(backend)
	}
	return scopedBackend{Backend: backend, grant: who.Grant, root: backupRoot(s.options.BackupDir)}
}

type scopedBackend struct {
	api.Backend
	grant access.Grant
	root  backupRoot
}

func (b scopedBackend) Databases(ctx context.Context) ([]string, error) {
	names, err := b.Backend.Databases(ctx)
	return slices.DeleteFunc(names, func(name string) bool { return !b.grant.Allows(access.ReadOnly, name) }), err
}

func (b scopedBackend) Database(ctx context.Context, name string) (api.Database, error) {
	if !b.grant.Allows(access.ReadOnly, name) {
		return nil, api.Errorf(api.ErrDenied, "%q may not use database %q", b.grant.Name, name)
	}
	db, err := b.Backend.Database(ctx, name)
	if err != nil {
		return nil, err
	}
	return scopedDatabase{Database: db, root: b.root}, nil
}

func (b scopedBackend) Backups(ctx context.Context, dir string) ([]api.Backup, error) {
	if err := b.root.confine(&dir); err != nil {
		return nil, err
	}
	return b.Backend.Backups(ctx, dir)
}

func (b scopedBackend) VerifyBackups(ctx context.Context, req api.VerifyRequest) ([]api.Backup, error) {
	if err := b.root.confine(&req.Dir); err != nil {
		return nil, err
	}
	return b.Backend.VerifyBackups(ctx, req)
}

func (b scopedBackend) Restore(ctx context.Context, req api.RestoreRequest) (api.RestoreResult, error) {
	if err := b.root.confine(&req.Dir); err != nil {
		return api.RestoreResult{}, err
	}
	return b.Backend.Restore(ctx, req)
}

type scopedDatabase struct {
	api.Database
	root backupRoot
}

func (d scopedDatabase) Backup(ctx context.Context, req api.BackupRequest) (api.Backup, error) {
	if err := d.root.confine(&req.Dir); err != nil {
		return api.Backup{}, err
	}
	return d.Database.Backup(ctx, req)
}

func (d scopedDatabase) PutSchedule(ctx context.Context, schedule api.Schedule) error {
	if err := d.root.confine(&schedule.Dir); err != nil {
		return err
	}
	if schedule.PassphraseFile != "" {
		if err := d.root.confine(&schedule.PassphraseFile); err != nil {
			return err
		}
	}
	return d.Database.PutSchedule(ctx, schedule)
}

func (d scopedDatabase) DeleteSchedule(ctx context.Context, dir string) error {
	// This touches no folder, so a schedule that the owner set elsewhere goes by its full path.
	_ = d.root.confine(&dir)
	return d.Database.DeleteSchedule(ctx, dir)
}
