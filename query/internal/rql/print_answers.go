package rql

import "corvid/query/internal/syntax"

// answer is how a method that gives one value is told by rows.
type answer struct {
	// selects says that its lambda picks a value. Otherwise that is a condition.
	selects bool
	// limit is how many rows settle it, if not all.
	limit, remark string
}

var answers = map[string]answer{
	"First": {limit: "1"}, "FirstOrDefault": {limit: "1"},
	"Single":          {limit: "2", remark: "a second row is an error"},
	"SingleOrDefault": {limit: "2", remark: "a second row is an error"},
	"Any":             {limit: "1", remark: "the answer is whether there is a row"},
	"Count":           {remark: "the answer is the number of rows"},
	"LongCount":       {remark: "the answer is the number of rows"},
	"Sum":             {selects: true, remark: "the answer is the sum of the values"},
	"Average":         {selects: true, remark: "the answer is the average of the values"},
	"Min":             {selects: true, remark: "the answer is the least value"},
	"Max":             {selects: true, remark: "the answer is the greatest value"},
}

func (p *printer) answer(call *syntax.Call) {
	a, method := answers[call.Name], "Where"
	if a.selects {
		method = "Select"
	}
	if len(call.Args) > 0 {
		p.step(&syntax.Call{At: call.At, Name: method, Args: call.Args})
	}
	if a.limit != "" && p.take != "" {
		cannot("apply %s after Take", call.Name)
	} else if a.limit != "" {
		p.take = a.limit
	}
	if p.element.kind == groupSymbol && a.limit == "" {
		p.element = p.element.items[0]
	}
	if p.answered, p.remark = true, a.remark; call.Name == "FirstOrDefault" {
		p.remark = "without a row, the answer is null"
	}
}

// IsAnswer reports whether a method gives one value that rows can tell.
func IsAnswer(method string) bool { return answers[method] != answer{} }
