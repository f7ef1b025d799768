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

// parsed is a query in any language.
type parsed struct {
	tree     syntax.Expr
	language string
	update   *rql.Update
	included rql.Included
}

// parse tells the language by the request and its text. indexed may be nil.
func parse(req api.QueryRequest, indexed IndexSource) (parsed, error) {
	analyzed := func(index, field string) bool {
		info, found := indexNamed(indexed, index)
		return found && info.Program.analyzer(field) != nil
	}
	return parseWith(req, analyzed)
}

func parseWith(req api.QueryRequest, analyzed lucene.Analyzed) (parsed, error) {
	switch {
	case req.LuceneIndex != "":
		tree, err := lucene.Parse(req.Text, req.LuceneIndex, analyzed)
		return parsed{tree: tree, language: "Lucene"}, err
	case rql.Is(req.Text):
		query, err := rql.Parse(req.Text, analyzed, req.Parameters)
		return parsed{tree: query.Tree, language: "RQL", update: query.Update, included: query.Included}, err
	}
	tree, err := syntax.Parse(req.Text)
	return parsed{tree: tree, language: "LINQ"}, err
}

func indexNamed(indexed IndexSource, name string) (IndexInfo, bool) {
	if indexed != nil {
		for _, info := range indexed.Indexes() {
			if strings.EqualFold(info.Name, name) {
				return info, true
			}
		}
	}
	return IndexInfo{}, false
}

// IndexOf gives the name of the index that a query names, or "" if it names none or does not parse.
func IndexOf(req api.QueryRequest) string {
	query, err := parse(req, nil)
	if err != nil {
		return ""
	}
	if _, name := findIndexChain(query.tree, req.Parameters); !strings.EqualFold(name, byEntityName) {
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
