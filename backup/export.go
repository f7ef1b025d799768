package backup

import (
	"context"
	"io"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/files/selection"
	"corvid/query"
)

// ExportSource is the moment that an export shows.
type ExportSource struct {
	Snapshot *engine.Snapshot
	// Queries reads the same snapshot.
	Queries query.Source
	// Indexes tells what the stored definitions compiled to.
	Indexes []api.IndexStats
}

// progressStep is the number of documents between two reports of progress.
const progressStep = 1024

// exporter is one run of [Export].
type exporter struct {
	ExportSource
	ctx    context.Context
	req    api.ExportRequest
	report api.ExportReport
	// total is the number of documents to come, and zero while it is unknown.
	total int
}

// Export writes what req chooses to w. After an error, what was written is no complete file.
func Export(ctx context.Context, from ExportSource, w io.Writer, req api.ExportRequest) (api.ExportReport, error) {
	x := &exporter{ExportSource: from, ctx: ctx, req: req}
	var err error
	if x.req.Collections, x.total, err = selection.Check(req, from.Snapshot.Collections()); err != nil {
		return api.ExportReport{}, err
	}
	err = x.write(cancellableWriter{ctx, w})
	if err == nil {
		req.Progress.Report(x.report.Documents, x.report.Documents)
	}
	return x.report, err
}

func (x *exporter) write(w io.Writer) error {
	if x.req.Format == api.ExportDump {
		return x.writeDump(w)
	}
	return selection.WriteRows(w, x.req.Format, x.eachRow)
}

func (x *exporter) eachRow(write func([]byte) error) error {
	if x.req.Query != nil {
		return x.runQuery(func(row api.Row) error { return x.count(write(row.JSON)) })
	}
	var line []byte
	return x.eachDocument(func(doc api.Document) error {
		line = doc.AppendJSON(line[:0])
		return x.count(write(line))
	})
}

// count takes the outcome of writing a document or a row, and says whether to go on.
func (x *exporter) count(err error) error {
	if err != nil {
		return err
	}
	if x.report.Documents++; x.report.Documents%progressStep == 0 {
		x.req.Progress.Report(x.report.Documents, x.total)
	}
	return x.ctx.Err()
}

func (x *exporter) warn(message string) {
	x.report.Warnings = append(x.report.Warnings, api.Warning{Message: message})
}

// cancellableWriter stops the work that counts no documents: attachments, and a CSV's second pass.
type cancellableWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellableWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
