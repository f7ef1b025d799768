package node

import (
	"context"
	"errors"
	"strings"

	"corvid/api"
)

func (d *database) Check(ctx context.Context, req api.CheckRequest) (report api.CheckReport, err error) {
	space, err := d.CheckFile(ctx)
	if errors.Is(err, api.ErrDamaged) {
		// Indexes cannot be judged by damaged documents.
		return api.CheckReport{Problems: []string{err.Error()}}, err
	} else if err != nil {
		return report, err
	}
	stats, err := d.DB.Stats(ctx)
	if err != nil {
		return report, err
	}
	report = api.CheckReport{
		Documents: stats.Documents, Revisions: stats.Revisions, Attachments: stats.Attachments, SizeBytes: space.Size, FreeBytes: space.Free,
	}
	done := stats.Documents
	req.Progress.Report(done, 0)
	err = d.indexes.Check(ctx, &report, func() {
		if done++; done%4096 == 0 {
			req.Progress.Report(done, 0)
		}
	})
	if err == nil && len(report.Problems) > 0 {
		err = api.Errorf(api.ErrDamaged, "%s", strings.Join(report.Problems, "\n"))
	}
	return report, err
}
