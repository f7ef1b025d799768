package query

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// pagingStart is where the last run of methods begins that only page, or make one row of each.
func pagingStart(calls []*syntax.Call) int {
	start := len(calls)
	for start > 0 && slices.Contains([]string{"Skip", "Take", "Select", "Include", "ToList", "ToArray"}, calls[start-1].Name) {
		start--
	}
	return start
}

// paged adds the request's Skip and Take, unless the query has its own.
func paged(tree syntax.Expr, req api.QueryRequest) (syntax.Expr, error) {
	if req.Skip == 0 && req.Take == nil {
		return tree, nil
	} else if req.Skip < 0 || req.Take != nil && *req.Take < 0 {
		return nil, api.Errorf(api.ErrInvalid, "the number of rows to skip or take cannot be negative")
	}
	source, calls := eval.Unwind(tree)
	start := pagingStart(calls)
	if eval.EndsInAnswer(calls) || slices.ContainsFunc(calls[start:], func(call *syntax.Call) bool { return call.Name == "Skip" || call.Name == "Take" }) {
		return tree, nil
	}
	// A Select that numbers its rows must see those that are skipped.
	for i, call := range calls {
		if i >= start && numbersRows(call) {
			start = i + 1
		}
	}
	step := func(name string, amount int) *syntax.Call {
		at := syntax.At(source.Pos())
		return &syntax.Call{At: at, Name: name, Args: []syntax.Expr{&syntax.Literal{At: at, Kind: syntax.Integer, Text: strconv.Itoa(min(amount, math.MaxInt32))}}}
	}
	page := []*syntax.Call{step("Skip", req.Skip)}
	if req.Take != nil {
		page = append(page, step("Take", *req.Take))
	}
	return syntax.Chained(source, slices.Insert(calls, start, page...)...), nil
}

func numbersRows(call *syntax.Call) bool {
	if call.Name != "Select" || len(call.Args) != 1 {
		return false
	}
	selector, isLambda := call.Args[0].(*syntax.Lambda)
	return isLambda && len(selector.Params) > 1
}

// total counts what a query that has run would give without its paging.
func (x *execution) total() (int, error) {
	// Planning has rewritten the first tree.
	again, err := newExecution(x.ctx, x.source, x.req)
	if err != nil || x.result.Scalar {
		return x.result.Rows, err
	}
	source, calls := eval.Unwind(again.tree)
	calls = slices.DeleteFunc(calls, func(call *syntax.Call) bool { return call.Name == "Include" })
	end := pagingStart(calls)
	if skip, take, known := again.pageOf(calls[end:]); known && x.result.Rows < take && (x.result.Rows > 0 || skip == 0) {
		return skip + x.result.Rows, nil // the page reached the end
	}
	again.counting, again.perEntry = true, slices.ContainsFunc(calls[end:], projects)
	for end > 0 && (strings.HasPrefix(calls[end-1].Name, "Order") || strings.HasPrefix(calls[end-1].Name, "ThenBy")) {
		end--
	}
	if collection, whole := collectionOf(source, textOf(x.req.Parameters)); whole && end == 0 {
		return x.sizeOf(collection), nil
	}
	total := 0
	again.tree = syntax.Chained(source, append(calls[:end], &syntax.Call{At: syntax.At(source.Pos()), Name: "Count"})...)
	err = again.run(eval.Output{Each: func(count value.Value, _ *value.Document) error {
		total = count.Int()
		return nil
	}})
	return total, err
}

// pageOf knows at most a Skip and then a Take.
func (x *execution) pageOf(calls []*syntax.Call) (skip, take int, known bool) {
	take = math.MaxInt
	for _, call := range calls {
		if call.Name != "Skip" && call.Name != "Take" {
			continue
		}
		amount, constant := x.program.Constant(call.Args[0])
		switch {
		case !constant || amount.Kind() != value.Number || take != math.MaxInt || amount.Float() < 0 || amount.Float() > math.MaxInt32:
			return 0, 0, false
		case call.Name == "Skip":
			skip += int(amount.Float())
		default:
			take = int(amount.Float())
		}
	}
	return skip, take, true
}
