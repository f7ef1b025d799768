package complete

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/builtin"
)

const allDocuments = "docs"

var queryKeywords = strings.Fields("where select orderby group by into let join on equals from in ascending descending")

// frame is the inside of a pair of brackets, or the whole text.
type frame struct {
	bracket string
	// method is the one whose arguments these are. receiver is its target, or what is indexed.
	method   string
	receiver *shape
	args     []*shape
	// current is the expression that ends at the latest token.
	current   *shape
	variables *shape

	// object gathers the fields of new { … }. The one in hand is called field, after its last
	// word unless it is named.
	object *shape
	field  string
	named  bool

	// clause is the latest keyword of a query expression, and variable the one that it defines.
	clause, variable string
	// members is what "group" groups, and rows what the query gives.
	members, rows *shape
	// index is the one that indexVariable ranges over, while clauses see its entries.
	index         *shape
	indexVariable string
}

// tracker follows LINQ token by token, without a tree, so that any prefix of a query will do.
type tracker struct {
	*learner
	tokens tokens
	frames []*frame
}

func track(data *learner, before tokens) *tracker {
	t := &tracker{data, before, []*frame{{variables: &shape{}}}}
	for i := range before {
		t.read(i)
	}
	return t
}

func (t *tracker) top() *frame { return t.frames[len(t.frames)-1] }

func (t *tracker) isKeyword(i int) bool {
	word := t.tokens.at(i)
	return word.kind == wordToken && slices.Contains(queryKeywords, word.text) && !t.tokens.at(i-1).is(".")
}

func (t *tracker) read(i int) {
	f, token, previous, next := t.top(), t.tokens[i], t.tokens.at(i-1), t.tokens.at(i+1)
	switch {
	case token.kind == stringToken:
		f.current = &shape{types: []string{stringType}, example: token.text}
	case t.isKeyword(i):
		f.indexRange(token.text)
		f.keyword(token.text, previous.text, next.text)
	case token.kind == wordToken && next.is("("), token.is("."):
	case token.kind == wordToken:
		if previous.is(".") {
			f.current = t.member(f.current, token.text)
		} else {
			f.current = t.named(token.text)
		}
		if !f.named {
			f.field = token.text
		}
	case token.is("(", "[", "{"):
		t.open(i)
	case token.is(")", "]", "}") && len(t.frames) > 1:
		t.frames = t.frames[:len(t.frames)-1]
		t.top().current = t.closed(f)
	case token.is(","):
		f.endArgument()
	case token.is("=>"):
		t.bindLambda(i)
	case token.is("=") && f.bracket == "{":
		f.named, f.current = true, nil
	default:
		f.current = nil
	}
}

func (t *tracker) open(i int) {
	f, previous := t.top(), t.tokens.at(i-1)
	inner := &frame{bracket: t.tokens[i].text, receiver: f.current, variables: &shape{}, object: typed(objectType)}
	if inner.bracket == "(" && previous.kind == wordToken && !t.isKeyword(i-1) {
		if inner.method = previous.text; !t.tokens.at(i - 2).is(".") {
			inner.receiver = nil
		} else if inner.receiver != nil && inner.receiver.static == allDocuments {
			inner.receiver = t.collection(api.AllDocuments)
		}
	}
	if inner.bracket == "{" && previous.is("]") {
		inner.object = nil
	}
	// Past the limit the query is refused anyway, and looking up a variable would get slow.
	if len(t.frames) <= api.MaxQueryDepth {
		t.frames = append(t.frames, inner)
	}
}

func (f *frame) endArgument() {
	if f.bracket == "{" && f.object != nil && f.field != "" {
		f.object.set(f.field, f.current)
	}
	f.args, f.current, f.field, f.named = append(f.args, f.current), nil, "", false
}

func (t *tracker) closed(f *frame) *shape {
	last := f.current
	f.endClause()
	switch f.endArgument(); {
	case f.bracket == "{" && f.object == nil:
		return sequenceOf(last)
	case f.bracket == "{":
		return f.object
	case f.bracket == "[" && last.text() != "":
		return t.member(f.receiver, last.text())
	case f.bracket == "[":
		return f.receiver.each()
	case f.method != "":
		return t.result(f)
	case f.rows != nil:
		return f.rows
	}
	return last
}

// bindLambda gives the parameters before an arrow the shapes that the method passes them.
func (t *tracker) bindLambda(arrow int) {
	f, first := t.top(), arrow-1
	names := []string{t.tokens.at(first).text}
	if t.tokens.at(first).is(")") {
		for names, first = nil, first-1; t.tokens.at(first).kind == wordToken || t.tokens.at(first).is(","); first-- {
			if t.tokens.at(first+1).is(",", ")") {
				names = append(names, t.tokens[first].text)
			}
		}
		slices.Reverse(names)
	}
	passed := f.passed(len(names))
	for i, name := range names[:min(len(names), len(passed))] {
		f.variables.set(name, passed[i])
	}
	f.current = nil
}

// indexRange shows a variable that ranges over an index as its entries in "where" and "orderby",
// and as its documents elsewhere.
func (f *frame) indexRange(keyword string) {
	if f.clause == "in" && f.current != nil && f.current.entry != nil {
		f.index, f.indexVariable, f.clause = f.current, f.variable, "from"
	}
	switch {
	case f.index == nil:
	case slices.Contains([]string{"where", "orderby", "ascending", "descending"}, keyword):
		f.variables.set(f.indexVariable, f.index.entry)
	default:
		f.variables.set(f.indexVariable, f.index.element)
		f.index = nil
	}
}

func (f *frame) keyword(word, previous, next string) {
	joined := f.variable
	f.endClause()
	switch word {
	case "in":
		f.variable = previous
	case "let":
		f.variable = next
	case "into":
		if f.clause == "equals" {
			f.variables.set(next, sequenceOf(f.variables.field(joined)))
		} else {
			f.variables.set(next, f.rows.each())
		}
	}
	f.clause, f.current = word, nil
}

func (f *frame) endClause() {
	switch f.clause {
	case "in":
		f.variables.set(f.variable, f.current.each())
	case "let":
		f.variables.set(f.variable, f.current)
	case "group":
		f.members = f.current
	case "by":
		f.rows = sequenceOf(groupOf(f.current, f.members))
	case "select":
		f.rows = sequenceOf(f.current)
	}
}

func (t *tracker) named(name string) *shape {
	for _, f := range slices.Backward(t.frames) {
		if variable, bound := f.variables.fields[name]; bound {
			return variable
		}
	}
	if collection := t.collection(name); collection != nil {
		return collection
	}
	if _, isClass := builtin.Classes[name]; isClass || name == allDocuments {
		return &shape{static: name}
	}
	return nil
}

func (t *tracker) member(of *shape, name string) *shape {
	switch {
	case of != nil && of.static == allDocuments:
		return t.collection(name)
	case of.field(name) != nil:
		return of.field(name)
	case of != nil && strings.HasPrefix(of.static, "DateTime"), of.has(dateType) && name == "Date":
		return typed(dateType)
	case name == "Id":
		return typed(stringType)
	case name == "Count", name == "Length":
		return typed(numberType)
	}
	return nil
}
