package rql

import (
	"encoding/json"
	"slices"

	"corvid/query/internal/lucene"
	"corvid/query/internal/syntax"
)

// lowering turns a statement into method calls.
type lowering struct {
	*statement
	analyzed   lucene.Analyzed
	parameters map[string]json.RawMessage

	// calls is the chain so far, and variables are the names of its element.
	calls     syntax.Expr
	variables []string
	// loaded has the lowered loads so far.
	loaded   []Load
	included Included
	// groups is set once the elements are groups.
	groups *grouping
	// onEntries says that the clause in hand sees the entries of an index, and not documents.
	onEntries bool
	// inFilter says that it is a filter, and exact that the condition is inside exact().
	inFilter, exact bool
}

// noLimit stands in for a limit that is null, which clients send to mean none.
const noLimit = "2147483647"

func (l *lowering) query() Query {
	l.takeExtras()
	l.checkClauses()
	from := "Collection"
	if l.onIndex {
		from = "Index"
	}
	l.calls, l.variables = l.source.Function(from, l.source.Quoted(l.source.text)), []string{syntax.RowVariable}
	l.load()
	if l.keys != nil {
		l.keep("Where", l.earlyWhere)
		l.group()
	}
	l.keep("Where", l.where)
	// Filtering first lets the sort hold fewer rows, but would hide the order from an index.
	if !l.onIndex && l.filterLimit == nil {
		l.keep("Filter", l.filter)
		l.order()
	} else {
		l.order()
		l.limit("Take", l.filterLimit, noLimit)
		l.keep("Filter", l.filter)
	}
	if l.distinct {
		l.project()
		l.call(l.clauses["select"], "Distinct")
	}
	l.limit("Skip", l.skip, "0")
	l.limit("Take", l.take, noLimit)
	if !l.distinct {
		l.project()
	}
	if l.update == nil {
		return Query{Tree: l.calls, Included: l.included}
	}
	return Query{Tree: l.calls, Update: &Update{Body: *l.update, Alias: l.alias, Functions: l.functions, Loads: l.loaded}}
}

func (l *lowering) checkClauses() {
	for _, pair := range [][2]string{{"update", "select"}, {"update", "group"}, {"update", "include"}, {"group", "load"}, {"group", "include"}} {
		if l.has(pair[0]) && l.has(pair[1]) {
			max(l.clauses[pair[0]], l.clauses[pair[1]]).Reject("a query cannot have both %q and %q", pair[0], pair[1])
		}
	}
	if l.has("filter_limit") && !l.has("filter") {
		l.clauses["filter_limit"].Reject(`"filter_limit" needs a "filter"`)
	}
	// Each of these deepens the tree.
	l.source.CheckDepth(len(l.keys) + len(l.loads) + len(l.orderings) + len(l.includes))
}

func (l *lowering) call(at syntax.At, method string, args ...syntax.Expr) {
	l.calls = at.Method(l.calls, method, args...)
}

// apply calls a method with a lambda of the element.
func (l *lowering) apply(at syntax.At, method string, body syntax.Expr) {
	l.call(at, method, at.Arrow(body, l.variables...))
}

func (l *lowering) load() {
	for _, load := range l.loads {
		if load.alias == l.alias || l.loadNamed(load.alias) != nil {
			load.Reject("the alias %q is given twice", load.alias)
		}
		id := load.constant
		if word, _ := load.word(); load.quoted && len(load.path) == 1 {
			id = load.Quoted(word)
		} else if id == nil {
			id = l.field(load.term)
		}
		lambda := &syntax.Lambda{At: load.At, Params: []syntax.Pattern{l.variables}, Body: load.Function("LoadDocument", id)}
		l.loaded = append(l.loaded, Load{load.alias, lambda})
	}
}

func (l *lowering) loadNamed(alias string) syntax.Expr {
	if i := slices.IndexFunc(l.loaded, func(load Load) bool { return load.Name == alias }); i >= 0 {
		return l.loaded[i].Lambda.Body
	}
	return nil
}

func (l *lowering) keep(method string, condition *term) {
	if condition == nil {
		return
	}
	l.inFilter = method == "Filter"
	l.onEntries = l.onIndex && !l.inFilter
	if l.groups != nil {
		method = "Where"
	}
	l.apply(condition.At, method, l.condition(condition))
	l.inFilter, l.onEntries = false, false
}

func (l *lowering) order() {
	l.onEntries = l.onIndex
	method := "OrderBy"
	for _, o := range l.orderings {
		key := l.sortKey(o.term)
		if o.as != "" {
			key = o.Method(o.Variable("Rql"), o.as, key)
		}
		// The best score comes first unless the order is reversed.
		if o.descending != o.isCall("score") {
			method += "Descending"
		}
		l.apply(o.At, method, key)
		method = "ThenBy"
	}
	l.onEntries = false
}

func (l *lowering) sortKey(t *term) syntax.Expr {
	if t.isCall("random") {
		t.checkArguments(0, 1)
		args := []syntax.Expr{t.Variable(syntax.RowVariable)}
		if l.groups != nil {
			args[0] = groupKey(t.At)
		}
		return t.Method(t.Variable("Rql"), "Random", append(args, l.values(t.args)...)...)
	}
	if column := l.columnNamed(t); column != nil && l.groups == nil {
		t = column
	}
	return l.field(t)
}

// columnNamed returns what the projection gives the alias that t is, if any.
func (l *lowering) columnNamed(t *term) *term {
	word, ok := t.word()
	i := slices.IndexFunc(l.columns, func(c aliased) bool { return ok && word != "" && c.alias == word })
	if i < 0 {
		return nil
	}
	return l.columns[i].term
}

func (l *lowering) limit(method string, amount syntax.Expr, ifNull string) {
	if amount == nil {
		return
	}
	at := syntax.At(amount.Pos())
	if _, isParameter := amount.(*syntax.Parameter); isParameter {
		amount = at.Infix(amount, "??", &syntax.Literal{At: at, Kind: syntax.Integer, Text: ifNull})
	}
	l.call(at, method, amount)
}

func (l *lowering) project() {
	l.include()
	columns := l.columns
	if columns == nil && l.groups != nil {
		columns = l.groupColumns()
	}
	switch {
	case columns == nil:
	case len(columns) == 1 && columns[0].alias == "" && l.isWholeRow(columns[0].term):
		if word, _ := columns[0].word(); word == "" || word != l.alias {
			l.apply(columns[0].At, "Select", l.field(columns[0].term))
		}
	default:
		l.apply(columns[0].At, "Select", l.object(columns))
	}
}

// isWholeRow reports whether a lone column is the row, rather than a field of it.
func (l *lowering) isWholeRow(t *term) bool {
	word, _ := t.word()
	return t.kind == scriptTerm || word != "" && !t.quoted && l.groups == nil && (word == l.alias || l.loadNamed(word) != nil)
}

func (l *lowering) object(columns []aliased) syntax.Expr {
	object, taken := &syntax.Object{At: columns[0].At}, map[string]bool{}
	for _, c := range columns {
		field := syntax.Field{Name: c.alias, Value: c.constant}
		if field.Value == nil {
			field.Value = l.field(c.term)
		}
		if field.Name == "" {
			field.Name = l.columnName(c.term)
		}
		if taken[field.Name] {
			c.Reject(`the field %q is given twice; name one of them, as in "… as Other"`, field.Name)
		}
		taken[field.Name] = true
		object.Fields = append(object.Fields, field)
	}
	return object
}

// columnName is RavenDB's name for a column without an alias.
func (l *lowering) columnName(t *term) string {
	switch {
	case t.isCall("count"):
		return "Count"
	case t.isCall("sum"), t.isCall("array"):
		return l.columnName(t.args[0])
	case t.isCall("key") && len(l.keys) == 1:
		return l.groups.keys[0].name
	case t.isCall("key"):
		return "Key"
	case t.kind == callTerm:
		return t.text + "()"
	case t.kind != pathTerm:
		t.Reject(`expected a name for this column, as in "… as Total"`)
	}
	if _, steps := l.rooted(t); len(steps) > 0 {
		return steps.String()
	}
	return t.path.String()
}
