package native

import (
	"context"
	"io"

	"corvid/api"
	"corvid/internal/rpc"
)

func (d database) Import(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	return stream(ctx, d.at, tryIf(req.Preview > 0, rpc.TryImport, rpc.Import), req, streams[rpc.None]{upload: r, progress: req.Progress})
}

func (d database) Export(ctx context.Context, w io.Writer, req api.ExportRequest) (api.ExportReport, error) {
	return stream(ctx, d.at, rpc.Export, req, streams[rpc.None]{download: w, progress: req.Progress})
}

func (d database) Backup(ctx context.Context, req api.BackupRequest) (api.Backup, error) {
	req.Dir = d.backend.onServer(req.Dir)
	return follow(ctx, d.at, rpc.Backup, req, req.Progress)
}

func (d database) Schedules(ctx context.Context) ([]api.ScheduleState, error) {
	return call(ctx, d.at, rpc.Schedules, rpc.None{})
}

func (d database) PutSchedule(ctx context.Context, schedule api.Schedule) error {
	schedule.Dir, schedule.PassphraseFile = d.backend.onServer(schedule.Dir), d.backend.onServer(schedule.PassphraseFile)
	return do(ctx, d.at, rpc.PutSchedule, schedule)
}

func (d database) DeleteSchedule(ctx context.Context, dir string) error {
	return do(ctx, d.at, rpc.DeleteSchedule, d.backend.onServer(dir))
}
