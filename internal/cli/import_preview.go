package cli

import (
	"bytes"
	"context"
	"io"

	"corvid/api"
	"corvid/backup"
	"corvid/internal/jsondoc"
)

// previewImport opens no database, so it creates none and works beside a running studio.
func (a *app) previewImport(ctx context.Context, paths []string, req api.ImportRequest) error {
	read := func(ctx context.Context, r io.Reader, req api.ImportRequest) (api.ImportReport, error) {
		return backup.Import(ctx, backup.Target{}, r, req)
	}
	var samples []api.Document
	for _, path := range paths {
		report, err := a.importFile(ctx, read, path, req)
		if report.Format != "" {
			text := newSheet(a.width, inputName(path)+": "+report.Format+"; a preview, which stores nothing")
			addRemarks(text, report)
			a.note(text.String())
		}
		if err != nil {
			return importFailure(path, report, err)
		}
		samples = append(samples, report.Samples...)
	}
	return a.output().List(func(emit func([]byte) error) error {
		for _, sample := range samples {
			if err := emit(sampleJSON(sample)); err != nil {
				return err
			}
		}
		return nil
	})
}

// sampleJSON leaves out the change vector and time, which only storing gives.
func sampleJSON(sample api.Document) []byte {
	open := bytes.TrimSuffix(sample.EditableJSON(), []byte("}}"))
	return append(jsondoc.AppendString(append(open, `,"@id":`...), sample.ID), "}}"...)
}
