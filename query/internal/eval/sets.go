package eval

import (
	"corvid/api"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// mapEntryBytes is roughly what a map needs beside a key's text.
const mapEntryBytes = 64

// keyMaker turns values into map keys.
type keyMaker struct {
	casing value.Casing
	buffer []byte
}

// of returns a key that is valid until the next call.
func (k *keyMaker) of(v Value) []byte {
	k.buffer = k.casing.AppendKey(k.buffer[:0], v)
	return k.buffer
}

// comparer reads an optional StringComparer, which must be written out.
func (ch *chain) comparer(args []syntax.Expr, otherwise value.Casing) value.Casing {
	if len(args) == 0 {
		return otherwise
	}
	member, ok := args[0].(*syntax.Member)
	if !ok || ch.freeName(member.Target) != "StringComparer" {
		ch.fail(args[0], "expected StringComparer.Ordinal or StringComparer.OrdinalIgnoreCase")
	}
	return builtin.CasingOf(ch.expr(member).eval())
}

// keySet is a set of values. It holds their keys only, so the values need not be kept.
type keySet struct {
	holder *holder
	keys   keyMaker
	seen   map[string]struct{}
}

func (ch *chain) keySet(casing value.Casing) *keySet {
	return &keySet{ch.holder, keyMaker{casing: casing}, map[string]struct{}{}}
}

func (s *keySet) clear() { clear(s.seen) }

func (s *keySet) has(v Value) bool {
	_, found := s.seen[string(s.keys.of(v))]
	return found
}

// add reports whether the value is new.
func (s *keySet) add(v Value) bool {
	if s.has(v) {
		return false
	}
	s.holder.count(len(s.keys.buffer) + mapEntryBytes)
	s.seen[string(s.keys.buffer)] = struct{}{}
	return true
}

func (ch *chain) distinct(call *syntax.Call) { ch.unique(ch.itself(call), call.Args) }

func (ch *chain) distinctBy(call *syntax.Call) {
	ch.unique(ch.lambda(call.Args[0], 1, ch.element), call.Args[1:])
}

func (ch *chain) unique(key *lambda, comparer []syntax.Expr) {
	key.exposed()
	set := ch.keySet(ch.comparer(comparer, value.ExactCase))
	ch.add(&filterStage{reset: set.clear, holds: func(v Value) bool { return set.add(key.apply(v)) }})
}

// membership builds Intersect, which wants the members of another sequence, and Except.
func membership(wanted bool) func(*chain, *syntax.Call) {
	return func(ch *chain, call *syntax.Call) {
		m, other, set := ch.m, ch.expr(call.Args[0]).eval, ch.keySet(value.ExactCase)
		addAll := pushFunc(func(v Value) bool {
			set.add(v)
			return true
		})
		ch.add(&filterStage{
			holds: func(v Value) bool { return set.has(v) == wanted },
			reset: func() {
				set.clear()
				items := other()
				m.at = call.Pos()
				m.feed(items, addAll)
			},
		})
		ch.unique(ch.itself(call), nil)
	}
}

// suffixStage passes its input on, then the elements of another sequence.
type suffixStage struct {
	link
	holder *holder
	at     int
	suffix func() Value
	// onlyIfEmpty leaves the suffix out after any input.
	onlyIfEmpty bool
	due         bool
}

func (s *suffixStage) begin() demand {
	s.due = true
	return s.beginAll()
}

func (s *suffixStage) push(v Value) bool {
	wanted := s.next.push(v)
	s.due = wanted && !s.onlyIfEmpty
	return wanted
}

func (s *suffixStage) end(int) {
	if s.due {
		s.holder.resume(nil)
		items := s.suffix()
		s.holder.keep()
		s.holder.at = s.at
		s.holder.feed(items, s.next)
	}
	s.next.end(0)
}

func (ch *chain) suffix(call *syntax.Call, items syntax.Expr, onlyIfEmpty bool) {
	compiled := ch.expr(items)
	ch.element.expose()
	ch.add(&suffixStage{holder: ch.holder, at: call.Pos(), suffix: compiled.eval, onlyIfEmpty: onlyIfEmpty})
	if other := ch.elementOf(compiled.shape); ch.element.isDocument() && other.isDocument() {
		ch.element = &shape{path: ch.m.program.root(api.AllDocuments)}
	} else if len(call.Args) > 0 {
		ch.element = nil
	}
}

func (ch *chain) concat(call *syntax.Call) { ch.suffix(call, call.Args[0], false) }

func (ch *chain) union(call *syntax.Call) {
	ch.concat(call)
	ch.unique(ch.itself(call), nil)
}

func (ch *chain) appendOne(call *syntax.Call) {
	ch.suffix(call, &syntax.Array{At: call.At, Items: call.Args}, false)
}

func (ch *chain) defaultIfEmpty(call *syntax.Call) {
	items := call.Args
	if len(items) == 0 {
		items = []syntax.Expr{&syntax.Literal{At: call.At, Kind: syntax.Null}}
	}
	ch.suffix(call, &syntax.Array{At: call.At, Items: items}, true)
}
