package query

import (
	"context"
	"strings"
	"time"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/rql"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Run calls each with the rows of a query in order, on the caller's goroutine, and stops at
// its first error. A row's bytes are valid only during the call. Waiting for an index is the
// caller's: see [IndexOf].
//
// A fault in the text is an [*api.SyntaxError]. So is one that shows only on some document,
// such as a division by zero; its message then names the document.
func Run(ctx context.Context, source Source, req api.QueryRequest, each func(api.Row) error) (api.QueryResult, error) {
	encoder := rowEncoder{source: source, each: each}
	if req.Transformer == "" {
		return run(ctx, source, req, eval.Output{Limit: req.Limit, Each: encoder.deliver}, &encoder)
	}
	rows := 0
	var result api.QueryResult
	var includes []api.Document
	included := includer{source: source, into: &includes}
	err := transform(ctx, source, req.Transformer, eval.Options{Parameters: req.Parameters, Include: included.add},
		func(push rowFunc) (err error) {
			result, err = run(ctx, source, req, eval.Output{Each: push}, &rowEncoder{})
			return err
		},
		func(row value.Value, origin *value.Document) error {
			if rows++; req.Limit > 0 && rows > req.Limit {
				return nil
			}
			return encoder.deliver(row, origin)
		})
	for _, doc := range result.Includes {
		if !included.seen[strings.ToLower(doc.ID)] {
			includes = append(includes, doc)
		}
	}
	result.Includes = includes
	result.Rows, result.Scalar = rows, result.Scalar && rows == 1
	return result, err
}

// rowFunc takes a row and the document that it came from, if any. Both last only for the call.
type rowFunc = func(row value.Value, origin *value.Document) error

// execution is one run of a query.
type execution struct {
	ctx    context.Context
	req    api.QueryRequest
	source Source
	// indexed is nil for a source without indexes.
	indexed IndexSource
	program *eval.Program
	tree    syntax.Expr
	// update says that the query has an update clause.
	update bool
	// only, if set, is read in place of the whole input.
	only *Doc

	result api.QueryResult
	plan   api.Plan
	// readsEntries says that what the program scans is an index's entries.
	readsEntries bool
	// givesEntries says that the rows are those, too.
	givesEntries  bool
	ranksByBoosts bool
	included      rql.Included
	// counting marks the second pass of [api.QueryRequest.Total], and perEntry one that stands for a projection.
	counting, perEntry bool
	planned            time.Time
}

func newExecution(ctx context.Context, source Source, req api.QueryRequest) (*execution, error) {
	x := &execution{ctx: ctx, req: req, source: source}
	x.indexed, _ = source.(IndexSource)
	parsed, err := parse(req, x.indexed)
	if err != nil {
		return nil, err
	}
	x.tree, x.update, x.result.Language = parsed.tree, parsed.update != nil, parsed.language
	if x.included, x.result.IncludedPaths = parsed.included, parsed.included.Paths; x.included.Explanations {
		x.result.Explanations = map[string][]string{}
	}
	x.result.RevisionPaths, x.result.RevisionsBefore = x.included.RevisionPaths, x.included.RevisionsBefore
	if x.tree, err = paged(x.tree, req); err != nil {
		return nil, err
	}
	x.program = eval.New(ctx, &store{source: source},
		eval.Options{Text: req.Text, Parameters: req.Parameters, Casing: value.IgnoreCase, Now: time.Now()})
	return x, nil
}

func run(ctx context.Context, source Source, req api.QueryRequest, output eval.Output, encoder *rowEncoder) (api.QueryResult, error) {
	start := time.Now()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	x, err := newExecution(ctx, source, req)
	if err != nil {
		return api.QueryResult{}, err
	}
	if x.update {
		return api.QueryResult{}, api.Errorf(api.ErrInvalid, "a query changes nothing: run one with an update clause as a patch")
	}
	if req.Explain {
		x.result.Plan = &x.plan
		if x.plan.RQL, err = rql.Print(x.tree, x.program.Constant); err != nil {
			x.plan.NoRQL = err.Error()
		}
	}
	encoder.from = x
	err = x.run(output)
	ran := time.Now()
	if err == nil && req.Total {
		x.result.Total, err = x.total()
	}
	if x.included.Timings {
		x.result.Timings = &api.Timings{Plan: x.planned.Sub(start), Run: ran.Sub(x.planned), Total: time.Since(ran)}
	}
	x.result.Duration = time.Since(start)
	return x.result, err
}

func (x *execution) run(output eval.Output) (err error) {
	if output.Each, err = x.withIncludes(output.Each); err != nil {
		return err
	}
	if err := x.chooseInput(); err != nil {
		return err
	}
	x.planned = time.Now()
	outcome, err := x.program.Run(x.tree, output)
	x.result.Rows, x.result.Scalar, x.result.Scanned = outcome.Rows, outcome.Scalar, x.program.Scanned()
	if x.readsEntries {
		x.plan.Entries, x.result.Scanned = x.result.Scanned, x.program.Loaded()
	}
	if err == nil && !x.counting {
		x.result.Warnings, err = x.program.Warnings()
	}
	return err
}
