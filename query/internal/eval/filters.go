package eval

import (
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
)

// filterStage passes the elements that a test holds for.
type filterStage struct {
	link
	holds func(Value) bool
	// reset, if set, prepares the test for a run.
	reset func()
}

func (s *filterStage) begin() demand {
	if s.reset != nil {
		s.reset()
	}
	return s.beginAll()
}

func (s *filterStage) push(v Value) bool { return !s.holds(v) || s.next.push(v) }

// predicate compiles x => … or (x, i) => ….
func (ch *chain) predicate(node syntax.Expr) (func(Value) bool, *lambda) {
	m, f := ch.m, ch.lambda(node, 1, ch.element, nil)
	return func(v Value) bool {
		result := f.apply(v)
		m.at = f.at
		return result.Truth()
	}, f
}

func (f *lambda) rewind() { f.index = 0 }

func (ch *chain) where(call *syntax.Call) {
	holds, f := ch.predicate(call.Args[0])
	if len(ch.stages) == 0 {
		ch.onlyID = ch.demandedID(uncast(call.Args[0]).(*syntax.Lambda))
	}
	ch.addStateless(&filterStage{holds: holds, reset: f.rewind}, !f.indexed())
}

// demandedID returns "a/1" for x => Id(x) == "a/1", which a load answers without a scan.
func (ch *chain) demandedID(predicate *syntax.Lambda) string {
	test, ok := predicate.Body.(*syntax.Binary)
	for ok && test.Op == "&&" {
		test, ok = test.Left.(*syntax.Binary)
	}
	if !ok || test.Op != "==" || len(predicate.Params) != 1 {
		return ""
	}
	call, ok := test.Left.(*syntax.Call)
	if !ok || call.Target != nil || call.Name != "Id" {
		return ""
	}
	if name, ok := call.Args[0].(*syntax.Name); !ok || name.Name != predicate.Params[0][0] {
		return ""
	}
	id, _ := ch.knownText(test.Right)
	return id
}

func (ch *chain) typeArgument(call *syntax.Call) builtin.Type {
	if len(call.Types) != 1 {
		ch.fail(call, "expected a type, as in %s<string>()", call.Name)
	}
	return builtin.TypeNamed(call.Types[0])
}

func (ch *chain) ofType(call *syntax.Call) {
	ch.addStateless(&filterStage{holds: ch.typeArgument(call).Has}, true)
}

func (ch *chain) skipWhile(call *syntax.Call) {
	holds, f := ch.predicate(call.Args[0])
	var skipping bool
	ch.add(&filterStage{
		reset: func() { skipping, f.index = true, 0 },
		holds: func(v Value) bool {
			skipping = skipping && holds(v)
			return !skipping
		},
	})
}

// takeWhileStage is a filter that stops at the first element that fails.
type takeWhileStage struct{ filterStage }

func (s *takeWhileStage) push(v Value) bool { return s.holds(v) && s.next.push(v) }

func (ch *chain) takeWhile(call *syntax.Call) {
	holds, f := ch.predicate(call.Args[0])
	ch.add(&takeWhileStage{filterStage{holds: holds, reset: f.rewind}})
}

// amount compiles the argument of Skip or Take.
func (ch *chain) amount(node syntax.Expr) func() int {
	m, at, eval := ch.m, node.Pos(), ch.expr(node).eval
	return func() int {
		v := eval()
		m.at = at
		return max(v.Int(), 0)
	}
}

type skipStage struct {
	link
	amount func() int
	left   int
}

func (ch *chain) skip(call *syntax.Call) { ch.add(&skipStage{amount: ch.amount(call.Args[0])}) }

func (s *skipStage) begin() demand {
	s.left = s.amount()
	after := s.next.begin()
	return demand{min(after.elements, unlimited-s.left) + s.left, min(after.count, unlimited-s.left) + s.left}
}

func (s *skipStage) push(v Value) bool {
	if s.left == 0 {
		return s.next.push(v)
	}
	s.left--
	return true
}

type takeStage struct {
	link
	amount func() int
	left   int
}

func (ch *chain) take(call *syntax.Call) { ch.add(&takeStage{amount: ch.amount(call.Args[0])}) }

func (s *takeStage) begin() demand {
	s.left = s.amount()
	after := s.next.begin()
	return demand{min(after.elements, s.left), min(after.count, s.left)}
}

func (s *takeStage) push(v Value) bool {
	if s.left == 0 {
		return false
	}
	s.left--
	return s.next.push(v) && s.left > 0
}

func (s *takeStage) end(omitted int) { s.next.end(min(omitted, s.left)) }
