package raven

import (
	"context"
	"io"
	"slices"

	"corvid/api"
	"corvid/internal/files/dump"
	"corvid/internal/files/selection"
	"corvid/internal/termtext"
)

// progressStep is the number of documents between two reports of progress.
const progressStep = 1024

type exporter struct {
	db     *database
	req    api.ExportRequest
	report api.ExportReport
	// total is the number of documents to come, and zero while it is unknown.
	total int
}

// Export shows each collection as of one moment, but not all as of the same.
func (d *database) Export(ctx context.Context, w io.Writer, req api.ExportRequest) (api.ExportReport, error) {
	x := &exporter{db: d, req: req}
	existing, err := d.Collections(ctx)
	if err == nil {
		x.req.Collections, x.total, err = selection.Check(req, existing)
	}
	switch {
	case err != nil:
	case req.Filter.Contains != "":
		err = lacking(api.FeatureTextFilter)
	case req.Format != api.ExportDump:
		err = selection.WriteRows(w, req.Format, func(write func([]byte) error) error {
			return x.eachRow(ctx, func(row api.Row) error { return x.count(write(row.JSON)) })
		})
	case req.Query == nil && len(req.IDs) == 0 && !selection.IsListing(req):
		err = x.smuggle(ctx, w)
	default:
		err = x.writeDump(ctx, w)
	}
	if err == nil {
		req.Progress.Report(x.report.Documents, x.report.Documents)
	}
	return x.report, err
}

func (x *exporter) count(err error) error {
	if err == nil {
		if x.report.Documents++; x.report.Documents%progressStep == 0 {
			x.req.Progress.Report(x.report.Documents, x.total)
		}
	}
	return err
}

func (x *exporter) warn(message string) {
	x.report.Warnings = append(x.report.Warnings, api.Warning{Message: message})
}

func (x *exporter) eachRow(ctx context.Context, each func(api.Row) error) error {
	switch {
	case x.req.Query != nil:
		result, err := x.db.Query(ctx, *x.req.Query, each)
		if x.report.Stale, x.report.Warnings = result.Stale, result.Warnings; len(result.Includes) > 0 {
			x.warn("left out " + termtext.Plural(len(result.Includes), "included document"))
		}
		return err
	case len(x.req.IDs) > 0:
		return x.eachByID(ctx, each)
	case len(x.req.Collections) == 0:
		x.req.Collections = []string{api.AllDocuments}
	}
	for _, collection := range x.req.Collections {
		l, err := x.db.listing(ctx, api.ListRequest{Collection: collection, Filter: x.req.Filter, Sort: x.req.Sort})
		if err != nil {
			return err
		}
		if l.statement.wait > 0 {
			x.total = 0
		}
		listed := &execution{db: x.db, Translation: l.Translation, statement: l.statement}
		if err := listed.rows(ctx, 0, each); err != nil {
			return err
		}
		x.report.Stale, x.report.Warnings = listed.result.Stale, listed.result.Warnings
	}
	return nil
}

func (x *exporter) eachByID(ctx context.Context, each func(api.Row) error) error {
	var missing []string
	seen := map[string]bool{}
	for ids := range slices.Chunk(x.req.IDs, progressStep) {
		docs, err := x.db.GetMany(ctx, ids)
		for i := 0; err == nil && i < len(docs); i++ {
			if doc := docs[i]; doc == nil {
				missing = append(missing, ids[i])
			} else if !seen[doc.ID] {
				seen[doc.ID], doc.HasRevisions = true, false
				err = each(api.Row{ID: doc.ID, JSON: doc.JSON(), Whole: true})
			}
		}
		if err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		x.warn(selection.Missing(missing))
	}
	return nil
}

// writeDump is for the choices that RavenDB's own export does not have. It carries no revisions.
func (x *exporter) writeDump(ctx context.Context, w io.Writer) error {
	var doc api.Document
	file := dump.NewWriter(w, func(out io.Writer, listed api.Attachment) error {
		now, content, err := x.db.openAttachment(ctx, doc, listed.Name, false)
		if err != nil {
			return err
		}
		defer content.Close()
		if now != listed {
			return api.Errorf(api.ErrConcurrency, "attachment %q of %q changed during the export", listed.Name, doc.ID)
		}
		_, err = io.Copy(out, content)
		return err
	})
	file.Begin(dump.Documents)
	seen := map[string]bool{}
	err := x.eachRow(ctx, func(row api.Row) (err error) {
		if !row.Whole {
			return selection.ErrNotWhole
		} else if doc, err = documentOf(row.JSON); err != nil || seen[doc.ID] {
			return err
		} else if !x.req.Parts.Has(api.DumpAttachments) {
			doc.Attachments = nil
		}
		seen[doc.ID], x.report.Attachments = true, x.report.Attachments+len(doc.Attachments)
		return x.count(file.Document(doc))
	})
	if err != nil {
		return err
	}
	x.warn("from RavenDB, a dump of chosen documents has no revisions, counters or time series; one of whole collections does")
	return file.Close()
}
