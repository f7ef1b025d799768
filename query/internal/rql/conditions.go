package rql

import (
	"encoding/json"
	"slices"
	"strings"

	"corvid/internal/jsondoc"
	"corvid/query/internal/lucene"
	"corvid/query/internal/syntax"
)

func (l *lowering) condition(t *term) syntax.Expr {
	literal, _ := t.constant.(*syntax.Literal)
	switch {
	case t.kind == operatorTerm:
		return l.operator(t)
	case t.kind == callTerm:
		return l.predicate(t)
	case t.kind == scriptTerm:
		return t.AnyValue(l.field(t), t.Infix(t.Tested(), "==", t.Always()))
	case literal == nil || literal.Kind != syntax.True && literal.Kind != syntax.False:
		t.Reject("expected a condition, such as Name = 'value'")
	}
	return literal
}

func (l *lowering) conditions(terms []*term) []syntax.Expr {
	lowered := make([]syntax.Expr, len(terms))
	for i, t := range terms {
		lowered[i] = l.condition(t)
	}
	return lowered
}

func (l *lowering) operator(t *term) syntax.Expr {
	switch t.text {
	case "and":
		return t.Joined("&&", l.conditions(t.args)...)
	case "or":
		return t.Joined("||", l.conditions(t.args)...)
	case "not":
		return t.Not(l.condition(t.args[0]))
	}
	field, values, v := l.field(t.args[0]), l.values(t.args[1:]), t.Tested()
	equals := func(value syntax.Expr) syntax.Expr { return t.AnyValue(field, t.Infix(v, "==", value)) }
	switch isID := t.args[0].isCall("id"); {
	case isID && (t.text == "==" || t.text == "!="):
		return t.Infix(field, t.text, values[0])
	case isID && t.text == "in":
		return t.Among(field, values)
	case t.text == "in":
		return t.AnyValue(field, t.Among(v, values))
	case t.text == "!=":
		return t.Infix(t.Present(field), "&&", t.Not(equals(values[0])))
	case t.text == "between":
		return t.AnyValue(field, t.Infix(t.Infix(v, ">=", values[0]), "&&", t.Infix(v, "<=", values[1])))
	case t.text != "all":
		return t.AnyValue(field, t.Infix(v, t.text, values[0]))
	case len(values) == 0 || slices.ContainsFunc(values, func(e syntax.Expr) bool { _, ok := e.(*syntax.Literal); return !ok }):
		const wanted = "w"
		return t.Method(t.Leaves(&syntax.Array{At: t.At, Items: values}), "All", t.Arrow(equals(t.Variable(wanted)), wanted))
	}
	// Unlike the general form, this one can use the keys of an index.
	for i, value := range values {
		values[i] = equals(value)
	}
	return t.Joined("&&", values...)
}

func (l *lowering) predicate(t *term) syntax.Expr {
	switch strings.ToLower(t.text) {
	case "exists":
		t.checkArguments(1, 1)
		return t.Present(l.field(t.args[0]))
	case "startswith":
		return l.affix(t, "StartsWith")
	case "endswith":
		return l.affix(t, "EndsWith")
	case "regex":
		t.checkArguments(2, 2)
		return t.AnyValue(l.field(t.args[0]), t.Matching(l.text(t.args[1]), l.exact))
	case "search":
		return l.search(t)
	case "fuzzy":
		t.checkArguments(2, 2)
		equality := t.args[0]
		if equality.kind != operatorTerm || equality.text != "==" {
			equality.Reject("expected an equality, as in fuzzy(Name = 'value', 0.5)")
		}
		return t.Function("Fuzzy", l.field(equality.args[0]), l.text(equality.args[1]), l.value(t.args[1]))
	case "proximity":
		t.checkArguments(2, 2)
		if !t.args[0].isCall("search") {
			t.args[0].Reject("expected a search, as in proximity(search(Notes, 'two words'), 1)")
		}
		search := l.search(t.args[0]).(*syntax.Call)
		return t.Function("Near", search.Args[0], search.Args[1], l.value(t.args[1]))
	case "lucene":
		return l.lucene(t)
	case "exact":
		t.checkArguments(1, 1)
		defer func(outside bool) { l.exact = outside }(l.exact)
		l.exact = true
		return t.Function("Exact", l.condition(t.args[0]))
	case "boost":
		t.checkArguments(2, 2)
		return t.Function("Boost", l.condition(t.args[0]), l.value(t.args[1]))
	case "intersect":
		if len(t.args) == 0 {
			t.Reject("expected the conditions to intersect")
		}
		return t.Joined("&&", l.conditions(t.args)...)
	}
	l.rejectCall(t, "a condition")
	return nil
}

// text is [lowering.value] for a function of strings.
func (l *lowering) text(t *term) syntax.Expr {
	value := l.value(t)
	if literal, ok := value.(*syntax.Literal); ok && literal.Kind != syntax.String {
		t.Reject("expected text in quotes or a parameter, found %s", literal.Text)
	}
	if parameter, ok := value.(*syntax.Parameter); ok {
		// A command line cannot tell the text 12 from the number.
		switch raw, _ := jsondoc.Normalize(l.parameters[parameter.Name]); { // the evaluator reports a bad one
		case len(raw) == 0, raw[0] == '"', raw[0] == 'n':
		case raw[0] == '[', raw[0] == '{':
			t.Reject("expected the parameter $%s to be text", parameter.Name)
		default:
			return t.Quoted(string(raw))
		}
	}
	return value
}

func (l *lowering) affix(t *term, method string) syntax.Expr {
	t.checkArguments(2, 2)
	return t.AnyValue(l.field(t.args[0]), t.IfText(t.Method(t.Tested(), method, l.text(t.args[1]))))
}

func (l *lowering) search(t *term) syntax.Expr {
	t.checkArguments(2, 3)
	args := []syntax.Expr{l.field(t.args[0]), l.text(t.args[1])}
	if len(t.args) == 3 {
		switch word, _ := t.args[2].word(); strings.ToLower(word) {
		case "and":
			args = append(args, t.Quoted("and"))
		case "or":
		default:
			t.args[2].Reject(`expected "and" or "or"`)
		}
	}
	return t.Function("Search", args...)
}

func (l *lowering) lucene(t *term) syntax.Expr {
	t.checkArguments(2, 2)
	if l.groups != nil {
		t.Reject(`lucene() cannot test groups; put its "where" before "group by"`)
	}
	field, source := &lucene.Field{Value: l.field(t.args[0]), Name: l.columnName(t.args[0])}, t.args[1]
	scope := lucene.Scope{Index: l.source.text, Place: func(int) syntax.At { return source.At }}
	if l.onEntries {
		scope.Analyzed = l.analyzed
	}
	var text string
	switch value := l.text(source).(type) {
	case *syntax.Literal:
		text = value.Text
		scope.Place = func(offset int) syntax.At { return source.At + syntax.At(len("'")+offset) }
	case *syntax.Parameter:
		if json.Unmarshal(l.parameters[value.Name], &text) != nil {
			source.Reject("expected the parameter $%s to be given, as a string in Lucene's syntax", value.Name)
		}
	default:
		source.Reject("expected text in quotes or a parameter")
	}
	return scope.Condition(text, field)
}
