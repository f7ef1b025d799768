package backup

import (
	"cmp"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/etagset"
	"corvid/internal/files/selection"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/query"
)

// listingPage is how many documents one scan of a filtered or sorted listing gives.
const listingPage = 1 << 16

type documentFunc func(api.Document) error

func (x *exporter) isListing() bool { return selection.IsListing(x.req) }

func (x *exporter) isWholeDatabase() bool {
	return len(x.req.Collections) == 0 && len(x.req.IDs) == 0 && x.req.Query == nil
}

// eachDocument visits the chosen documents, each once.
func (x *exporter) eachDocument(visit documentFunc) error {
	switch {
	case x.req.Query != nil:
		return x.eachMatch(once(visit))
	case len(x.req.IDs) > 0:
		return x.eachByID(once(visit))
	case x.isListing():
		return x.eachListed(visit)
	case x.isWholeDatabase():
		return x.eachIn(api.AllDocuments, visit)
	}
	for _, collection := range x.req.Collections {
		if err := x.eachIn(collection, visit); err != nil {
			return err
		}
	}
	return nil
}

func (x *exporter) eachIn(collection string, visit documentFunc) error {
	parts, err := x.Snapshot.Scan(collection)
	for i := 0; err == nil && i < len(parts); i++ {
		var visitErr error
		err = parts[i](func(raw engine.Raw) bool {
			visitErr = x.visitRaw(raw, visit)
			return visitErr == nil
		})
		err = cmp.Or(err, visitErr)
	}
	return err
}

func (x *exporter) visitRaw(raw engine.Raw, visit documentFunc) error {
	doc, err := x.Snapshot.Document(raw)
	if err != nil {
		return err
	}
	return visit(doc)
}

func (x *exporter) visitID(id string, visit documentFunc) (found bool, err error) {
	raw, found, err := x.Snapshot.Load(id)
	if !found {
		return false, err
	}
	return true, x.visitRaw(raw, visit)
}

// eachByID passes over missing documents, which may have been deleted since they were chosen.
func (x *exporter) eachByID(visit documentFunc) error {
	var missing []string
	for _, id := range x.req.IDs {
		if found, err := x.visitID(id, visit); err != nil {
			return err
		} else if !found {
			missing = append(missing, id)
		}
	}
	if len(missing) > 0 {
		x.warn(selection.Missing(missing))
	}
	return nil
}

func (x *exporter) runQuery(each func(api.Row) error) error {
	result, err := query.Run(x.ctx, x.Queries, *x.req.Query, each)
	x.report.Stale, x.report.Warnings = result.Stale, append(x.report.Warnings, result.Warnings...)
	if len(result.Includes) > 0 {
		x.warn("left out " + termtext.Plural(len(result.Includes), "included document"))
	}
	return err
}

func (x *exporter) eachMatch(visit documentFunc) error {
	return x.runQuery(func(row api.Row) error {
		if !row.Whole {
			return selection.ErrNotWhole
		}
		// A row may be a loaded document, and not the one that it came from.
		_, err := x.visitID(jsondoc.Text(jsondoc.Get(row.JSON, "@metadata", "@id")), visit)
		return err
	})
}

func (x *exporter) eachListed(visit documentFunc) error {
	req := api.ListRequest{Collection: x.req.Collections[0], Filter: x.req.Filter, Sort: x.req.Sort, Limit: listingPage}
	for {
		page, err := query.List(x.ctx, borrowedBodies{x.Queries}, req)
		if err != nil {
			return err
		}
		if req.From == "" {
			x.total, x.report.Warnings = page.Total, page.Warnings
		}
		for _, entry := range page.Entries {
			if err := visit(entry.Document); err != nil {
				return err
			}
		}
		if len(page.Entries) < listingPage {
			return nil
		}
		req.From = page.Entries[listingPage-1].Cursor
	}
}

// borrowedBodies leaves bodies in the snapshot, so that a page's memory does not depend on them.
type borrowedBodies struct{ query.Source }

func (s borrowedBodies) Document(stored query.Doc) (api.Document, error) {
	doc, err := s.Source.Document(stored)
	doc.Body = stored.Body
	return doc, err
}

func once(visit documentFunc) documentFunc {
	seen := etagset.Set{}
	return func(doc api.Document) error {
		if !seen.Add(doc.Etag) {
			return nil
		}
		return visit(doc)
	}
}
