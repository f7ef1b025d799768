package query

import (
	"math"
	"slices"
	"strings"

	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// selection is a run of methods split into the part that an index can serve and the rest.
type selection struct {
	// filters are calls of Where, and order one OrderBy with its ThenBys.
	filters, order, rest []*syntax.Call
}

var takePredicate = []string{"Count", "LongCount", "Any", "First", "FirstOrDefault", "Last", "LastOrDefault", "Single", "SingleOrDefault"}

// selectionOf takes the leading conditions and order whose lambdas are eligible.
func selectionOf(calls []*syntax.Call, eligible func(variable string, body syntax.Expr) bool) (s selection) {
	fits := func(call *syntax.Call) bool {
		if len(call.Args) != 1 {
			return false
		}
		variable, body, ok := syntax.OneParameter(call.Args[0])
		return ok && eligible(variable, body)
	}
	for s.rest = withPlainFilters(calls); len(s.rest) > 0; {
		// An order is served whole or not at all.
		length := 1
		for length < len(s.rest) && strings.HasPrefix(s.rest[length].Name, "ThenBy") {
			length++
		}
		switch step := s.rest[:length]; {
		case slices.ContainsFunc(step, func(call *syntax.Call) bool { return !fits(call) }):
			return s
		case step[0].Name == "Where" && length == 1:
			s.filters = append(s.filters, step[0])
		case strings.HasPrefix(step[0].Name, "OrderBy") && s.order == nil:
			s.order = step
		default:
			return s
		}
		s.rest = s.rest[length:]
	}
	return s
}

// withPlainFilters spells Search(…) and Count(x => …) with Where.
func withPlainFilters(calls []*syntax.Call) []*syntax.Call {
	plain := make([]*syntax.Call, 0, len(calls))
	for _, call := range calls {
		if condition, ok := eval.SearchCondition(call); ok && call.Name == "Search" {
			plain = append(plain, &syntax.Call{At: call.At, Name: "Where", Args: []syntax.Expr{condition}})
		} else if len(call.Args) == 1 && slices.Contains(takePredicate, call.Name) {
			plain = append(plain, &syntax.Call{At: call.At, Name: "Where", Args: call.Args}, &syntax.Call{At: call.At, Name: call.Name})
		} else {
			plain = append(plain, call)
		}
	}
	return plain
}

func (s selection) need(reader *plan.Reader) (need plan.Need) {
	for _, filter := range s.filters {
		need = plan.Both(need, reader.Need(filter.Args[0]))
	}
	return need
}

// orderPath is the path that the order starts with, if it is one.
func (s selection) orderPath() string {
	if len(s.order) == 0 {
		return ""
	}
	variable, body, _ := syntax.OneParameter(s.order[0].Args[0])
	if path, ok := plan.PathOf(body, variable); ok {
		return path
	}
	return ""
}

// wanted is how many of the first matches the rest can use, or zero if it may use all.
func (s selection) wanted(program *eval.Program) int {
	skipped := 0
	for _, call := range s.rest {
		switch call.Name {
		case "Select", "ToList", "ToArray":
		case "First", "FirstOrDefault":
			return skipped + 1
		case "Skip", "Take":
			amount, ok := wholeNumber(program, call.Args)
			if !ok || call.Name == "Take" {
				return min(amount, 1) * (skipped + amount)
			}
			skipped += amount
		default:
			return 0
		}
	}
	return 0
}

func wholeNumber(program *eval.Program, args []syntax.Expr) (int, bool) {
	if len(args) != 1 {
		return 0, false
	}
	v, known := program.Constant(args[0])
	if !known || !v.IsInteger() || v.Kind() != value.Number || v.Float() < 0 || v.Float() > math.MaxInt32/1024 {
		return 0, false
	}
	return v.Int(), true
}
