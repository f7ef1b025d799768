package client

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"

	"corvid/api"
	"corvid/internal/durable"
)

// ExportFile writes the file whole or not at all. Without a format in the request it goes by the extension.
func (s *Store) ExportFile(ctx context.Context, path string, req api.ExportRequest) (report api.ExportReport, err error) {
	named, _ := api.ExportFormatOf(path)
	if req.Format = cmp.Or(req.Format, named); req.Format == "" {
		return report, api.Errorf(api.ErrInvalid, "%q does not tell the format: end it in .ravendbdump, .json, .jsonl or .csv", path)
	}
	err = durable.Write(path, func(file io.Writer) (err error) {
		report, err = s.db.Export(ctx, file, req)
		return err
	})
	return report, err
}

// ImportFile stores what a file holds, in any format that the database can tell.
func (s *Store) ImportFile(ctx context.Context, path string, req api.ImportRequest) (api.ImportReport, error) {
	file, err := os.Open(path)
	if err != nil {
		return api.ImportReport{}, err
	}
	defer io.Closer(file).Close()
	req.Name = cmp.Or(req.Name, filepath.Base(path))
	return s.db.Import(ctx, file, req)
}
