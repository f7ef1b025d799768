package eval

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// projectStage replaces each element.
type projectStage struct {
	link
	f *lambda
}

func (s *projectStage) begin() demand {
	s.f.rewind()
	return s.next.begin()
}

func (s *projectStage) push(v Value) bool { return s.next.push(s.f.apply(v)) }

func (ch *chain) project(call *syntax.Call) {
	f := ch.lambda(call.Args[0], 1, ch.element, nil)
	ch.addStateless(&projectStage{f: f}, !f.indexed())
	ch.element = f.shape
}

func (ch *chain) castEach(call *syntax.Call) {
	ch.typeArgument(call)
	ch.project(&syntax.Call{Args: []syntax.Expr{
		elementLambda(call, func(x syntax.Expr) syntax.Expr { return &syntax.Cast{At: call.At, Type: call.Types[0], Operand: x} }),
	}})
}

// elementLambda writes x => body(x), with a name for x that no query can spell.
func elementLambda(call *syntax.Call, body func(x syntax.Expr) syntax.Expr) *syntax.Lambda {
	const name = "<element>"
	return &syntax.Lambda{At: call.At, Params: []syntax.Pattern{{name}}, Body: body(&syntax.Name{At: call.At, Name: name})}
}

// itself compiles x => x, for a method that was given no selector.
func (ch *chain) itself(call *syntax.Call) *lambda {
	return ch.lambda(elementLambda(call, func(x syntax.Expr) syntax.Expr { return x }), 1, ch.element)
}

// flattenStage replaces each element by a sequence's.
type flattenStage struct {
	link
	m     *machine
	items *lambda
	// pairing, if set, combines the element with each of the sequence's.
	pairing *pairing
}

type pairing struct {
	combine *lambda
	outer   Value
	into    *link
}

func (p *pairing) push(inner Value) bool {
	return p.into.next.push(p.combine.applyPair(p.outer, inner))
}

func (s *flattenStage) begin() demand {
	s.items.rewind()
	return s.beginAll()
}

func (s *flattenStage) push(v Value) bool {
	items := s.items.apply(v)
	s.m.at = s.items.at
	if s.pairing == nil {
		return s.m.feed(items, s.next)
	}
	s.pairing.outer = v
	return s.m.feed(items, s.pairing)
}

func (ch *chain) selectMany(call *syntax.Call) {
	s := &flattenStage{m: ch.m, items: ch.lambda(call.Args[0], 1, ch.element, nil).exposed()}
	element := ch.elementOf(s.items.shape)
	if len(call.Args) > 1 {
		s.pairing = &pairing{combine: ch.lambda(call.Args[1], 2, ch.element, element), into: &s.link}
		element = s.pairing.combine.shape
	}
	ch.addStateless(s, !s.items.indexed())
	ch.element = element
}

// joinStage pairs each element with those of another sequence that have the same key.
type joinStage struct {
	link
	holder                      *holder
	keys                        keyMaker
	inner                       func() Value
	outerKey, innerKey, combine *lambda
	grouped                     bool
	// matches is filled at the first element, so a worker that never gets here pays nothing.
	matches map[string][]Value
}

func join(grouped bool) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		inner := ch.expr(call.Args[0])
		match := ch.elementOf(inner.shape)
		s := &joinStage{
			holder: ch.holder, keys: keyMaker{casing: ch.casing}, inner: inner.eval, grouped: grouped,
			outerKey: ch.lambda(call.Args[1], 1, ch.element).exposed(),
			innerKey: ch.lambda(call.Args[2], 1, match).exposed(),
		}
		if grouped {
			match = &shape{element: match}
		}
		s.combine = ch.lambda(call.Args[3], 2, ch.element, match)
		ch.add(s)
		ch.element = s.combine.shape
	}
}

func (s *joinStage) begin() demand {
	s.matches = nil
	return s.beginAll()
}

func (s *joinStage) push(v Value) bool {
	if s.matches == nil {
		s.matches = map[string][]Value{}
		s.holder.feed(s.inner(), pushFunc(s.index))
	}
	matches := s.matches[string(s.keys.of(s.outerKey.apply(v)))]
	if s.grouped {
		return s.next.push(s.combine.applyPair(v, value.FromList(matches)))
	}
	for _, match := range matches {
		s.holder.poll()
		if !s.next.push(s.combine.applyPair(v, match)) {
			return false
		}
	}
	return true
}

func (s *joinStage) index(item Value) bool {
	if key := s.innerKey.apply(item); !key.IsNull() {
		text := string(s.keys.of(key))
		s.holder.hold(len(text) + mapEntryBytes)
		s.matches[text] = append(s.matches[text], item)
	}
	return true
}

type pushFunc func(Value) bool

func (f pushFunc) push(v Value) bool { return f(v) }
