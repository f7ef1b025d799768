package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"corvid/api"
	"corvid/internal/files/intake"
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
	file, err := intake.Open(ctx, r, req)
	if err != nil {
		return api.ImportReport{}, err
	}
	defer file.Close()

	if req.Preview > 0 {
		return intake.Preview(file, req)
	}

	db := target.DB
	description := "Import " + filepath.Base(cmp.Or(req.Name, file.Format()))
	w := newWriter(db, db.BeginOperation(api.OperationImport, description), req)
	batches := newPipeline()
	reader := &batcher{db: db, batches: batches, naming: intake.NewNaming(req, file.NamesCollections()), req: req}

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
		return report, fmt.Errorf("%w; %s", err, intake.ProgressInWords(report))
	}
	return report, nil
}
