package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// maxOptionsBytes bounds the one part of an import that is held in memory.
const maxOptionsBytes = 1 << 20

type smuggler struct{ running *operations }

func smugglerRoutes(running *operations) []route.Route {
	s := smuggler{running}
	return []route.Route{
		{Method: http.MethodPost, Path: "~/smuggler/export", Need: route.Read, Handle: s.export},
		{Method: http.MethodPost, Path: "~/smuggler/import", Need: route.Manage, Streamed: true, Handle: s.receive},
	}
}

func (s smuggler) export(c *route.Call) error {
	p := paramsOf(c)
	id, startEtag := p.number("operationId", 0), p.number("startEtag", 0)
	options, err := route.Decode[wire.SmugglerOptions](c)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	req := api.ExportRequest{Format: api.ExportDump, Collections: options.Collections}
	compression := strings.ToLower(cmp.Or(options.CompressionAlgorithm, "gzip"))
	switch req.Parts, err = chosenParts(options); {
	case err != nil:
		return err
	case startEtag > 0:
		return wire.Unsupported("exports from a startEtag: use an incremental backup")
	case slices.Contains(req.Parts, api.DumpDeletes):
		return wire.Unsupported("exporting tombstones")
	case compression != "gzip" && compression != "zstd":
		return api.Errorf(api.ErrInvalid, "CompressionAlgorithm must be Gzip or Zstd, not %q", options.CompressionAlgorithm)
	}
	c.Header().Set("Content-Type", "application/octet-stream")
	c.Header().Set("Content-Disposition", `attachment; filename="export.ravendbdump"`)
	return runNow(s.running, c, id, func(ctx context.Context, progress api.ProgressFunc) (wire.SmugglerResult, error) {
		var report api.ExportReport
		req.Progress = progress
		write := func(w io.Writer) (err error) {
			report, err = c.DB.Export(ctx, w, req)
			return err
		}
		if compression == "zstd" {
			err := repackAsZstd(c, write)
			return exportResult(report), err
		}
		err := write(c)
		return exportResult(report), err
	})
}

// repackAsZstd sends on what write gives it as gzip. After a failure the result is visibly cut off.
func repackAsZstd(out io.Writer, write func(io.Writer) error) error {
	packed, in := io.Pipe()
	written := make(chan error, 1)
	go func() {
		err := write(in)
		_ = in.CloseWithError(err)
		written <- err
	}()
	err := func() error {
		plain, err := gzip.NewReader(packed)
		if err != nil {
			return err
		}
		encoder, err := zstd.NewWriter(out, zstd.WithEncoderConcurrency(1))
		if err == nil {
			_, err = io.Copy(encoder, plain)
		}
		if err != nil {
			return err
		}
		return encoder.Close()
	}()
	_ = packed.CloseWithError(err)
	return cmp.Or(<-written, err)
}

func exportResult(report api.ExportReport) wire.SmugglerResult {
	result := wire.SmugglerResult{Messages: []string{}}
	result.Documents.ReadCount, result.Documents.Attachments.ReadCount = report.Documents, report.Attachments
	result.RevisionDocuments.ReadCount, result.Indexes.ReadCount, result.Identities.ReadCount = report.Revisions, report.Indexes, report.Identities
	for _, warning := range report.Warnings {
		result.Messages = append(result.Messages, warning.String())
	}
	return result
}

// receive takes RavenDB's form of options and a file, or a file alone as the body.
func (s smuggler) receive(c *route.Call) error {
	p := paramsOf(c)
	id := p.number("operationId", 0)
	if p.err != nil {
		return p.err
	}
	var result wire.SmugglerResult
	err := runNow(s.running, c, id, func(ctx context.Context, progress api.ProgressFunc) (wire.SmugglerResult, error) {
		err := withUpload(c.Request, func(options wire.SmugglerOptions, name string, file io.Reader) error {
			req, err := importRequest(ctx, c.DB, options)
			if req.Name, req.Progress = name, progress; err != nil {
				return err
			}
			report, err := c.DB.Import(ctx, file, req)
			result = importResult(report)
			return err
		})
		return result, err
	})
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, result)
}

func withUpload(r *http.Request, take func(options wire.SmugglerOptions, name string, file io.Reader) error) error {
	var options wire.SmugglerOptions
	parts, err := r.MultipartReader()
	if errors.Is(err, http.ErrNotMultipart) {
		return take(options, "", r.Body)
	}
	imported := false
	for err == nil {
		part, next := parts.NextRawPart()
		if err = next; err != nil {
			break
		}
		content, err := route.Decompress(part, part.Header.Get("Content-Encoding"))
		switch {
		case err != nil:
			return err
		case imported:
			err = api.Errorf(api.ErrInvalid, "the file was imported, but not the part %q after it: send importOptions first, and then one file", part.FormName())
		case part.FormName() == "importOptions":
			if err = json.NewDecoder(io.LimitReader(content, maxOptionsBytes)).Decode(&options); err != nil {
				err = api.Errorf(api.ErrInvalid, "importOptions cannot be read: %w", err)
			}
		case part.FileName() != "":
			imported, err = true, take(options, part.FileName(), content)
		}
		if _ = content.Close(); err != nil {
			return err
		}
	}
	if err != io.EOF { //nolint:errorlint // A wrapped EOF is a form that was cut off.
		return api.Errorf(api.ErrInvalid, "the form cannot be read: %w", err)
	} else if !imported {
		return api.Errorf(api.ErrInvalid, "the form has no part with a file name")
	}
	return nil
}

func importRequest(ctx context.Context, db api.Reviser, options wire.SmugglerOptions) (req api.ImportRequest, err error) {
	req.OnlyCollections = options.Collections
	if req.Parts, err = chosenParts(options); err != nil || !options.SkipRevisionCreation {
		return req, err
	}
	rules, err := db.RevisionRules(ctx)
	if len(rules) > 0 {
		err = wire.Unsupported("SkipRevisionCreation: configure revisions after the import")
	}
	return req, err
}

func importResult(report api.ImportReport) wire.SmugglerResult {
	result := exportResult(api.ExportReport{
		Documents: report.Documents, Attachments: report.Attachments, Revisions: report.Revisions, Indexes: report.Indexes, Identities: report.Identities,
	})
	result.Tombstones.ReadCount, result.Indexes.ErroredCount = report.Deleted, len(report.Faulty)
	for _, left := range report.LeftOut {
		result.Messages = append(result.Messages, fmt.Sprintf("left out %s: %d", left.Kind, left.Count))
	}
	for _, faulty := range report.Faulty {
		result.Messages = append(result.Messages, fmt.Sprintf("%s is faulty: %s", faulty.Name, faulty.Reason))
	}
	return result
}
