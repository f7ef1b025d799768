package query

import (
	"slices"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// byEntityName is the index by which RavenDB listed collections up to version 3.
const byEntityName = "Raven/DocumentsByEntityName"

var entityNameFields = map[string]string{"Tag": "@collection", "LastModified": "@last-modified"}

// readByEntityName rewrites a chain on that index to one on documents: on one collection, if its Tag says which.
func (x *execution) readByEntityName(chain *syntax.Call) {
	source, calls := eval.Unwind(chain)
	s := selectionOf(calls, func(string, syntax.Expr) bool { return true })
	tag := func(path string) plan.Field {
		return plan.Field{Name: path, Casing: value.IgnoreCase, Keyed: path == "Tag"}
	}
	need := s.need(&plan.Reader{Field: tag, Evaluate: x.program.Constant})
	var possible []string
	for _, collection := range x.source.Collections() {
		plan.Keys(nil, value.IgnoreCase, value.FromText(collection.Name), func(key []byte) {
			if slices.ContainsFunc(plan.OrderRanges(need, "Tag"), func(r plan.Range) bool { return r.Holds(key) }) {
				possible = append(possible, collection.Name)
			}
		})
	}
	at, collection := syntax.At(source.Pos()), api.AllDocuments
	if len(possible) == 1 {
		collection = possible[0]
	} else if len(possible) == 0 {
		// Nothing can match. Reading the collection that was meant gives the warning for a misspelt one.
		if tag := syntax.Find(syntax.Chained(nil, s.filters...), isTag); tag != nil {
			at = syntax.At(tag.Pos())
			collection, _ = literalText(tag)
		}
	}
	for _, call := range slices.Concat(s.filters, s.order) {
		variable, body, _ := syntax.OneParameter(call.Args[0])
		syntax.Walk(body, func(node syntax.Expr) bool {
			if member, ok := node.(*syntax.Member); ok && syntax.NameIs(member.Target, variable) && entityNameFields[member.Name] != "" {
				member.Target = &syntax.Call{At: member.At, Name: "MetadataFor", Args: []syntax.Expr{member.Target}}
				member.Name = entityNameFields[member.Name]
			}
			return true
		})
	}
	documents := &syntax.Call{At: at, Name: "Collection", Args: []syntax.Expr{&syntax.Literal{At: at, Kind: syntax.String, Text: collection}}}
	*chain = *syntax.Chained(documents, calls...).(*syntax.Call)
}

func isTag(node syntax.Expr) bool {
	text, _ := literalText(node)
	return text != ""
}
