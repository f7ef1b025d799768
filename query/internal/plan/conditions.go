package plan

import (
	"slices"
	"strings"

	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// Field is how an index keeps a path.
type Field struct {
	Name   string
	Casing value.Casing
	// Keyed is false for a field without keys, and Analyzer nil for one that is not for search.
	Keyed    bool
	Analyzer words.Analyzer
	Boost    float64
}

// Reader reads conditions on behalf of one index.
type Reader struct {
	// Field gives the zero Field for a path that the index lacks.
	Field func(path string) Field
	// Evaluate is asked only for expressions without variables.
	Evaluate func(syntax.Expr) (value.Value, bool)
}

// scope is where a condition stands.
type scope struct {
	*Reader
	variable string
	// outer are the variables of the lambdas around it.
	outer []string
	// within is the array whose element the variable is, as "Lines[]", or empty.
	within string
	casing value.Casing
	boost  float64
}

// Need reads the lambda of a Where.
func (r *Reader) Need(predicate syntax.Expr) Need {
	variable, body, ok := syntax.OneParameter(predicate)
	if !ok {
		return nil
	}
	return scope{Reader: r, variable: variable, casing: value.IgnoreCase, boost: 1}.need(body)
}

func (s scope) need(node syntax.Expr) Need {
	switch n := node.(type) {
	case *syntax.Binary:
		switch n.Op {
		case "&&":
			return Both(s.need(n.Left), s.need(n.Right))
		case "||":
			return either(s.need(n.Left), s.need(n.Right))
		}
		return s.direct(n, n.Left, n.Right)
	case *syntax.Call:
		if n.Target == nil {
			return s.function(n)
		}
		return s.method(n)
	}
	return nil
}

func (s scope) function(call *syntax.Call) Need {
	switch {
	case call.Name == "Exact" && len(call.Args) == 1:
		s.casing = value.ExactCase
		return s.need(call.Args[0])
	case call.Name == "Boost" && len(call.Args) == 2:
		if factor, ok := s.constant(call.Args[1]); ok && factor.Kind() == value.Number {
			s.boost *= factor.Float()
		}
		return s.need(call.Args[0])
	case call.Name == "Search" && len(call.Args) >= 2:
		return s.search(call)
	case call.Name == "Near" && len(call.Args) == 3:
		// How often the words occur says nothing of how near they are, so it is not ranked.
		s.boost = 0
		return s.search(&syntax.Call{Args: []syntax.Expr{call.Args[0], call.Args[1], call.Quoted("and")}})
	}
	return nil
}

func (s scope) search(call *syntax.Call) Need {
	_, field := s.field(call.Args[0])
	terms, known := s.constant(call.Args[1])
	if field.Analyzer == nil || !known || s.within != "" {
		return nil
	}
	all := false
	if len(call.Args) > 2 {
		operator, _ := s.constant(call.Args[2])
		all = strings.EqualFold(string(operator.AppendText(nil)), "and")
	}
	search := words.Parse(field.Analyzer, string(terms.AppendText(nil)), all)
	return SearchNeed{Field: field.Name, Search: search, Boost: s.boost * field.Boost}
}

func (s scope) method(call *syntax.Call) Need {
	if len(call.Args) == 1 && call.Name == "Any" {
		return s.anyElement(call.Target, call.Args[0])
	}
	if len(call.Args) == 1 && call.Name == "Contains" {
		// The value may turn out to be text, or an object.
		if path, field := s.field(call.Target); field.Keyed && s.within == "" {
			found, ok := s.comparison(field, "==", call.Args[0])
			return keyNeed(ok, path, field, union(ranges{ofKind(value.Date), ofKind(value.String), ofKind(value.Object)}), found)
		}
	}
	return s.direct(call, append([]syntax.Expr{call.Target}, call.Args...)...)
}

// direct reads a test of which one of the operands is a field.
func (s scope) direct(test syntax.Expr, operands ...syntax.Expr) Need {
	for _, operand := range operands {
		path, field := s.field(operand)
		if !field.Keyed {
			continue
		}
		found, ok := s.test(test, func(n syntax.Expr) bool { return n == operand }, field)
		if s.within == "" {
			return keyNeed(ok, path, field, found, nil)
		}
		// What is not an array has no leaves with this field, though LINQ can walk it and find null.
		return keyNeed(ok && len(intersection(found, ranges{ofKind(value.Null)})) == 0, path, field, nil, found)
	}
	return nil
}

func (s scope) anyElement(sequence, predicate syntax.Expr) Need {
	element, body, ok := syntax.OneParameter(predicate)
	if !ok {
		return nil
	}
	inner := s
	inner.variable, inner.outer = element, append(slices.Clip(s.outer), s.variable)
	if values, isValues := syntax.FreeCall(sequence, "Values"); isValues && len(values.Args) == 1 && s.within == "" {
		path, field := s.field(values.Args[0])
		found, ok := inner.test(body, func(n syntax.Expr) bool { return syntax.NameIs(n, element) }, field)
		return keyNeed(ok && field.Keyed, path, field, found, found)
	}
	path, ok := PathOf(sequence, s.variable)
	if !ok || path == "" || strings.Contains(path, "[]") {
		return nil
	}
	inner.within = join(s.within, path) + "[]"
	return inner.need(body)
}

func keyNeed(ok bool, path string, field Field, whole, element ranges) Need {
	if !ok {
		return nil
	}
	return KeyNeed{Path: path, Field: field.Name, whole: whole, element: element}
}

func (s scope) field(node syntax.Expr) (string, Field) {
	path, ok := PathOf(node, s.variable)
	// Of an element that is itself text or an array, LINQ reads Length and the like; an index does not.
	first, _, _ := strings.Cut(path, ".")
	if !ok || path == "" || s.within != "" && builtin.Properties[first] != nil {
		return "", Field{}
	}
	path = join(s.within, path)
	return path, s.Field(path)
}

func (s scope) constant(node syntax.Expr) (value.Value, bool) {
	if syntax.Find(node, func(n syntax.Expr) bool {
		name, isName := n.(*syntax.Name)
		return isName && (name.Name == s.variable || slices.Contains(s.outer, name.Name))
	}) != nil {
		return value.Value{}, false
	}
	return s.Evaluate(node)
}
