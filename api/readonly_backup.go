package api

import "context"

func (b readOnlyBackend) Backups(ctx context.Context, dir string) ([]Backup, error) {
	return b.inner.Backups(ctx, dir)
}

func (b readOnlyBackend) VerifyBackups(ctx context.Context, req VerifyRequest) ([]Backup, error) {
	return b.inner.VerifyBackups(ctx, req)
}

func (readOnlyBackend) Restore(context.Context, RestoreRequest) (RestoreResult, error) {
	return RestoreResult{}, errReadOnlyMode
}

// Backup changes nothing in the database.
func (d readOnlyDatabase) Backup(ctx context.Context, req BackupRequest) (Backup, error) {
	return d.inner.Backup(ctx, req)
}

func (d readOnlyDatabase) Schedules(ctx context.Context) ([]ScheduleState, error) {
	return d.inner.Schedules(ctx)
}

func (readOnlyDatabase) PutSchedule(context.Context, Schedule) error  { return errReadOnlyMode }
func (readOnlyDatabase) DeleteSchedule(context.Context, string) error { return errReadOnlyMode }
