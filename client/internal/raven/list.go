package raven

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query"
)

// listing pages by position, which is all that RavenDB can. A cursor's position is looked up anew for
// each page, so that writes meanwhile make no row come twice or not at all.
type listing struct {
	db *database
	query.Translation
	statement statement
}

func (d *database) listing(ctx context.Context, req api.ListRequest) (listing, error) {
	if req.Filter.Contains != "" {
		return listing{}, lacking(api.FeatureTextFilter)
	}
	server := d.advisor(ctx)
	t, err := query.TranslateListing(ctx, server, req)
	return listing{d, t, statementOf(t, 0)}, cmp.Or(server.err, err)
}

func (d *database) List(ctx context.Context, req api.ListRequest) (page api.Page, err error) {
	l, err := d.listing(ctx, req)
	if err != nil {
		return page, err
	}
	total, summary, err := d.count(ctx, l.Translation, l.statement)
	if err != nil {
		return page, err
	} else if summary.IsStale {
		l.statement.wait, page.Warnings = 0, []api.Warning{stillBuilding(summary)}
	}
	start, end, limit := 0, total, min(cmp.Or(max(req.Limit, 0), math.MaxInt32), math.MaxInt32)
	if req.From != "" {
		at, there, err := l.find(ctx, req.From, total)
		if err != nil {
			return page, err
		} else if there && req.Inclusive == req.Backward {
			at++
		}
		if at = min(at, total); req.Backward {
			end = at
		} else {
			start = at
		}
	}
	if req.Backward {
		start = max(end-limit, 0)
	}
	docs, err := l.read(ctx, start, min(end-start, limit), false)
	page.Offset, page.Total = start, max(total, start+len(docs))
	for i, doc := range docs {
		entry := api.Entry{Document: doc, Cursor: l.cursor(doc, start+i), Size: len(doc.Body)}
		if req.MaxBodyBytes > 0 {
			entry.Body, entry.Abridged = jsondoc.Abridge(doc.Body, req.MaxBodyBytes)
		}
		page.Entries = append(page.Entries, entry)
	}
	return page, err
}

func (l listing) read(ctx context.Context, skip, take int, metadataOnly bool) (docs []api.Document, err error) {
	if take <= 0 {
		return nil, nil
	}
	s := l.statement.page(skip, take)
	s.metadataOnly = metadataOnly
	_, err = l.db.run(ctx, s, func(result []byte) error {
		doc, err := documentOf(result)
		docs = append(docs, doc)
		return err
	})
	return docs, err
}

// cursor is a number and an id. In the order of writing the number is the etag, so that a document that
// stays keeps its cursor. In any other order it is the position.
func (l listing) cursor(doc api.Document, position int) api.Cursor {
	if !l.Plain {
		return api.Cursor(fmt.Sprintf("%d:%s", position, doc.ID))
	}
	cursor := fmt.Sprintf("%d:%s", doc.Etag, doc.ID)
	l.db.places.set(l.Text+cursor, position, time.Hour)
	return api.Cursor(cursor)
}

// find gives the position of a cursor's document, or if that is not there of the one after it.
func (l listing) find(ctx context.Context, cursor api.Cursor, total int) (at int, there bool, err error) {
	const slack = 128
	digits, id, _ := strings.Cut(string(cursor), ":")
	number, err := strconv.ParseUint(digits, 10, 63)
	if err != nil || id == "" {
		return 0, false, api.Errorf(api.ErrInvalid, "the cursor %.60q is not from this listing", cursor)
	}
	was, known := int(number), true
	if l.Plain {
		was, known = l.db.places.get(l.Text + string(cursor))
	}
	if known {
		from := max(was-slack, 0)
		near, err := l.read(ctx, from, was+slack-from, true)
		same := func(doc api.Document) bool { return doc.ID == id && (!l.Plain || doc.Etag == api.Etag(number)) }
		if at := slices.IndexFunc(near, same); err != nil || at >= 0 {
			return from + at, true, err
		} else if !l.Plain {
			return was, false, nil
		}
		// In the order of writing, a place only moves towards the start.
		total = min(total, was+1)
	}
	return l.search(ctx, api.Etag(number), total)
}

// search bisects the first documents of a listing in the order of writing.
func (l listing) search(ctx context.Context, etag api.Etag, among int) (low int, there bool, err error) {
	for high := among; low < high; {
		middle := (low + high) / 2
		docs, err := l.read(ctx, middle, 1, true)
		switch {
		case err != nil:
			return 0, false, err
		case len(docs) == 0 || docs[0].Etag > etag:
			high = middle
		case docs[0].Etag < etag:
			low = middle + 1
		default:
			return middle, true, nil
		}
	}
	return low, false, nil
}
