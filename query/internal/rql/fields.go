package rql

import (
	"slices"
	"strings"

	"corvid/internal/nearest"
	"corvid/query/internal/syntax"
)

var (
	fieldFunctions     = []string{"id", "getMetadata", "score"}
	groupFunctions     = []string{"count", "sum", "key", "array"}
	conditionFunctions = []string{"exists", "startsWith", "endsWith", "regex", "search", "exact", "boost", "lucene", "intersect", "fuzzy", "proximity"}
)

// field lowers a term that reads something from the element.
func (l *lowering) field(t *term) syntax.Expr {
	switch {
	case t.kind == constantTerm, t.kind == operatorTerm:
		t.Reject("expected a field")
	case l.groups != nil:
		return l.groupField(t)
	case t.kind == scriptTerm:
		return l.script(t)
	case t.kind == pathTerm:
		return syntax.FollowPath(l.rooted(t))
	case t.isCall("id"):
		return t.Function("Id", l.document(t))
	case t.isCall("getMetadata"):
		return t.Function("MetadataFor", l.document(t))
	case t.isCall("score"):
		t.checkArguments(0, 0)
		return t.Function("Score", t.Variable(syntax.RowVariable))
	case slices.ContainsFunc(groupFunctions, t.isCall):
		t.Reject(`%s() needs a "group by" before it`, t.text)
	}
	l.rejectCall(t, "a field")
	return nil
}

// document lowers the optional argument of a function of a document.
func (l *lowering) document(call *term) syntax.Expr {
	if call.checkArguments(0, 1); len(call.args) == 0 {
		return call.Variable(syntax.RowVariable)
	}
	return l.field(call.args[0])
}

// rooted splits a path into the document that it starts from and the steps from there.
func (l *lowering) rooted(t *term) (syntax.Expr, path) {
	row, first := t.Variable(syntax.RowVariable), t.path[0].Name
	loaded := l.loadNamed(first)
	switch {
	case t.quoted && strings.HasPrefix(first, "@metadata."):
		return row, append(splitPath(t.At, first), t.path[1:]...)
	case t.quoted:
	case first == l.alias:
		return row, t.path[1:]
	case loaded != nil && l.onEntries:
		t.Reject(`the entries of an index do not have the loaded document %q; use it in "filter" or "select"`, first)
	case loaded != nil:
		return loaded, t.path[1:]
	}
	return row, t.path
}

func (l *lowering) script(t *term) syntax.Expr {
	if l.alias == "" {
		t.Reject(`JavaScript needs a name for the document, as in "from Orders as o"`)
	}
	if l.onEntries {
		t.Reject(`JavaScript cannot run on the entries of an index; use it in "filter" or "select"`)
	}
	s := &syntax.Script{
		At: t.At, Source: t.text, Functions: l.functions,
		Names: []string{l.alias}, Args: []syntax.Expr{t.Variable(syntax.RowVariable)},
	}
	for _, load := range l.loaded {
		s.Names, s.Args = append(s.Names, load.Name), append(s.Args, load.Lambda.Body)
	}
	return s
}

// value lowers what a field is compared with.
func (l *lowering) value(t *term) syntax.Expr {
	word, isWord := t.word()
	switch {
	case t.kind == constantTerm:
		return t.constant
	case isWord && t.quoted:
		return t.Quoted(word)
	case l.inFilter:
		return l.field(t)
	case isWord:
		t.Reject(`expected a value or a parameter, found %.40q; put text in quotes, or compare two fields in "filter"`, word)
	}
	t.Reject(`expected a value or a parameter; only "filter" can compare two fields`)
	return nil
}

func (l *lowering) values(terms []*term) []syntax.Expr {
	values := make([]syntax.Expr, len(terms))
	for i, t := range terms {
		values[i] = l.value(t)
	}
	return values
}

func (l *lowering) rejectCall(t *term, wanted string) {
	known := slices.Concat(fieldFunctions, groupFunctions, conditionFunctions, []string{"random"})
	if slices.ContainsFunc(known, t.isCall) {
		t.Reject("expected %s, found %s()", wanted, t.text)
	}
	t.Reject("unknown function %.40q%s", t.text, nearest.Hint(t.text, append(known, l.functionNames...)))
}

func (t *term) checkArguments(least, most int) {
	switch given := len(t.args); {
	case least <= given && given <= most:
	case least != most:
		t.Reject("%s takes %d or %d arguments, not %d", t.text, least, most, given)
	case least == 1:
		t.Reject("%s takes 1 argument, not %d", t.text, given)
	default:
		t.Reject("%s takes %d arguments, not %d", t.text, least, given)
	}
}
