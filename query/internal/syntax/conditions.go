package syntax

import "slices"

// The variables of the lambdas that RQL and Lucene lower to.
const (
	// RowVariable is a document or an index entry.
	RowVariable     = "x"
	valueVariable   = "v"
	elementVariable = "e"
)

// Quoted makes a string literal.
func (a At) Quoted(text string) Expr { return &Literal{a, String, text} }

// Variable makes a name.
func (a At) Variable(name string) Expr { return &Name{a, name} }

// Always makes the literal true.
func (a At) Always() Expr { return &Literal{a, True, "true"} }

// Never makes the literal false.
func (a At) Never() Expr { return &Literal{a, False, "false"} }

// Function makes name(args).
func (a At) Function(name string, args ...Expr) Expr { return a.Method(nil, name, args...) }

// Method makes target.name(args).
func (a At) Method(target Expr, name string, args ...Expr) Expr {
	return &Call{At: a, Target: target, Name: name, Args: args}
}

// Arrow makes a lambda of one parameter. Several names take a tuple apart.
func (a At) Arrow(body Expr, names ...string) Expr { return &Lambda{a, []Pattern{names}, body} }

// Infix makes left op right.
func (a At) Infix(left Expr, op string, right Expr) Expr { return &Binary{a, op, left, right} }

// Not negates a condition.
func (a At) Not(condition Expr) Expr { return &Unary{a, "!", condition} }

// Joined puts op between one or more operands. The tree is balanced, so any number stays shallow.
func (a At) Joined(op string, operands ...Expr) Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return a.Infix(a.Joined(op, operands[:half]...), op, a.Joined(op, operands[half:]...))
}

// Leaves makes Values(e), unless e is that already.
func (a At) Leaves(e Expr) Expr {
	if call, ok := e.(*Call); ok && call.Target == nil && call.Name == "Values" {
		return e
	}
	return a.Function("Values", e)
}

// Tested is the value that the test of [At.AnyValue] is about.
func (a At) Tested() Expr { return a.Variable(valueVariable) }

// AnyValue makes Values(field).Any(v => test), the one form of condition that the planner reads.
func (a At) AnyValue(field, test Expr) Expr {
	return a.Method(a.Leaves(field), "Any", a.Arrow(test, valueVariable))
}

// Among tests that a value is one of the candidates, or an element of one that is an array.
func (a At) Among(value Expr, candidates []Expr) Expr {
	return a.Method(a.Leaves(&Array{a, candidates}), "Contains", value)
}

// IfText makes a test of [At.Tested] that other values than strings fail without a fault.
func (a At) IfText(test Expr) Expr { return a.Infix(&TypeTest{a, "string", a.Tested()}, "&&", test) }

// Matching tests [At.Tested] against a regular expression.
func (a At) Matching(pattern Expr, exact bool) Expr {
	args := []Expr{a.Tested(), pattern}
	if !exact {
		args = append(args, &Member{a, a.Variable("RegexOptions"), "IgnoreCase"})
	}
	return a.IfText(a.Method(a.Variable("Regex"), "IsMatch", args...))
}

// Present tests that a field is there, if only as null.
func (a At) Present(field Expr) Expr { return a.Function("Exists", field) }

// PathStep is one step of a field's path: a member, a position, or with Each every element.
type PathStep struct {
	At
	Name     string
	Position *Literal
	Each     bool
}

// FollowPath makes the expression that reads a path. After a step into every element it is a
// sequence: Lines[].Product is Values(x.Lines).Select(e => e.Product).
func FollowPath(from Expr, steps []PathStep) Expr {
	for len(steps) > 0 {
		step := steps[0]
		switch steps = steps[1:]; {
		case step.Position != nil:
			from = step.Method(step.Leaves(from), "ElementAtOrDefault", step.Position)
		case !step.Each:
			from = &Member{step.At, from, step.Name}
		default:
			length := slices.IndexFunc(steps, func(s PathStep) bool { return s.Each })
			if length < 0 {
				length = len(steps)
			}
			if from = step.Leaves(from); length > 0 {
				element := FollowPath(step.Variable(elementVariable), steps[:length])
				from, steps = step.Method(from, "Select", step.Arrow(element, elementVariable)), steps[length:]
			}
		}
	}
	return from
}
