package eval

import (
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Unwind splits a.B().C() into a and its sequence methods, in the order in which they apply.
func Unwind(tree syntax.Expr) (source syntax.Expr, calls []*syntax.Call) {
	return outsider.unwind(tree)
}

// outsider has no variables and no collections. It is shared, and so only for work that changes nothing.
var outsider = newCompiler(&machine{program: &Program{}}, value.ExactCase)

// EndsInAnswer reports whether methods give one value rather than a sequence.
func EndsInAnswer(calls []*syntax.Call) bool {
	return len(calls) > 0 && sequenceMethods[calls[len(calls)-1].Name].terminal
}

// Pipe is a run of sequence methods that its owner feeds: a map, a reduce, a transformer, or the
// conditions that the planner tries. It is for one goroutine, and lasts until the program's context ends.
type Pipe struct {
	m    *machine
	head stage
	ch   *chain
	each func(Value)
	// streaming says that one run takes any number of elements, and keeps only what it must.
	streaming bool
}

// NewPipe compiles methods that give a sequence, and has each take its elements.
func (p *Program) NewPipe(calls []*syntax.Call, streaming bool, each func(Value)) (*Pipe, error) {
	pipe := &Pipe{m: p.newMachine(p.ctx), each: each, streaming: streaming}
	if p.options.Purpose == Indexing {
		pipe.m.stopwatch = &stopwatch{}
	}
	return pipe, pipe.m.guard(func() {
		c := newCompiler(pipe.m, p.options.Casing)
		pipe.ch = c.chain(operand{}, calls, streaming)
		if pipe.ch.terminal != nil {
			last := calls[len(calls)-1]
			c.fail(last, "expected a sequence, but %s gives one value; end with Select", last.Name)
		}
		pipe.ch.add((*pipeEnd)(pipe))
		pipe.head = pipe.ch.stages[0]
	})
}

type pipeEnd Pipe

func (*pipeEnd) begin() demand { return everything }
func (*pipeEnd) end(int)       {}

func (e *pipeEnd) push(v Value) bool {
	e.each(v)
	return true
}

// Abort ends a pipe's run from inside its callback, with an error.
func Abort(err error) { must(err) }

// Origin is the document that the element in the callback came from, or nil.
func (p *Pipe) Origin() *value.Document { return p.m.origin }

// Run passes elements through from start to end.
func (p *Pipe) Run(elements ...Value) error {
	return p.m.guard(func() {
		p.begin()
		for _, element := range elements {
			p.push(element, element.Document())
		}
		p.head.end(0)
	})
}

// Begin starts a run that [Pipe.Push] feeds and [Pipe.End] ends.
func (p *Pipe) Begin() error { return p.m.guard(p.begin) }

// Push takes an element that stays valid for the whole run.
func (p *Pipe) Push(element Value, origin *value.Document) error {
	return p.m.guard(func() { p.push(element, origin) })
}

// End passes on whatever the run has held back.
func (p *Pipe) End() error { return p.m.guard(func() { p.head.end(0) }) }

func (p *Pipe) begin() {
	p.m.arena.Release()
	if p.m.stopwatch != nil {
		p.m.stopwatch.polls = 0
	}
	p.head.begin()
}

func (p *Pipe) push(element Value, origin *value.Document) {
	if p.m.poll(); p.streaming {
		p.m.arena.Release()
	}
	p.m.origin = origin
	p.head.push(element)
}

// Constant evaluates an expression that uses no variable. It reports false for one that cannot be
// known, and leaves saying why to the run.
func (p *Program) Constant(node syntax.Expr) (v Value, known bool) {
	m := &machine{program: p, ctx: p.ctx}
	err := m.guard(func() {
		compiled := newCompiler(m, p.options.Casing).expr(node)
		if known = compiled.constant && !compiled.exact; known {
			v = compiled.eval()
		}
	})
	return v, known && err == nil
}
