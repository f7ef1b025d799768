package eval

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// fromTheEnd builds a method that is another's mirror image, as TakeLast is of Take.
func fromTheEnd(build func(*chain, *syntax.Call)) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		ch.reverse(call)
		build(ch, call)
		ch.reverse(call)
	}
}

// zipStage pairs elements with those of another sequence, until either ends.
type zipStage struct {
	link
	holder  *holder
	other   func() Value
	combine *lambda
	cursor  value.Cursor
}

func (ch *chain) zip(call *syntax.Call) {
	at, other := call.At, ch.expr(call.Args[0])
	var combine syntax.Expr = &syntax.Lambda{At: at, Params: []syntax.Pattern{{"a"}, {"b"}}, Body: &syntax.Object{At: at, Fields: []syntax.Field{
		{Name: "First", Value: &syntax.Name{At: at, Name: "a"}}, {Name: "Second", Value: &syntax.Name{At: at, Name: "b"}},
	}}}
	if len(call.Args) > 1 {
		combine = call.Args[1]
	}
	s := &zipStage{holder: ch.holder, other: other.eval, combine: ch.lambda(combine, 2, ch.element, ch.elementOf(other.shape))}
	ch.add(s)
	ch.element = s.combine.shape
}

func (s *zipStage) begin() demand {
	other := s.other()
	s.holder.keep()
	s.holder.at = s.combine.at
	s.cursor = other.Walk()
	return s.beginAll()
}

func (s *zipStage) push(v Value) bool {
	partner, ok := s.cursor.Next()
	return ok && s.next.push(s.combine.applyPair(v, partner))
}
