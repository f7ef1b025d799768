package rql

import "corvid/query/internal/syntax"

// Outline is what the text of a query tells without its meaning.
type Outline struct {
	// Head is all but the clauses update, limit, offset and filter_limit, and Paging the last three. An update goes between.
	Head, Paging string
	// Source names a collection, or with OnIndex an index.
	Source  string
	OnIndex bool
	// Plain says that it needs no index, and Sifts that its rows may be fewer than the matches.
	Plain, Sifts bool
	// Projects says that its rows are not the documents.
	Projects, Includes, Updates bool
}

// OutlineOf fails as [Parse] does.
func OutlineOf(text string) (o Outline, err error) {
	err = syntax.Guard(text, func() {
		s := newParser(text).statement()
		o = Outline{
			Source: s.source.text, OnIndex: s.onIndex, Includes: s.includes != nil, Updates: s.update != nil,
			Plain: !s.onIndex && s.where == nil && s.keys == nil && s.orderings == nil,
			Sifts: s.distinct || s.filter != nil, Projects: s.columns != nil || s.keys != nil,
		}
		p, s := newParser(text), &statement{clauses: map[string]syntax.At{}}
		for p.accept("declare") {
			p.declaration()
		}
		p.from(s)
		// Each piece ends its line, since it may end in a comment.
		for o.Head = text[:p.token.Pos()] + "\n"; p.token.kind != endToken && !p.token.is(";"); {
			keyword := p.token
			p.clause(s)
			if piece := text[keyword.Pos():p.token.Pos()] + "\n"; keyword.is("limit") || keyword.is("offset") || keyword.is("filter_limit") {
				o.Paging += piece
			} else if !keyword.is("update") {
				o.Head += piece
			}
		}
	})
	return o, err
}
