package eval

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// reduceStage ends a chain with a reducer.
type reduceStage struct {
	reducer
	chain  *chain
	holder *holder
	casing value.Casing
	at     int
	// key, if set, is what elements are ranked by in place of themselves.
	key *lambda
	// tally is own, or the current group's.
	tally          *value.Tally
	own, candidate value.Tally
}

func (ch *chain) reduce(call *syntax.Call, r reducer) *reduceStage {
	s := &reduceStage{reducer: r, chain: ch, holder: ch.holder, casing: ch.casing, at: call.Pos()}
	s.tally = &s.own
	ch.finish(s)
	if r.prefers == nil {
		ch.element = nil
	}
	return s
}

// filtered builds a method whose argument, if any, is a condition.
func filtered(r reducer) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		if len(call.Args) > 0 {
			ch.where(call)
		}
		ch.reduce(call, r)
	}
}

// selected builds a method whose argument, if any, selects what to reduce.
func selected(r reducer) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		if len(call.Args) > 0 {
			ch.project(call)
		}
		ch.reduce(call, r)
	}
}

func keyed(r reducer) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		key := ch.lambda(call.Args[0], 1, ch.element).exposed()
		ch.reduce(call, r).key = key
	}
}

func elementAt(r reducer) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		m, index := ch.m, ch.expr(call.Args[0]).eval
		ch.add(&skipStage{amount: func() int {
			v := index()
			if m.at = call.Pos(); v.Int() < 0 {
				return unlimited
			}
			return v.Int()
		}})
		ch.reduce(call, r)
	}
}

func (ch *chain) all(call *syntax.Call) {
	holds, f := ch.predicate(call.Args[0])
	ch.addStateless(&filterStage{reset: f.rewind, holds: func(v Value) bool { return !holds(v) }}, !f.indexed())
	ch.reduce(call, existence(false))
}

func (ch *chain) contains(call *syntax.Call) {
	ch.element.expose()
	wanted := ch.expr(call.Args[0])
	casing := ch.comparer(call.Args[1:], ch.context(wanted).Casing)
	ch.addStateless(&filterStage{holds: func(v Value) bool { return casing.Equal(v, wanted.eval()) }}, true)
	ch.reduce(call, existence(true))
}

func (s *reduceStage) begin() demand {
	s.own = value.Tally{}
	if s.enough > 0 {
		return demand{int(s.enough), int(s.enough)}
	}
	return everything
}

func (s *reduceStage) push(v Value) bool {
	t, h := s.tally, s.holder
	switch h.at = s.at; {
	case s.sums:
		if !v.IsNull() {
			t.Value, t.Count = value.Add(sum.result(t), v), t.Count+1
		}
	case s.prefers != nil:
		s.consider(v)
	default:
		t.Count++
	}
	return t.Count != s.enough || s.enough == 0
}

func (s *reduceStage) consider(v Value) {
	key := v
	if s.key != nil {
		key = s.key.apply(v)
	}
	if s.ranks {
		if key = key.SortKey(); key.IsNull() {
			return
		}
	}
	s.candidate = value.Tally{Count: 1, Value: v, Key: key, Ordinal: s.holder.nextOrdinal(), Origin: s.holder.origin}
	if s.merge(s.tally, &s.candidate) {
		s.holder.keep()
	}
}

// merge adds a tally to another, and reports whether its element was taken over.
func (s *reduceStage) merge(into, from *value.Tally) (taken bool) {
	count := into.Count + from.Count
	switch {
	case from.Count == 0:
	case into.Count == 0, s.prefers != nil && s.prefers(s.casing, into, from):
		*into, taken = *from, true
	case s.sums:
		into.Value = value.Add(into.Value, from.Value)
	}
	into.Count = count
	return taken
}

func (s *reduceStage) end(int) {}

func (s *reduceStage) result() Value {
	if s.holder.lasting {
		s.holder.origin = s.own.Origin
	}
	return s.resultOf(&s.own)
}

func (s *reduceStage) resultOf(t *value.Tally) Value {
	s.holder.at = s.at
	if s.required && t.Count == 0 && !s.chain.fromNull {
		value.Fail("there is no such element; the method that ends in OrDefault gives null instead")
	}
	return s.reducer.result(t)
}

// splits is false for an answer that the first elements settle, as the scan can then stop.
func (s *reduceStage) splits() bool { return s.enough == 0 }

func (s *reduceStage) absorb(worker stage) { s.merge(&s.own, &worker.(*reduceStage).own) }
