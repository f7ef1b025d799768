package eval

import (
	"context"

	"corvid/api"
	"corvid/query/internal/scan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Output is where the rows of a query go.
type Output struct {
	// Limit, if positive, is how many rows are delivered. The rest are only counted.
	Limit int
	// OnlyDocuments refuses a query whose rows would not be stored documents.
	OnlyDocuments bool
	// Each gets a row and the document that it came from, if any. Both last only for the call.
	Each func(row Value, origin *value.Document) error
}

// Outcome describes the rows of a query.
type Outcome struct {
	Rows int
	// Scalar says that the one row is a single answer.
	Scalar bool
}

// Run evaluates a query.
func (p *Program) Run(tree syntax.Expr, output Output) (Outcome, error) {
	ctx, cancel := context.WithCancel(p.ctx)
	defer cancel()
	m := p.newMachine(ctx)
	sink := &outputStage{m: m, Output: output}
	if sink.Limit <= 0 {
		sink.Limit = unlimited
	}
	err := m.guard(func() {
		m.poll()
		c := newCompiler(m, p.options.Casing)
		if ch := c.scanChain(tree); ch != nil {
			sink.scan(collectionScan{ch, tree, c.casing})
			return
		}
		compiled := c.expr(tree)
		sink.check(compiled.shape.isDocument() || c.elementOf(compiled.shape).isDocument())
		sink.answer(compiled.eval())
	})
	return sink.Outcome, err
}

type outputStage struct {
	Output
	Outcome
	m *machine
}

func (s *outputStage) check(documents bool) {
	if s.OnlyDocuments && !documents {
		must(api.Errorf(api.ErrInvalid,
			"the query must give whole documents, but it projects, groups or aggregates them; end it with Where, OrderBy or Take"))
	}
}

func (s *outputStage) scan(scan collectionScan) {
	ch := scan.chain
	s.check(ch.element.isDocument())
	if ch.terminal == nil {
		ch.add(s)
		scan.run()
		return
	}
	scan.run()
	s.Scalar = true
	s.push(ch.terminal.result())
}

// answer delivers a value: an array as rows, anything else as a scalar.
func (s *outputStage) answer(v Value) {
	if s.Scalar = v.Kind() != value.Array; s.Scalar {
		s.push(v)
		return
	}
	s.m.feed(v, s)
}

func (s *outputStage) begin() demand   { return demand{s.Limit, unlimited} }
func (s *outputStage) end(omitted int) { s.Rows += omitted }

func (s *outputStage) push(row Value) bool {
	origin := row.Document()
	if origin == nil && s.OnlyDocuments {
		// FirstOrDefault found nothing.
		return true
	}
	if origin == nil {
		origin = s.m.origin
	}
	if s.Rows++; s.Rows <= s.Limit {
		must(s.Each(row, origin))
	}
	return true
}

// Filter visits, on all cores and in no order, the documents of a collection that a condition
// on their fields holds for. A nil condition holds for all. newVisitor is called once for each
// worker, and never concurrently. Visitors may read the fields of the document, and must copy
// the [value.Document] to hold it.
func (p *Program) Filter(collection string, condition syntax.Expr, newVisitor func() func(document Value)) error {
	ctx, cancel := context.WithCancel(p.ctx)
	defer cancel()
	m := p.newMachine(ctx)
	return m.guard(func() {
		// A faulty condition is an error even where there is no document to try it on.
		m.matcher(collection, condition)
		m.sweep(collection, func(worker *machine) func(Value) bool {
			holds, visit := worker.matcher(collection, condition), newVisitor()
			return func(document Value) bool {
				if holds(document) {
					visit(document)
				}
				return true
			}
		})
	})
}

func (m *machine) matcher(collection string, condition syntax.Expr) func(document Value) bool {
	if condition == nil {
		return func(Value) bool { return true }
	}
	c := newCompiler(m, m.program.options.Casing)
	subject := &variable{name: "this", shape: &shape{path: m.program.root(collection)}}
	c.subject, c.scope = subject, []*variable{subject}
	holds, _ := c.condition(condition)
	return func(document Value) bool {
		subject.value = document
		return holds()
	}
}

// sweep shows each document of a collection to one of the visitors, until one returns false.
func (m *machine) sweep(collection string, newVisitor func(worker *machine) func(document Value) bool) {
	parts, err := m.program.store.Scan(collection)
	must(err)
	newWorker := func(ctx context.Context) scan.Worker[bool] {
		worker := m.program.newMachine(ctx)
		visit := newVisitor(worker)
		return func(index int, emit func(bool) bool) error {
			more := true
			err := worker.guard(func() {
				worker.visit(index, parts[index], func(document Value) bool {
					more = visit(document)
					return more
				})
			})
			emit(more)
			return err
		}
	}
	must(scan.Ordered(m.ctx, len(parts), newWorker, func(more bool) bool { return more }))
}
