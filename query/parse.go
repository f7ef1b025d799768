package query

import (
	"encoding/json"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/eval"
	"corvid/query/internal/lucene"
	"corvid/query/internal/rql"
	"corvid/query/internal/syntax"
)

// parse reads a query in whichever language it is. indexed may be nil.
func parse(req api.QueryRequest, indexed IndexSource) (tree syntax.Expr, language string, err error) {
	analyzed := func(index, field string) bool {
		if indexed != nil {
			for _, info := range indexed.Indexes() {
				if strings.EqualFold(info.Name, index) {
					return info.Program.analyzer(field) != nil
				}
			}
		}
		return false
	}
	switch {
	case req.LuceneIndex != "":
		tree, err = lucene.Parse(req.Text, req.LuceneIndex, analyzed)
		return tree, "Lucene", err
	case rql.Is(req.Text):
		parsed, err := rql.ParseWith(req.Text, analyzed, req.Parameters)
		if err == nil && parsed.Update != nil {
			err = api.Errorf(api.ErrInvalid, "a query changes nothing, so it cannot have an update clause")
		}
		return parsed.Tree, "RQL", err
	}
	tree, err = syntax.Parse(req.Text)
	return tree, "LINQ", err
}

// IndexOf gives the name of the index that a query names, or "" if it names none or does not parse.
func IndexOf(req api.QueryRequest) string {
	tree, _, err := parse(req, nil)
	if err != nil {
		return ""
	}
	if _, name := findIndexChain(tree, req.Parameters); !strings.EqualFold(name, byEntityName) {
		return name
	}
	return ""
}

// findIndexChain finds the longest run of methods that starts with Index(name), outside any lambda.
func findIndexChain(tree syntax.Expr, parameters map[string]json.RawMessage) (chain *syntax.Call, name string) {
	syntax.Walk(tree, func(node syntax.Expr) bool {
		if _, isLambda := node.(*syntax.Lambda); isLambda || chain != nil {
			return false
		}
		source, _ := eval.Unwind(node)
		if call, ok := syntax.FreeCall(source, "Index"); ok && len(call.Args) == 1 {
			if name, ok = textOf(parameters)(call.Args[0]); ok {
				chain = node.(*syntax.Call)
			}
		}
		return true
	})
	return chain, name
}

// textOf reads a string that is a literal or a parameter.
func textOf(parameters map[string]json.RawMessage) func(syntax.Expr) (string, bool) {
	return func(node syntax.Expr) (string, bool) {
		if parameter, ok := node.(*syntax.Parameter); ok {
			compact, _ := jsondoc.Normalize(parameters[parameter.Name]) // the evaluator reports a bad one
			return jsondoc.Text(compact), jsondoc.KindOf(compact) == jsondoc.String
		}
		return literalText(node)
	}
}
