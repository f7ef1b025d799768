package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"corvid/api"
	"corvid/backup/internal/source"
	"corvid/internal/termtext"
)

// Import detects the format of r and stores what it holds, as one operation. Indexes and
// transformers are defined once all else is stored, and are no part of the operation.
//
// It stops at the first fault, having stored every whole entry before it; the error and the
// report both say how much that was. A file that is cut off or corrupt is an [api.ErrDamaged].
// Other bad input is an [api.ErrInvalid] with its line, and an [*api.RowError] if it could be skipped.
func Import(ctx context.Context, target Target, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	file, err := source.Open(cancellableReader{ctx, r}, req)
	if err != nil {
		return api.ImportReport{}, err
	}
	defer file.Close()

	if req.Preview > 0 {
		return preview(file, req)
	}

	db := target.DB
	description := "Import " + filepath.Base(cmp.Or(req.Name, file.Format()))
	w := newWriter(db, db.BeginOperation(api.OperationImport, description), req)
	batches := newPipeline()
	reader := &batcher{db: db, batches: batches, naming: newNaming(req, file.NamesCollections()), req: req}

	var readErr error
	go func() {
		defer close(batches.full)
		readErr = reader.read(ctx, file)
	}()
	var writeErr error
	for b := range batches.full {
		w.hold(b.blobs)
		if writeErr == nil {
			if writeErr = w.write(ctx, b); writeErr != nil {
				stop()
			}
		}
		batches.recycle(b)
	}

	// The writer is behind the reader, so its fault comes first in the file.
	err = cmp.Or(writeErr, readErr)
	err = errors.Join(err, w.finish(err == nil))
	if err != nil {
		target = Target{}
	}
	err = errors.Join(err, reader.definitions.define(ctx, target, &w.committed))
	report := w.report(file.Format())
	report.Notes = file.Notes()
	if err != nil {
		return report, fmt.Errorf("%w; %s", err, progressInWords(report))
	}
	return report, nil
}

func progressInWords(report api.ImportReport) string {
	switch {
	case report.Documents == 0 && report.Operation == 0:
		return "nothing was imported"
	case report.Documents == 1:
		return "1 document was imported before that"
	default:
		return termtext.Count(report.Documents) + " documents were imported before that"
	}
}

type cancellableReader struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellableReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}
