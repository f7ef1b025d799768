package eval

import (
	"context"

	"corvid/query/internal/scan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// splitter is a stage that each worker can run on its share of the input.
type splitter interface {
	stage
	splits() bool
	// absorb takes in the state of a worker's copy, in place of that share's pushes.
	absorb(worker stage)
}

// collectionScan runs a chain over a collection. Workers run the chain's stateless start. If
// the next stage splits, they run that too and their copies are absorbed at the end; otherwise
// they hand over their elements in batches. The rest of the chain runs on the caller's goroutine.
type collectionScan struct {
	// chain ends in a stage that has no next.
	chain *chain
	// node and casing are what it was compiled from.
	node   syntax.Expr
	casing value.Casing
}

// batch is elements on their way from a worker.
type batch struct {
	rows []batchRow
	// scanned counts the documents read for it.
	scanned int
}

type batchRow struct {
	element Value
	origin  *value.Document
	scanned int
}

// scanChain compiles a node that is a collection and perhaps methods. It is nil for any other.
func (c *compiler) scanChain(node syntax.Expr) *chain {
	from, calls := c.unwind(node)
	source := c.opaque(from)
	if source.collection == "" {
		return nil
	}
	return c.chain(source, calls, true)
}

func (s collectionScan) run() {
	m, joint := s.chain.m, s.chain.stateless
	if s.chain.source.planned && m.program.input.Few {
		s.runHere()
		return
	}
	rest := s.chain.stages[joint]
	wanted, splits := rest.begin(), false
	if wanted.count == 0 {
		rest.end(0)
		return
	}
	if candidate, ok := rest.(splitter); ok && candidate.splits() {
		splits, wanted = true, everything
		if sorter, ok := rest.(*sortStage); ok {
			wanted.elements = sorter.wanted
		}
	}
	parts := s.parts()
	var copies []stage
	newWorker := func(ctx context.Context) scan.Worker[batch] {
		ch := newCompiler(m.program.newMachine(ctx), s.casing).scanChain(s.node)
		out := &batchStage{m: ch.m, wanted: wanted}
		if ch.stages = ch.stages[:min(len(ch.stages), joint+1)]; splits {
			copies = append(copies, ch.stages[joint])
		} else {
			ch.stages = ch.stages[:joint]
		}
		if _, ends := rest.(terminal); !splits || !ends {
			ch.add(out)
		}
		ch.stages[0].begin()
		return func(index int, emit func(batch) bool) error { return out.work(index, parts[index], ch.stages[0], emit) }
	}
	must(scan.Ordered(m.ctx, len(parts), newWorker, func(b batch) bool { return m.deliver(b, rest) }))
	m.origin = nil
	for _, copied := range copies {
		rest.(splitter).absorb(copied)
	}
	rest.end(0)
}

// runHere runs the whole chain on the caller's goroutine.
func (s collectionScan) runHere() {
	m, head := s.chain.m, s.chain.stages[0]
	more := head.begin().count > 0
	for i, part := range s.parts() {
		if more {
			m.visit(i, part, func(document Value) bool {
				m.program.scanned.Add(1)
				more = head.push(document)
				return more
			})
		}
	}
	m.origin = nil
	head.end(0)
}

func (m *machine) deliver(b batch, into stage) bool {
	for _, row := range b.rows {
		m.poll()
		m.arena.Release()
		if m.origin = row.origin; !into.push(row.element) {
			m.program.scanned.Add(int64(row.scanned))
			return false
		}
	}
	m.program.scanned.Add(int64(b.scanned))
	return true
}

func (s collectionScan) parts() []Part {
	store, collection := s.chain.m.program.store, s.chain.source.collection
	if s.chain.source.planned {
		return s.chain.m.program.input.Parts
	}
	if s.chain.onlyID == "" {
		parts, err := store.Scan(collection)
		must(err)
		return parts
	}
	d, found, err := store.Load(s.chain.onlyID)
	if must(err); !found || !s.chain.m.isIn(&d, collection) {
		return nil
	}
	return []Part{func(yield func(*value.Document) bool) error {
		yield(&d)
		return nil
	}}
}

// batchStage ends a worker's chain.
type batchStage struct {
	m      *machine
	wanted demand

	emit    func(batch) bool
	current batch
	bytes   int
	// left is how many more elements of this part could matter.
	left int
}

const (
	batchRows  = 1024
	batchBytes = 1 << 20
)

func (s *batchStage) begin() demand { return s.wanted }
func (s *batchStage) end(int)       {}

func (s *batchStage) push(v Value) bool {
	s.bytes += s.m.arena.Keep()
	s.current.rows = append(s.current.rows, batchRow{v, s.m.origin, s.current.scanned})
	if (len(s.current.rows) == batchRows || s.bytes > batchBytes) && !s.flush() {
		return false
	}
	s.left--
	return s.left > 0
}

func (s *batchStage) flush() bool {
	full := s.current
	s.current, s.bytes = batch{rows: make([]batchRow, 0, len(full.rows))}, 0
	return s.emit(full)
}

func (s *batchStage) work(index int, part Part, head stage, emit func(batch) bool) error {
	s.emit, s.left = emit, s.wanted.count
	err := s.m.guard(func() {
		s.m.visit(index, part, func(document Value) bool {
			s.current.scanned++
			return head.push(document)
		})
	})
	// The elements before a fault go first: they may be all that is wanted.
	s.flush()
	return err
}
