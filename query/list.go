package query

import (
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/scan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// List returns a page of a filtered or sorted listing, from one scan that holds only about a
// page for each core. Documents that sort the same are in etag order. A Limit of zero means
// no limit. Bodies are whole: abridging them is left to the caller.
//
// The positions in errors and warnings are in the text of [api.Filter.Where].
func List(ctx context.Context, source Source, req api.ListRequest) (api.Page, error) {
	var condition syntax.Expr
	if strings.TrimSpace(req.Filter.Where) != "" {
		var err error
		if condition, err = syntax.Parse(req.Filter.Where); err != nil {
			return api.Page{}, err
		}
	}
	listing, err := newListing(req)
	if err != nil {
		return api.Page{}, err
	}
	if req.Collection == "" {
		req.Collection = api.AllDocuments
	}
	program := eval.New(ctx, &store{source: source},
		eval.Options{Text: req.Filter.Where, Casing: value.IgnoreCase, Now: time.Now()})
	var shares []*pageShare
	err = program.Filter(req.Collection, condition, func() func(value.Value) {
		share := &pageShare{listing: listing}
		shares = append(shares, share)
		return share.offer
	})
	if err != nil {
		return api.Page{}, err
	}
	var page api.Page
	if err := scan.Guard(func() error { return listing.assemble(&page, shares, source) }); err != nil {
		return api.Page{}, err
	}
	page.Warnings, err = program.Warnings()
	return page, err
}

// listing is a request, prepared.
type listing struct {
	order    listOrder
	contains string
	// from is nil at the start, or with backward at the end.
	from                *place
	inclusive, backward bool
	limit               int
}

func newListing(req api.ListRequest) (*listing, error) {
	l := &listing{
		order: newListOrder(req.Sort), contains: req.Filter.Contains,
		inclusive: req.Inclusive, backward: req.Backward, limit: req.Limit,
	}
	if l.limit <= 0 {
		l.limit = math.MaxInt
	}
	if req.From == "" {
		return l, nil
	}
	from, err := l.order.parseCursor(req.From)
	l.from = &from
	return l, err
}

// compare orders places in the direction of travel.
func (l *listing) compare(a, b place) int {
	if l.backward {
		return l.order.compare(b, a)
	}
	return l.order.compare(a, b)
}

func (l *listing) assemble(page *api.Page, shares []*pageShare, source Source) error {
	all := pageShare{listing: l}
	for _, share := range shares {
		all.total, all.behind = all.total+share.total, all.behind+share.behind
		all.nearest = append(all.nearest, share.nearest...)
	}
	all.trim()
	page.Total, page.Offset = all.total, all.behind
	if l.backward {
		slices.Reverse(all.nearest)
		page.Offset = all.total - all.behind - len(all.nearest)
	}
	for _, found := range all.nearest {
		document, err := source.Document(found.doc)
		if err != nil {
			return err
		}
		page.Entries = append(page.Entries, api.Entry{Document: document, Cursor: found.cursor(), Size: len(found.doc.Body)})
	}
	return nil
}

// pageShare is what one worker finds for a page.
type pageShare struct {
	*listing
	// total counts the matches, and behind those on the wrong side of the cursor.
	total, behind int
	nearest       []candidate
	// trimmed says that nearest[limit-1] is the furthest that can still be on the page.
	trimmed bool
}

type candidate struct {
	place
	doc Doc
}

func (s *pageShare) offer(document value.Value) {
	d := document.Document()
	if s.contains != "" && !containsText(d, s.contains) {
		return
	}
	s.total++
	at := s.order.placeOf(document)
	if s.from != nil {
		if order := s.compare(at, *s.from); order < 0 || order == 0 && !s.inclusive {
			s.behind++
			return
		}
	}
	if s.trimmed && s.compare(at, s.nearest[s.limit-1].place) > 0 {
		return
	}
	if s.nearest = append(s.nearest, candidate{at, Doc(*d)}); len(s.nearest)/2 > s.limit {
		s.trim()
	}
}

func (s *pageShare) trim() {
	slices.SortFunc(s.nearest, func(a, b candidate) int { return s.compare(a.place, b.place) })
	if len(s.nearest) > s.limit {
		s.nearest, s.trimmed = s.nearest[:s.limit], true
	}
}
