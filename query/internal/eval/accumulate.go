package eval

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// aggregateStage is Aggregate, whose steps must run one after another.
type aggregateStage struct {
	holder *holder
	// seed is nil when the first element starts the total.
	seed    func() Value
	step    *lambda
	total   Value
	started bool
}

func (ch *chain) aggregate(call *syntax.Call) {
	ch.element.expose()
	s := &aggregateStage{holder: ch.holder}
	if len(call.Args) == 2 {
		s.seed = ch.expr(call.Args[0]).eval
	}
	s.step = ch.lambda(call.Args[len(call.Args)-1], 2, nil, ch.element).exposed()
	ch.finish(s)
	ch.element = nil
}

func (s *aggregateStage) begin() demand {
	if s.total, s.started = (Value{}), s.seed != nil; s.started {
		s.total = s.seed()
		s.holder.keep()
	}
	return everything
}

func (s *aggregateStage) push(v Value) bool {
	if s.started {
		v = s.step.applyPair(s.total, v)
	}
	s.total, s.started = v, true
	s.holder.keep()
	return true
}

func (s *aggregateStage) end(int) {}

func (s *aggregateStage) result() Value {
	s.holder.resume(nil)
	return s.total
}

// dictionaryStage is ToDictionary, which gives an object.
type dictionaryStage struct {
	collectStage
	key, element *lambda
	names        *keySet
}

func (ch *chain) toDictionary(call *syntax.Call) {
	s := &dictionaryStage{
		collectStage: collectStage{holder: ch.holder},
		key:          ch.lambda(call.Args[0], 1, ch.element).exposed(),
		names:        ch.keySet(value.ExactCase),
	}
	if len(call.Args) == 2 {
		s.element = ch.lambda(call.Args[1], 1, ch.element).exposed()
	} else {
		s.element = ch.itself(call).exposed()
	}
	ch.finish(s)
	ch.element = nil
}

func (s *dictionaryStage) begin() demand {
	s.names.clear()
	return s.collectStage.begin()
}

func (s *dictionaryStage) push(v Value) bool {
	name := s.holder.arena.Text(s.key.apply(v).AppendText(nil))
	if s.holder.at = s.key.at; !s.names.add(name) {
		value.Fail("the key %.40q occurs twice", name.Text())
	}
	return s.collectStage.push(name) && s.collectStage.push(s.element.apply(v))
}

func (s *dictionaryStage) result() Value { return value.FromFields(s.collectStage.result().Items()) }
