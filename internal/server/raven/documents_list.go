package raven

import (
	"bufio"
	"context"
	"math"
	"strings"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

// listingStep is how many documents a listing loads at once.
const listingStep = 256

// listing is the documents that a request's parameters select: by prefix, from an etag on, or else latest first.
type listing struct {
	db           api.Database
	collection   string
	prefix       *api.PrefixRequest
	since        *api.SinceRequest
	skip, limit  int
	metadataOnly bool
}

func listingOf(db api.Database, p *params, collection string) listing {
	l := listing{db: db, collection: collection, skip: p.number("start", 0), limit: p.number("pageSize", math.MaxInt), metadataOnly: p.flag("metadataOnly")}
	if p.has("startsWith") {
		l.prefix = &api.PrefixRequest{Prefix: p.text("startsWith"), Matches: p.text("matches"), Exclude: p.text("exclude"), StartAfter: p.text("startAfter")}
	} else if _, given := p.given("etag"); given {
		l.since = &api.SinceRequest{Collection: collection, After: api.Etag(max(p.number("etag", 0)-1, 0)), Limit: listingStep}
	}
	return l
}

func (l listing) each(ctx context.Context, each func(api.Document) error) error {
	switch {
	case l.limit == 0:
		return nil
	case l.prefix != nil:
		return l.eachByPrefix(ctx, *l.prefix, each)
	case l.since != nil:
		return l.eachSince(ctx, *l.since, each)
	}
	return l.db.ListLatest(ctx, api.LatestRequest{Collection: l.collection, Skip: l.skip, Limit: l.limit}, each)
}

func (l listing) eachByPrefix(ctx context.Context, req api.PrefixRequest, each func(api.Document) error) error {
	for req.Skip = l.skip; l.limit > 0; req.Skip = 0 {
		req.Limit = min(l.limit, listingStep)
		docs, err := l.db.ListByPrefix(ctx, req)
		for _, doc := range docs {
			if err := each(doc); err != nil {
				return err
			}
			req.StartAfter = doc.ID
		}
		if l.limit -= len(docs); err != nil || len(docs) < req.Limit {
			return err
		}
	}
	return nil
}

func (l listing) eachSince(ctx context.Context, req api.SinceRequest, each func(api.Document) error) error {
	for taken := -l.skip; ; {
		docs, err := l.db.ListSince(ctx, req)
		for _, doc := range docs {
			if req.After = doc.Etag; doc.Deleted {
				continue
			} else if taken++; taken <= 0 {
				continue
			} else if err := each(doc); err != nil || taken == l.limit {
				return err
			}
		}
		if err != nil || len(docs) < req.Limit {
			return err
		}
	}
}

func listCollection(c *route.Call) error {
	p := paramsOf(c)
	return listDocuments(c, p, p.required("name"))
}

// listDocuments holds a short listing back to give it an ETag, and streams a longer one without.
func listDocuments(c *route.Call, p *params, collection string) error {
	const maxHeldBytes = 4 << 20
	l := listingOf(c.DB, p, collection)
	if p.err != nil {
		return p.err
	}
	out := newDocumentStream(c, l.metadataOnly, false)
	var held []*api.Document
	size := 0
	err := l.each(c.Context(), func(doc api.Document) error {
		held = append(held, &doc)
		if size += len(doc.Body) + len(doc.Metadata) + 256; size <= maxHeldBytes {
			return nil
		}
		defer func() { held = held[:0] }()
		return out.add(held...)
	})
	if err != nil || size <= maxHeldBytes && unmodified(c, tagOfDocuments(held)) {
		return err
	} else if err := out.add(held...); err != nil {
		return err
	}
	return out.end(`],"Includes":{}}`)
}

func streamDocuments(c *route.Call) error {
	p := paramsOf(c)
	l, format := listingOf(c.DB, p, ""), strings.ToLower(p.text("format"))
	if p.err != nil {
		return p.err
	} else if format != "" && format != "json" && format != "jsonl" {
		return wire.Unsupported("streams of documents as " + format)
	}
	out := newDocumentStream(c, l.metadataOnly, format == "jsonl")
	if err := l.each(c.Context(), func(doc api.Document) error { return out.add(&doc) }); err != nil {
		return err
	}
	return out.end("]}")
}

// documentStream writes {"Results":[…, or a document to a line.
type documentStream struct {
	out                 *bufio.Writer
	metadataOnly, lines bool
	started             bool
}

func newDocumentStream(c *route.Call, metadataOnly, lines bool) *documentStream {
	s := &documentStream{out: bufio.NewWriterSize(c, 32<<10), metadataOnly: metadataOnly, lines: lines}
	if lines {
		c.Header().Set("Content-Type", "application/jsonl; charset=utf-8")
	} else {
		c.Header().Set("Content-Type", route.ContentTypeJSON)
		_, _ = s.out.WriteString(`{"Results":[`) // into the buffer
	}
	return s
}

func (s *documentStream) add(docs ...*api.Document) error {
	for _, doc := range docs {
		text := s.out.AvailableBuffer()
		if s.started && !s.lines {
			text = append(text, ',')
		}
		if text, s.started = appendDocument(text, *doc, s.metadataOnly), true; s.lines {
			text = append(text, '\n')
		}
		if _, err := s.out.Write(text); err != nil {
			return err
		}
	}
	return nil
}

// end closes the object, if there is one, with tail.
func (s *documentStream) end(tail string) error {
	if !s.lines {
		_, _ = s.out.WriteString(tail + "\n") // Flush has the error
	}
	return s.out.Flush()
}
