package query

import (
	"strconv"

	"corvid/api"
	"corvid/internal/script"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
)

// Update is the update clause of an RQL query. Offsets are in the query's text.
type Update struct {
	Body      script.Snippet
	Functions []script.Snippet
	// Alias is another name for the document, or empty. Prelude declares the aliases of a load clause.
	Alias, Prelude string
}

// UpdateOf parses a query, and is nil if that has no update clause.
func UpdateOf(req api.QueryRequest) (*Update, error) {
	parsed, err := parse(req, nil)
	if err != nil || parsed.update == nil {
		return nil, err
	}
	snippet := func(s syntax.Snippet) script.Snippet { return script.Snippet{Source: s.Source, Offset: s.Pos()} }
	update := &Update{Body: snippet(parsed.update.Body), Alias: parsed.update.Alias}
	for _, function := range parsed.update.Functions {
		update.Functions = append(update.Functions, snippet(function))
	}
	for _, load := range parsed.update.Loads {
		path, ok := loadedPath(load.Lambda)
		if !ok {
			return nil, &api.SyntaxError{Position: api.PositionIn(req.Text, load.Lambda.Pos()), Message: "with update, load takes a path of the document; use load() in the script for others"}
		}
		update.Prelude += "var " + load.Name + "=loadPath(this," + strconv.Quote(path) + ");"
	}
	return update, nil
}

func loadedPath(lambda *syntax.Lambda) (string, bool) {
	variable, body, _ := syntax.OneParameter(lambda)
	load, ok := syntax.FreeCall(body, "LoadDocument")
	if !ok {
		return "", false
	}
	ids := load.Args[0]
	if values, ok := syntax.FreeCall(ids, "Values"); ok {
		ids = values.Args[0]
	}
	return plan.PathOf(ids, variable)
}
