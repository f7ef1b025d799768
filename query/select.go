package query

import (
	"context"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/etagset"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Select finds the documents that a patch's query gives, each once. An update clause is passed over.
// A query that projects, groups or aggregates is [api.ErrInvalid], and nothing is read.
//
// each gets an id that is valid during the call, and the etag at which the document is known to meet
// the query's conditions. That is zero where only a stale entry says so.
func Select(ctx context.Context, source Source, req api.QueryRequest, each func(id []byte, etag api.Etag)) (api.QueryResult, error) {
	seen := etagset.Set{}
	return selectDocuments(ctx, source, req, nil, func(x *execution, d *value.Document) {
		switch {
		case !seen.Add(d.Etag):
		case x.result.Stale:
			each(d.ID, 0)
		default:
			each(d.ID, d.Etag)
		}
	})
}

// Meets reports whether a document, as it is now, meets the conditions of a query that [Select] took.
// Order and paging do not count.
func Meets(ctx context.Context, source Source, req api.QueryRequest, doc Doc) (met bool, err error) {
	_, err = selectDocuments(ctx, source, req, &doc, func(_ *execution, d *value.Document) { met = met || d.Etag == doc.Etag })
	return met, err
}

func selectDocuments(ctx context.Context, source Source, req api.QueryRequest, only *Doc, each func(*execution, *value.Document)) (api.QueryResult, error) {
	if req.Transformer != "" {
		return api.QueryResult{}, api.Errorf(api.ErrInvalid, "the query must give whole documents, so it cannot have a transformer")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	x, err := newExecution(ctx, source, req)
	if err != nil {
		return api.QueryResult{}, err
	}
	if x.only = only; only != nil {
		from, calls := eval.Unwind(x.tree)
		x.tree = syntax.Chained(from, slices.DeleteFunc(withPlainFilters(calls), onlyPages)...)
	}
	err = x.run(eval.Output{OnlyDocuments: true, Each: func(row value.Value, _ *value.Document) error {
		each(x, row.Document())
		return nil
	}})
	return x.result, err
}

// onlyPages reports a method that chooses among documents by their place, not by what they hold.
func onlyPages(call *syntax.Call) bool {
	return slices.ContainsFunc([]string{"Skip", "Take", "Order", "ThenBy", "Reverse", "First", "Last", "Single", "ElementAt", "MinBy", "MaxBy", "Include"},
		func(start string) bool { return strings.HasPrefix(call.Name, start) })
}

func onePart(docs ...Doc) []eval.Part { return evalParts([]Part{partOf(docs)}) }

func partOf(docs []Doc) Part {
	return func(yield func(Doc) bool) error {
		slices.Values(docs)(yield)
		return nil
	}
}

// readOne has a query over a collection read just the one document. If that is of another
// collection, as after a join, the whole query runs.
func (x *execution) readOne(source syntax.Expr, collection string) error {
	doc, err := x.source.Document(*x.only)
	if overlap(collection, doc.Collection) {
		x.program.SetInput(eval.Input{Source: source, Collection: collection, Parts: onePart(*x.only)})
	}
	return err
}

// entriesOfOnly maps the one document afresh. It has no entries if the map fails on it.
func (x *execution) entriesOfOnly(index *IndexProgram) ([]eval.Part, error) {
	doc, err := x.source.Document(*x.only)
	if err != nil {
		return nil, err
	}
	worker, err := index.NewWorker(x.ctx, x.source)
	if err != nil {
		return nil, err
	}
	defer worker.Close()
	var entries []Doc
	err = worker.Map(doc.Collection, *x.only, func(entry []byte) {
		entries = append(entries, Doc{ID: x.only.ID, Etag: x.only.Etag, Body: slices.Clone(entry)})
	})
	if errors.Is(err, api.ErrInvalid) {
		return nil, nil
	}
	return onePart(entries...), err
}
