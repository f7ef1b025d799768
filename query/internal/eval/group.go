package eval

import (
	"cmp"
	"slices"
	"unsafe"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// groupStage is GroupBy. Aggregates of a group that later lambdas ask for, such as g.Sum(…),
// become folds, which run as the elements arrive. Unless something else looks at a group's
// elements, they are not kept.
type groupStage struct {
	link
	holder     *holder
	key        *lambda
	element    *lambda // nil for the element itself
	keys       keyMaker
	folds      []fold
	keepsItems bool
	// sealed says that its chain is complete. A worker compiles only that, so it would not
	// know of a fold added later.
	sealed bool

	byKey  map[string]*group
	groups []*group
}

type group struct {
	value.Group
	// ordinal is that of the first element. Groups come out in its order.
	ordinal uint64
}

type fold struct {
	head    stage
	reducer *reduceStage
}

// groupBy takes a key, then any of: an element selector, a result selector, a comparer.
func (ch *chain) groupBy(call *syntax.Call) {
	s := &groupStage{holder: ch.holder, key: ch.lambda(call.Args[0], 1, ch.element).exposed(), byKey: map[string]*group{}}
	element, rest := ch.element, call.Args[1:]
	if takesLambda(rest, 1) {
		s.element, rest = ch.lambda(rest[0], 1, ch.element), rest[1:]
		element = s.element.shape
	}
	// A fold may choose an element, and hand it to anything.
	element.expose()
	ch.add(s)
	ch.element = &shape{group: s, element: element}
	if takesLambda(rest, 2) {
		combine := ch.lambda(rest[0], 2, s.key.shape, ch.element)
		withKey := ch.itself(call)
		itself := withKey.body
		withKey.body = func() Value {
			g := itself()
			return combine.applyPair(g.Group().Key, g)
		}
		ch.add(&projectStage{f: withKey})
		ch.element, rest = combine.shape, rest[1:]
	}
	s.keys.casing = ch.comparer(rest, value.ExactCase)
}

func takesLambda(args []syntax.Expr, params int) bool {
	if len(args) == 0 {
		return false
	}
	f, ok := uncast(args[0]).(*syntax.Lambda)
	return ok && len(f.Params) == params
}

// fold takes over a chain whose source is one of the groups, if it can run piecemeal. It
// returns what reads the chain's result.
func (s *groupStage) fold(ch *chain) (read func() Value, ok bool) {
	reducer, ok := ch.terminal.(*reduceStage)
	if !ok || s.sealed || ch.stateless != len(ch.stages)-1 {
		return nil, false
	}
	reducer.holder = s.holder
	index, source := len(s.folds), ch.source.eval
	s.folds = append(s.folds, fold{ch.stages[0], reducer})
	var none value.Tally
	return func() Value {
		// FirstOrDefault and DefaultIfEmpty can put null where a group would be.
		g := source().Group()
		if ch.fromNull = g == nil; ch.fromNull {
			return reducer.resultOf(&none)
		}
		return reducer.resultOf(&g.Tallies[index])
	}, true
}

func (s *groupStage) begin() demand {
	clear(s.byKey)
	s.groups = s.groups[:0]
	return s.beginAll()
}

func (s *groupStage) push(v Value) bool {
	g := s.groupOf(s.key.apply(v))
	if s.element != nil {
		v = s.element.apply(v)
	}
	for i, f := range s.folds {
		f.reducer.tally = &g.Tallies[i]
		f.head.push(v)
	}
	if s.keepsItems {
		s.holder.hold(value.Size)
		g.Items = append(g.Items, v)
	}
	return true
}

func (s *groupStage) groupOf(key Value) *group {
	s.holder.at = s.key.at
	text := s.keys.of(key)
	g := s.byKey[string(text)]
	if g == nil {
		g = &group{value.Group{Key: key, Tallies: make([]value.Tally, len(s.folds))}, s.holder.nextOrdinal()}
		s.holder.hold(len(text) + mapEntryBytes + int(unsafe.Sizeof(*g)) + len(s.folds)*int(unsafe.Sizeof(value.Tally{})))
		s.byKey[string(text)], s.groups = g, append(s.groups, g)
	}
	return g
}

func (s *groupStage) end(int) {
	slices.SortFunc(s.groups, func(a, b *group) int { return cmp.Compare(a.ordinal, b.ordinal) })
	for _, g := range s.groups {
		if s.holder.resume(nil); !s.next.push(value.FromGroup(&g.Group)) {
			break
		}
	}
	s.next.end(0)
}

// splits is false when elements are kept, since they must stay in the order of the input.
func (s *groupStage) splits() bool { return !s.keepsItems }

func (s *groupStage) absorb(worker stage) {
	for text, other := range worker.(*groupStage).byKey {
		g := s.byKey[text]
		if g == nil {
			s.byKey[text], s.groups = other, append(s.groups, other)
			continue
		}
		if other.ordinal < g.ordinal {
			g.Key, g.ordinal = other.Key, other.ordinal
		}
		for i, f := range s.folds {
			f.reducer.merge(&g.Tallies[i], &other.Tallies[i])
		}
	}
}
