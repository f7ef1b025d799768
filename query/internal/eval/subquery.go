package eval

import (
	"sync"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// subquery is a chain over a collection that uses no variable from around it. The first
// worker to need it runs it, as a scan of its own, and all share the answer.
type subquery struct {
	once   sync.Once
	answer Value
	err    error
}

func (c *compiler) subquery(node syntax.Expr) func() Value {
	p, ctx, casing := c.m.program, c.m.ctx, c.casing
	return c.once(func() Value {
		q := p.subqueryAt(node)
		q.once.Do(func() {
			m := p.newMachine(ctx)
			q.err = m.guard(func() { q.answer = m.answer(node, casing) })
		})
		must(q.err)
		return q.answer
	})
}

func (p *Program) subqueryAt(node syntax.Expr) *subquery {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.subqueries[node] == nil {
		p.subqueries[node] = &subquery{}
	}
	return p.subqueries[node]
}

func (m *machine) answer(node syntax.Expr, casing value.Casing) Value {
	ch := newCompiler(m, casing).scanChain(node)
	ch.close()
	collectionScan{ch, node, casing}.run()
	return ch.terminal.result()
}
