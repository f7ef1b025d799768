package query

import (
	"slices"

	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
)

// ranking scores the matches of leading conditions that have a Boost, where no index does, and puts
// the best first unless the query has an order of its own.
func (x *execution) ranking(calls []*syntax.Call) []*syntax.Call {
	s := selectionOf(calls, func(string, syntax.Expr) bool { return true })
	boosted := s.firstBoosted()
	if boosted < 0 || x.counting || x.only != nil || slices.ContainsFunc(s.rest, func(call *syntax.Call) bool { return call.Name == "GroupBy" }) {
		return calls
	}
	x.ranksByBoosts = true
	x.program.Rank()
	at, filters := s.filters[boosted].At, s.filters
	for _, filter := range filters {
		variable, condition, _ := syntax.OneParameter(filter.Args[0])
		rank := at.Function(eval.RankFunction, weightOf(at, condition))
		s.filters = append(s.filters, &syntax.Call{At: at, Name: "Filter", Args: []syntax.Expr{at.Arrow(rank, variable)}})
	}
	if s.order == nil {
		score := at.Arrow(at.Function("Score", at.Variable(syntax.RowVariable)), syntax.RowVariable)
		s.order = []*syntax.Call{{At: at, Name: "OrderByDescending", Args: []syntax.Expr{score}}}
	}
	return slices.Concat(s.filters, s.order, s.rest)
}

// firstBoosted is the place of the first filter with a Boost, or -1.
func (s selection) firstBoosted() int {
	return slices.IndexFunc(s.filters, func(filter *syntax.Call) bool { return syntax.Find(filter.Args[0], isBoost) != nil })
}

func isBoost(node syntax.Expr) bool {
	call, ok := syntax.FreeCall(node, "Boost")
	return ok && len(call.Args) == 2
}

// weightOf counts the conditions that hold, each times the boosts around it.
func weightOf(at syntax.At, condition syntax.Expr) syntax.Expr {
	number := func(text string) syntax.Expr { return &syntax.Literal{At: at, Kind: syntax.Integer, Text: text} }
	weight := number("1")
	if call, _ := condition.(*syntax.Call); isBoost(condition) {
		return at.Infix(weightOf(at, call.Args[0]), "*", call.Args[1])
	} else if exact, ok := syntax.FreeCall(condition, "Exact"); ok && len(exact.Args) == 1 {
		return at.Function("Exact", weightOf(at, exact.Args[0]))
	} else if both, ok := condition.(*syntax.Binary); ok && (both.Op == "&&" || both.Op == "||") {
		if weight = at.Infix(weightOf(at, both.Left), "+", weightOf(at, both.Right)); both.Op == "||" {
			return weight
		}
	}
	return &syntax.Conditional{At: at, If: condition, Then: weight, Else: number("0")}
}
