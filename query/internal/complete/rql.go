package complete

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/rql"
)

var (
	clauseWords = []string{"where", "group", "order", "load", "filter", "select", "include", "limit", "offset", "filter_limit", "update"}
	// beforeOperand are the tokens after which a field or a value comes, even one named like a clause.
	beforeOperand = []string{"(", ",", ".", "by", "and", "or", "not", "distinct", "as", "index"}
	comparisons   = []string{"=", "==", "!=", "<>", "<", "<=", ">", ">=", "between"}
)

// outline is what the tokens of an RQL query tell.
type outline struct {
	*learner
	tokens tokens
	rows   *shape
	// aliases has those of the document and of what is loaded.
	aliases *shape
	alias   string
	// starts has the index of each clause's keyword, in order.
	starts []int
}

func outlineOf(data *learner, c *cursor) *outline {
	all, braces := c.all, 0
	o := &outline{learner: data, tokens: all, aliases: &shape{}}
	for i, t := range all {
		previous := all.at(i - 1)
		wantsOperand := len(o.starts) > 0 && o.starts[len(o.starts)-1] == i-1 || previous.is(beforeOperand...) || previous.is(comparisons...)
		switch afterCursor := previous.end <= c.from && c.to < t.start; {
		case t.is("{"):
			braces++
		case t.is("}"):
			braces--
		case braces > 0:
		case len(o.starts) == 0:
			if t.is("from") {
				o.starts = append(o.starts, i)
				o.readSource(i + 1)
			}
		case t.is(clauseWords...) && (!wantsOperand || afterCursor):
			o.starts = append(o.starts, i)
		case t.is("as") && all[o.starts[len(o.starts)-1]].is("load") && all.at(i+1).kind == wordToken:
			o.aliases.set(all[i+1].text, o.referenced(o.pathEndingAt(i-1, o.rows.each())))
		}
	}
	return o
}

func (o *outline) readSource(i int) {
	if o.tokens.at(i).is("index") {
		i++
		o.rows = o.index(o.tokens.at(i).text)
	} else {
		o.rows = o.collection(o.tokens.at(i).text)
	}
	if i++; o.tokens.at(i).is("as") {
		i++
	}
	if alias := o.tokens.at(i); alias.kind == wordToken && !alias.is(clauseWords...) {
		o.alias = alias.text
		o.aliases.set(o.alias, o.rows.each())
	}
}

// pathEndingAt follows the path whose last token is at an index.
func (o *outline) pathEndingAt(end int, row *shape) *shape {
	start := end
	for end-start < api.MaxQueryDepth && (o.tokens.at(start).is(".", "[", "]") || o.tokens.at(start-1).is(".", "[")) {
		start--
	}
	first := o.tokens.at(start)
	reached, isAlias := o.aliases.fields[first.text]
	switch {
	case first.text == o.alias, first.is("this"):
		reached = row
	case !isAlias:
		reached = row.field(first.text)
	}
	for i := start + 1; i <= end; i++ {
		if o.tokens.at(i).is("[") {
			reached = reached.each()
		} else if o.tokens.at(i - 1).is(".") {
			reached = reached.field(o.tokens.at(i).text)
		}
	}
	return reached
}

// place is where the cursor is in an RQL query.
type place struct {
	*outline
	*cursor
	// clause is the keyword of the one that it is in, and start that keyword's index.
	clause string
	start  int
	row    *shape
}

func offerRQL(data *learner, c *cursor) []api.Completion {
	p := place{outline: outlineOf(data, c), cursor: c, start: len(c.before)}
	for _, start := range p.starts {
		if start < len(c.before) {
			p.clause, p.start = strings.ToLower(c.before[start].text), start
		}
	}
	if p.row = p.rows.each(); p.clause == "where" || p.clause == "order" {
		p.row = p.rows.searched()
	}
	inScript := count(c.before, "{") > count(c.before, "}")
	switch last := c.before.last(); {
	case inScript && last.is("."):
		return p.pathEndingAt(len(c.before)-2, p.row).fieldOffers(identifier)
	case inScript && !c.inString:
		return p.aliases.fieldOffers(identifier)
	case inScript:
		return nil
	case p.clause == "" && last.is("declare"):
		return keywords("function")
	case p.clause == "" && last.is("}"):
		return keywords("from", "declare")
	case p.clause == "from":
		return p.sourceOffers(last)
	case p.clause == "", p.clause == "update":
		return nil
	case last.is("."):
		return p.memberOffers()
	}
	return p.clauseOffers()
}

func count(list tokens, symbol string) (n int) {
	for _, t := range list {
		if t.is(symbol) {
			n++
		}
	}
	return n
}

// spelling writes names as they are inside a string, and otherwise with quote.
func (p place) spelling(quote func(string) string) func(string) string {
	if p.inString {
		return verbatim
	}
	return quote
}

func (p place) sourceOffers(last token) []api.Completion {
	switch {
	case last.is("index"):
		return p.indexOffers(p.spelling(rql.Quote))
	case last.is("from") && p.inString:
		return p.collectionOffers(verbatim)
	case last.is("from"):
		return append(p.collectionOffers(rql.QuoteName), keywords("index", api.AllDocuments)...)
	case last.is("as"), p.inString:
		return nil
	case len(p.before) > p.start+2 && !p.before[p.start+1].is("index"):
		return p.nextClauses()
	case p.rows == nil && len(p.before) == p.start+2:
		// What names no collection may be the variable of LINQ's "from".
		return append(keywords("in", "as"), p.nextClauses()...)
	}
	return append(p.nextClauses(), keywords("as")...)
}

func (p place) has(clause string) bool {
	return slices.ContainsFunc(p.starts, func(start int) bool { return start != len(p.before) && p.tokens[start].is(clause) })
}

func (p place) nextClauses() (items []api.Completion) {
	for _, word := range clauseWords {
		switch {
		case p.has(word) && (word != "where" || p.clause != "group"), word == "filter_limit" && !p.has("filter"):
		case word == "group", word == "order":
			items = append(items, keywords(word+" by")...)
		default:
			items = append(items, keywords(word)...)
		}
	}
	return items
}

func (p place) memberOffers() []api.Completion {
	dot := p.before.last()
	of := p.pathEndingAt(len(p.before)-2, p.row)
	switch {
	case p.inString:
		return of.fieldOffers(verbatim)
	case of.has(arrayType) && dot.end == p.from:
		// The fields of the elements need brackets before the dot.
		p.from = dot.start
		return append(paths("[].", of.element), offers(fieldKind, numberType, ".Count")...)
	case of.has(dateType):
		return offers(fieldKind, dateType, strings.Fields(dateParts)...)
	case of.has(stringType):
		return offers(fieldKind, numberType, "Length")
	}
	return paths("", of)
}

// paths offers the fields of a shape, and after them those further down.
func paths(prefix string, s *shape) (items []api.Completion) {
	type branch struct {
		prefix string
		*shape
	}
	const most = 2000
	for queue := []branch{{prefix, s}}; len(queue) > 0 && len(items) < most; queue = queue[1:] {
		b := queue[0]
		items = append(items, b.fieldOffers(func(name string) string {
			path, field := b.prefix+rql.QuoteName(name), b.field(name)
			if field.has(arrayType) {
				queue = append(queue, branch{path + "[].", field.element})
			} else {
				queue = append(queue, branch{path + ".", field})
			}
			return path
		})...)
	}
	return items
}
