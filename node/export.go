package node

import (
	"context"
	"io"

	"corvid/api"
	"corvid/backup"
)

func (d *database) Export(ctx context.Context, w io.Writer, req api.ExportRequest) (api.ExportReport, error) {
	var selection api.QueryRequest
	if req.Query != nil {
		selection = *req.Query
	}
	return read(ctx, d, selection, func(s *reading) (api.ExportReport, error) {
		indexes, err := d.Indexes(ctx)
		if err != nil {
			return api.ExportReport{}, err
		}
		return backup.Export(ctx, backup.ExportSource{Snapshot: s.snapshot, Queries: s, Indexes: indexes}, w, req)
	})
}
