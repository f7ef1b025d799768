package eval

import (
	"math"
	"slices"
	"strings"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

const unlimited = math.MaxInt

// demand is how much of its input a stage can use.
type demand struct {
	// elements bounds how many of the first elements it looks at, and count how many it counts.
	elements, count int
}

var everything = demand{unlimited, unlimited}

// stage is one step of a chain. Each run is begin, any number of pushes, then end, and a
// stage passes begin and end on to the next.
type stage interface {
	begin() demand
	// push returns false when no more elements are wanted.
	push(Value) bool
	// end is told how many elements were left out as lying past the demand.
	end(omitted int)
}

// link is embedded by the stages that have a next one.
type link struct{ next stage }

func (l *link) connect(next stage) { l.next = next }
func (l *link) end(omitted int)    { l.next.end(omitted) }

// beginAll starts the next stage for one that needs all of its own input.
func (l *link) beginAll() demand {
	l.next.begin()
	return everything
}

func connect(from, to stage) { from.(interface{ connect(stage) }).connect(to) }

// terminal is a stage that ends a chain with a value.
type terminal interface {
	stage
	result() Value
}

// chain is a run of sequence methods being compiled.
type chain struct {
	*compiler
	holder *holder
	source operand
	stages []stage
	// stateless counts the leading stages that treat each element by itself.
	stateless int
	// element describes what the last stage gives.
	element *shape
	// terminal is the last stage, if it ends the chain. Then element describes its result.
	terminal terminal
	// sorter is the last stage, if ThenBy may follow.
	sorter *sortStage
	// fromNull says that the source of this run was null, where a lack of elements is no fault.
	fromNull bool
	// onlyID is the id that the first stage demands of a document, if it demands one.
	onlyID string
}

// unwind splits a.B().C() into a and its sequence methods, in the order in which they apply.
func (c *compiler) unwind(node syntax.Expr) (source syntax.Expr, calls []*syntax.Call) {
	for {
		call, ok := node.(*syntax.Call)
		if !ok || call.Target == nil {
			break
		}
		method, ok := sequenceMethods[call.Name]
		if !ok || method.terminal && len(calls) > 0 {
			break
		}
		if strings.TrimPrefix(c.freeName(call.Target), "Dynamic") == "Enumerable" && len(call.Args) > 0 {
			call = &syntax.Call{At: call.At, Target: call.Args[0], Name: call.Name, Types: call.Types, Args: call.Args[1:]}
		} else if _, static := c.class(call.Target, call.Name); static {
			break
		}
		if calls == nil {
			calls = make([]*syntax.Call, 0, 4)
		}
		node, calls = call.Target, append(calls, call)
	}
	slices.Reverse(calls)
	return node, calls
}

func (c *compiler) chain(source operand, calls []*syntax.Call, lasting bool) *chain {
	ch := &chain{compiler: c, holder: &holder{c.m, lasting}, source: source, element: c.elementOf(source.shape)}
	if source.planned && c.m.program.input.Index.holdsResults() {
		ch.addStateless(&resultStage{}, true)
	}
	for _, call := range calls {
		method := sequenceMethods[call.Name]
		c.checkArguments(call, len(call.Args), method.min, method.max)
		method.build(ch, call)
	}
	ch.element.expose()
	for _, s := range ch.stages {
		if group, ok := s.(*groupStage); ok {
			group.sealed = true
		}
	}
	return ch
}

func (ch *chain) add(next stage) {
	if len(ch.stages) > 0 {
		connect(ch.stages[len(ch.stages)-1], next)
	}
	ch.stages, ch.sorter = append(ch.stages, next), nil
}

func (ch *chain) addStateless(next stage, stateless bool) {
	if stateless && ch.stateless == len(ch.stages) {
		ch.stateless++
	}
	ch.add(next)
}

func (ch *chain) finish(last terminal) {
	ch.add(last)
	ch.terminal = last
}

// close makes a chain that gives a sequence end in an array.
func (ch *chain) close() {
	if ch.terminal == nil {
		ch.finish(&collectStage{holder: ch.holder})
		ch.element = &shape{element: ch.element}
	}
}

// sequence compiles a chain inside an expression.
func (c *compiler) sequence(node, from syntax.Expr, calls []*syntax.Call) operand {
	var source operand
	var ch *chain
	sourceAlone := c.independent(func() { source = c.opaque(from) })
	if len(calls) == 1 && calls[0].Name == "Contains" && source.collection == "" {
		// Only the value can tell whether this looks for text or for an element.
		source.shape.expose()
		return c.method(calls[0], source)
	}
	callsAlone := c.independent(func() { ch = c.chain(source, calls, false) })
	ch.close()
	if source.collection != "" && callsAlone {
		return operand{eval: c.subquery(node), shape: ch.element, constant: true}
	}
	if group := source.shape.groupStage(); group != nil && callsAlone {
		if read, ok := group.fold(ch); ok {
			return operand{eval: read, shape: ch.element}
		}
	}
	source.shape.expose()
	m, at, head := c.m, calls[0].Pos(), ch.stages[0]
	result := c.derived(func() Value {
		items := source.eval()
		ch.fromNull = items.IsNull()
		head.begin()
		m.at = at
		m.feed(items, head)
		head.end(0)
		return ch.terminal.result()
	}, operand{constant: sourceAlone && callsAlone})
	result.shape = ch.element
	return result
}

// pusher is the part of a stage that feed needs.
type pusher interface{ push(Value) bool }

// feed pushes the elements of a sequence, and reports whether more are wanted. An object is a
// sequence of { Key, Value } pairs.
func (m *machine) feed(sequence Value, into pusher) bool {
	cursor, pairs := sequence.Walk(), sequence.Kind() == value.Object
	for item, ok := cursor.Next(); ok; item, ok = cursor.Next() {
		m.poll()
		if pairs {
			field, _ := cursor.Next()
			item = value.FromFields(m.arena.List([]Value{value.FromText("Key"), item, value.FromText("Value"), field}).Items())
		}
		if !into.push(item) {
			return false
		}
	}
	return true
}

// collectStage gathers an array.
type collectStage struct {
	holder *holder
	items  []Value
}

func (s *collectStage) begin() demand {
	s.items = s.items[:0]
	return everything
}

func (s *collectStage) push(v Value) bool {
	s.holder.hold(value.Size)
	s.items = append(s.items, v)
	return true
}

func (s *collectStage) end(int) {}

func (s *collectStage) result() Value {
	if s.holder.resume(nil); s.holder.lasting {
		return value.FromList(s.items)
	}
	return s.holder.arena.List(s.items)
}
