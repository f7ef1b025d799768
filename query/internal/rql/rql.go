// Package rql lowers RavenDB's query language to the syntax tree of LINQ, and prints such trees
// as RQL. The language is described in docs/queries.md.
//
// Parsing has two steps, because a clause may use names that a later one gives: the text becomes
// a statement, and the statement becomes method calls.
package rql

import (
	"encoding/json"

	"corvid/query/internal/lucene"
	"corvid/query/internal/syntax"
)

// Query is a parsed query.
type Query struct {
	// Tree gives the rows. With an Update, they are the documents to change.
	Tree   syntax.Expr
	Update *Update
	Included
}

// Update is the clause "update { … }".
type Update struct {
	// Body is the JavaScript between the braces.
	Body syntax.Snippet
	// Alias is another name for the document, or empty.
	Alias string
	// Functions are the declared ones, each from its word "function".
	Functions []syntax.Snippet
	Loads     []Load
}

// Load is one alias of the clause "load".
type Load struct {
	Name string
	// Lambda takes the document, and gives the loaded one or an array of them.
	Lambda *syntax.Lambda
}

// Is reports whether text is RQL rather than LINQ: it starts with "declare", or with a "from"
// that "[type] name in" does not follow.
func Is(text string) (is bool) {
	// Text that cannot be read is whatever it looked like until then, whose parser will say why.
	_ = syntax.Guard(text, func() {
		p := newParser(text)
		if is = p.token.is("from") || p.token.is("declare"); !p.accept("from") {
			return
		}
		for names, inType := 0, false; names <= 2; p.advance() {
			switch t := p.token; {
			case t.is("in") && names > 0:
				is = false
				return
			case t.kind == wordToken && !inType:
				names++
			case t.kind != wordToken && (t.kind != symbolToken || !isOneOf(t.text, ".<,>?[]")):
				return
			}
			inType = p.token.is(".") || p.token.is("<") || p.token.is(",")
		}
	})
	return is
}

// Parse reads a query. Only lucene(Field, $text) needs the value of its parameter this early.
// The error is an [*api.SyntaxError] or an [*api.LimitError].
func Parse(text string, analyzed lucene.Analyzed, parameters map[string]json.RawMessage) (query Query, err error) {
	err = syntax.Guard(text, func() {
		l := lowering{statement: newParser(text).statement(), analyzed: analyzed, parameters: parameters}
		query = l.query()
	})
	return query, err
}
