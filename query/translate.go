package query

import (
	"context"
	"encoding/json"
	"maps"
	"strings"
	"time"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/rql"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Server is what a translation asks of the RavenDB server that will run it.
type Server interface {
	// Analyzed reports whether a field of an index is for search.
	Analyzed(index, field string) bool
	// Finds reports whether some RQL has a result.
	Finds(text string, parameters map[string]json.RawMessage) bool
}

// Translation is a query as RQL for RavenDB.
type Translation struct {
	rql.Outline
	// Text has a parameter for each literal, unless it was written as RQL.
	Text       string
	Parameters map[string]json.RawMessage
	Language   string
	// Answer is the method, such as Count or First, that makes a single answer of the rows.
	Answer string
	// Unwrap, if set, is the field of each row that holds the value that is meant.
	Unwrap string
}

// Translate fails with [api.ErrUnavailable] for what RQL cannot express. For RQL that does not
// parse it returns the text with the error, since the server may know more than Corvid.
func Translate(ctx context.Context, server Server, req api.QueryRequest) (Translation, error) {
	query, err := parseWith(req, server.Analyzed)
	t := Translation{Language: query.language}
	if t.Language == "RQL" {
		t.Text, t.Parameters = req.Text, req.Parameters
		if err == nil {
			t.Outline, err = rql.OutlineOf(req.Text)
		}
		return t, err
	} else if err != nil {
		return t, err
	}
	if last, ok := query.tree.(*syntax.Call); ok && last.Target != nil && rql.IsAnswer(last.Name) {
		t.Answer = last.Name
	}
	return t, t.print(ctx, &rql.Server{Finds: server.Finds}, req, query.tree)
}

// TranslateListing gives the documents of a listing, without [api.Filter.Contains] and paging.
func TranslateListing(ctx context.Context, server Server, req api.ListRequest) (t Translation, err error) {
	const at = syntax.At(0)
	tree := at.Function("Collection", at.Quoted(req.Collection))
	if req.Collection == "" || strings.EqualFold(req.Collection, api.AllDocuments) {
		tree = &syntax.Name{Name: "docs"}
	}
	if strings.TrimSpace(req.Filter.Where) != "" {
		condition, err := syntax.Parse(req.Filter.Where)
		if err != nil {
			return t, err
		}
		tree = at.Method(tree, "Where", at.Arrow(condition, rql.Subject))
	}
	if path := req.Sort.Path; len(path) > 0 {
		key, method := syntax.Expr(&syntax.Name{Name: rql.Subject}), "OrderBy"
		if len(path) == 1 && path[0] == api.SortByID {
			key, path = at.Method(&syntax.Name{Name: "Rql"}, "Alphanumeric", at.Function("Id", key)), nil
		}
		for _, name := range path {
			key = &syntax.Member{Target: key, Name: name}
		}
		if req.Sort.Descending {
			method += "Descending"
		}
		tree = at.Method(tree, method, at.Arrow(key, rql.Subject))
	}
	return t, t.print(ctx, &rql.Server{Finds: server.Finds, Listing: true}, api.QueryRequest{Text: req.Filter.Where}, tree)
}

func (t *Translation) print(ctx context.Context, server *rql.Server, req api.QueryRequest, tree syntax.Expr) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	program := eval.New(ctx, &store{source: noDocuments{}}, eval.Options{Text: req.Text, Parameters: req.Parameters, Casing: value.IgnoreCase, Now: time.Now()})
	server.Parameters = map[string]json.RawMessage{}
	maps.Copy(server.Parameters, req.Parameters)
	text, bare, err := rql.PrintFor(server, tree, program.Constant)
	if err != nil {
		return api.Errorf(api.ErrUnavailable, "RavenDB runs only RQL, and %w", err)
	}
	if t.Text, t.Parameters = text, server.Parameters; bare {
		t.Unwrap = rql.BareValue
	}
	t.Outline, err = rql.OutlineOf(text)
	return err
}

// QuoteRQL writes a name, such as an index's, as a string of RQL.
func QuoteRQL(name string) string { return rql.Quote(name) }

// QuoteRQLName writes the name of a field or a collection, in quotes if it needs them.
func QuoteRQLName(name string) string { return rql.QuoteName(name) }
