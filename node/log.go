package node

import (
	"context"
	"io"
	"log/slog"
	"time"

	"corvid/api"
	"corvid/backup"
	"corvid/internal/recentlog"
)

func (n *Node) Log(ctx context.Context, after uint64) ([]api.LogLine, error) {
	return n.recent.After(ctx, after)
}

// LogTo copies the node's log to a handler, from its first line on. The logger that it returns writes to both.
func (n *Node) LogTo(handler slog.Handler) *slog.Logger {
	n.recent.CopyTo(handler)
	return n.log
}

func (d *database) Import(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	began := time.Now()
	report, err := backup.Import(ctx, d.target(), r, req)
	if req.Preview <= 0 {
		recentlog.Outcome(d.log, "import", began, err, "file", req.Name, "documents", report.Documents, "skipped", report.BadRowCount)
	}
	return report, err
}

// Patch does not log the patch of one document, which is as ordinary as a put.
func (d *database) Patch(ctx context.Context, req api.PatchRequest) (api.PatchResult, error) {
	began := time.Now()
	result, err := d.Host.Patch(ctx, req)
	if !req.DryRun && req.ID == "" {
		d.logPatch("patch", began, result, err)
	}
	return result, err
}

func (d *database) ResumePatch(ctx context.Context, req api.ResumeRequest) (api.PatchResult, error) {
	began := time.Now()
	result, err := d.Host.ResumePatch(ctx, req)
	d.logPatch("resumed patch", began, result, err)
	return result, err
}

func (d *database) logPatch(work string, began time.Time, result api.PatchResult, err error) {
	recentlog.Outcome(d.log, work, began, err, "matched", result.Matched, "changed", result.Changed, "failed", result.Failed)
}

func (d *database) Migrate(ctx context.Context, req api.MigrateRequest) ([]api.Migration, error) {
	began := time.Now()
	migrations, err := d.Host.Migrate(ctx, req)
	if !req.DryRun {
		changed := 0
		for _, migration := range migrations {
			changed += migration.Result.Changed
		}
		recentlog.Outcome(d.log, "migration", began, err, "files", len(req.Files), "changed", changed)
	}
	return migrations, err
}

func (d *database) Undo(ctx context.Context, req api.UndoRequest) (api.UndoResult, error) {
	began := time.Now()
	result, err := d.DB.Undo(ctx, req)
	if !req.DryRun {
		recentlog.Outcome(d.log, "undo", began, err, "restored", result.Restored, "removed", result.Removed, "skipped", result.SkippedCount)
	}
	return result, err
}
