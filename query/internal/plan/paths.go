package plan

import (
	"strconv"
	"strings"

	"corvid/query/internal/syntax"
)

// PathOf spells the field of a variable that an expression reads, as ShipTo.City or Lines[].Product.
// The variable itself is "".
func PathOf(node syntax.Expr, variable string) (string, bool) {
	if syntax.NameIs(node, variable) {
		return "", true
	}
	if target, name, ok := syntax.FieldAccess(node); ok {
		// A time of day and a day of the week are kept as text, which sorts another way.
		start, ok := PathOf(target, variable)
		return join(start, name), ok && name != "" && name != "@metadata" && name != "TimeOfDay" && name != "DayOfWeek" &&
			!strings.ContainsAny(name, ".[") && !strings.Contains(start, "[]")
	}
	each, ok := node.(*syntax.Call)
	if !ok || each.Name != "Select" || len(each.Args) != 1 {
		return "", false
	}
	values, isValues := syntax.FreeCall(each.Target, "Values")
	element, body, isLambda := syntax.OneParameter(each.Args[0])
	if !isValues || !isLambda || len(values.Args) != 1 {
		return "", false
	}
	outer, outerOK := PathOf(values.Args[0], variable)
	inner, innerOK := PathOf(body, element)
	return join(outer+"[]", inner), outerOK && innerOK && outer != "" && inner != ""
}

func join(start, name string) string {
	if start == "" {
		return name
	}
	return start + "." + name
}

// Reading is LINQ for what [PathOf] spells.
func Reading(variable, path string) (text string) {
	for i, run := range strings.Split(strings.TrimSuffix(path, "[]"), "[].") {
		access := variable
		if i > 0 {
			access = "e"
		}
		for name := range strings.SplitSeq(run, ".") {
			if syntax.IsIdentifier(name) {
				access += "." + name
			} else {
				access += "[" + strconv.Quote(name) + "]"
			}
		}
		if i > 0 {
			access = "Values(" + text + ").Select(e => " + access + ")"
		}
		text = access
	}
	return text
}

// FieldsUsed lists the top-level fields of a variable that an expression reads. whole reports a use
// of the variable for anything but those, its id and its score.
func FieldsUsed(node syntax.Expr, variable string) (fields []string, whole bool) {
	syntax.Walk(node, func(n syntax.Expr) bool {
		if target, name, ok := syntax.FieldAccess(n); ok && syntax.NameIs(target, variable) {
			fields = append(fields, name)
			return false
		}
		if call, ok := n.(*syntax.Call); ok && call.Target == nil && (call.Name == "Id" || call.Name == "Score") &&
			len(call.Args) == 1 && syntax.NameIs(call.Args[0], variable) {
			return false
		}
		whole = whole || syntax.NameIs(n, variable)
		return true
	})
	return fields, whole
}
