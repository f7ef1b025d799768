package query

import (
	"fmt"
	"slices"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
)

var lacks = map[api.Projection]string{
	api.FromIndexOrFail: "the index does not store the field %q", api.FromDocumentOrFail: "the document has no field %q",
}

// requiring has the first projection fail on a field that is not there, if the request asks for that.
func (x *execution) requiring(calls []*syntax.Call) []*syntax.Call {
	at := slices.IndexFunc(calls, projects)
	if lacks[x.req.Projection] == "" || at < 0 || calls[at].Name != "Select" || len(calls[at].Args) != 1 {
		return calls
	}
	variable, body, ok := syntax.OneParameter(calls[at].Args[0])
	if !ok {
		return calls
	}
	place := calls[at].At
	fields, _ := plan.FieldsUsed(body, variable)
	for _, field := range fields {
		present := place.Present(&syntax.Member{At: place, Target: place.Variable(variable), Name: field})
		check := place.Function(eval.RequireFunction, present, place.Quoted(fmt.Sprintf(lacks[x.req.Projection], field)))
		calls = slices.Insert(calls, at, &syntax.Call{At: place, Name: "Filter", Args: []syntax.Expr{place.Arrow(check, variable)}})
	}
	return calls
}
