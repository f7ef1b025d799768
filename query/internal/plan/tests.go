package plan

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

var mirrored = map[string]string{"==": "==", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// test gives the keys of the single values that can pass a test, in which isSubject finds the value.
func (s scope) test(node syntax.Expr, isSubject func(syntax.Expr) bool, field Field) (ranges, bool) {
	// Keys without case can find too much for an exact test, but not the other way round.
	if field.Casing == value.ExactCase && s.casing == value.IgnoreCase {
		return nil, false
	}
	switch n := node.(type) {
	case *syntax.Binary:
		if n.Op == "&&" || n.Op == "||" {
			return s.logicalTest(n, isSubject, field)
		}
		if operator := mirrored[n.Op]; operator != "" && isSubject(n.Right) {
			return s.comparison(field, operator, n.Left)
		} else if operator != "" && isSubject(n.Left) {
			return s.comparison(field, n.Op, n.Right)
		}
	case *syntax.Call:
		if n.Target != nil && len(n.Args) > 0 {
			return s.methodTest(n, isSubject, field)
		}
	}
	return nil, false
}

func (s scope) logicalTest(n *syntax.Binary, isSubject func(syntax.Expr) bool, field Field) (ranges, bool) {
	left, leftOK := s.test(n.Left, isSubject, field)
	right, rightOK := s.test(n.Right, isSubject, field)
	switch {
	case n.Op == "||":
		return union(left, right), leftOK && rightOK
	case leftOK && rightOK:
		return intersection(left, right), true
	default:
		return union(left, right), leftOK || rightOK
	}
}

func (s scope) methodTest(call *syntax.Call, isSubject func(syntax.Expr) bool, field Field) (ranges, bool) {
	switch one := len(call.Args) == 1; {
	case call.Name == "StartsWith" && one && isSubject(call.Target):
		if prefix, ok := s.constant(call.Args[0]); ok && prefix.Kind() == value.String {
			return startingWith(field.Casing, prefix.Text()), true
		}
	case call.Name == "Equals" && one && isSubject(call.Target):
		return s.comparison(field, "==", call.Args[0])
	case call.Name == "Contains" && one && isSubject(call.Args[0]):
		if list, ok := s.constant(call.Target); ok && list.Kind() == value.Array {
			return oneOf(field, list)
		}
	case call.Name == "In" && isSubject(call.Target):
		if list, ok := s.constant(&syntax.Call{At: call.At, Name: "Values", Args: []syntax.Expr{&syntax.Array{At: call.At, Items: call.Args}}}); ok {
			found, ok := oneOf(field, list)
			return union(found, ranges{ofKind(value.Array)}), ok
		}
	}
	return nil, false
}

func (s scope) comparison(field Field, operator string, other syntax.Expr) (ranges, bool) {
	constant, ok := s.constant(other)
	if !ok || operator != "==" && constant.Kind() == value.String && field.Casing != s.casing {
		return nil, false
	}
	return compared(field.Casing, operator, constant)
}

func oneOf(field Field, list value.Value) (ranges, bool) {
	var all []ranges
	cursor := list.Walk()
	for item, more := cursor.Next(); more; item, more = cursor.Next() {
		found, ok := compared(field.Casing, "==", item)
		if !ok {
			return nil, false
		}
		all = append(all, found)
	}
	return union(all...), true
}
