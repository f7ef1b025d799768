package query

import (
	"context"
	"time"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Run calls each with the rows of a query in order, on the caller's goroutine, and stops at
// its first error. A row's bytes are valid only during the call.
//
// A fault in the text is an [*api.SyntaxError]. So is one that shows only on some document,
// such as a division by zero; its message then names the document.
func Run(ctx context.Context, source Source, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	encoder := rowEncoder{source: source}
	return run(ctx, source, req, eval.Output{Each: func(row value.Value, origin *value.Document) error {
		encoded, err := encoder.encode(row, origin)
		if err != nil {
			return err
		}
		return each(encoded)
	}})
}

// RunDocuments is [Run] for a query whose rows are stored documents. One that projects, groups
// or aggregates them is [api.ErrInvalid], and nothing is read.
func RunDocuments(ctx context.Context, source Source, req api.QueryRequest, each func(Doc) error) (api.QueryResult, error) {
	return run(ctx, source, req, eval.Output{OnlyDocuments: true, Each: func(row value.Value, _ *value.Document) error {
		return each(Doc(*row.Document()))
	}})
}

func run(ctx context.Context, source Source, req api.QueryRequest, output eval.Output) (api.QueryResult, error) {
	start := time.Now()
	tree, err := syntax.Parse(req.Text)
	if err != nil {
		return api.QueryResult{}, err
	}
	program := eval.New(ctx, &store{source: source},
		eval.Options{Text: req.Text, Parameters: req.Parameters, Casing: value.IgnoreCase, Now: start})
	output.Limit = req.Limit
	outcome, err := program.Run(tree, output)
	result := api.QueryResult{Rows: outcome.Rows, Scalar: outcome.Scalar, Scanned: program.Scanned()}
	if err == nil {
		result.Warnings, err = program.Warnings()
	}
	result.Duration = time.Since(start)
	return result, err
}

type rowEncoder struct {
	source Source
	buffer []byte
	err    error
}

func (e *rowEncoder) encode(row value.Value, origin *value.Document) (api.Row, error) {
	e.buffer = row.AppendJSON(e.buffer[:0], e.appendDocument)
	encoded := api.Row{JSON: e.buffer, Whole: row.Document() != nil}
	if origin != nil {
		encoded.ID = string(origin.ID)
	}
	return encoded, e.err
}

func (e *rowEncoder) appendDocument(dst []byte, d *value.Document) []byte {
	document, err := e.source.Document(Doc(*d))
	if err != nil {
		e.err = err
		return dst
	}
	return document.AppendJSON(dst)
}
