package eval

import (
	"sync"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Functions that the planner adds as conditions, and that no query can spell. Both hold for every element.
const (
	// RankFunction adds its argument to the score of the element's document. See [Program.Rank].
	RankFunction = "<rank>"
	// RequireFunction fails with its second argument unless its first holds.
	RequireFunction = "<require>"
)

// Rank must come before the run of a tree that calls [RankFunction].
func (p *Program) Rank() { p.ranks = &sync.Map{} }

// Score gives the rank of a document or entry, which may be nil.
func (p *Program) Score(d *value.Document) (score float64, ranked bool) {
	switch index := p.input.Index; {
	case p.ranks != nil:
		if d != nil {
			held, _ := p.ranks.Load(d.Etag)
			score, _ = held.(float64)
		}
		return score, true
	case index == nil || index.Scores == nil:
		return 0, false
	case d != nil:
		return index.Scores[d.Etag], true
	}
	return 0, true
}

func (c *compiler) score(node *syntax.Call) operand {
	m := c.m
	if _, ranked := m.program.Score(nil); !ranked {
		m.program.doubt(node.Pos(), "every score is 0: only a boost, or a search on a named index's search field, ranks its matches")
		return constantOf(value.FromInt(0))
	}
	return operand{eval: func() Value {
		score, _ := m.program.Score(m.origin)
		return value.FromFloat(score)
	}}
}

func (c *compiler) rank(node *syntax.Call) operand {
	m, weight := c.m, c.expr(node.Args[0])
	return operand{eval: func() Value {
		// The entries of one document are all with one worker, so no other adds to this score.
		if added := weight.eval(); m.origin != nil && !added.IsNull() {
			score, _ := m.program.Score(m.origin)
			m.program.ranks.Store(m.origin.Etag, score+added.Float())
		}
		return value.FromBool(true)
	}}
}

func (c *compiler) require(node *syntax.Call) operand {
	m, at, holds, message := c.m, node.Pos(), c.expr(node.Args[0]), c.requiredText(node.Args[1], "a message")
	return operand{eval: func() Value {
		if !holds.eval().Truth() {
			m.at = at
			value.Fail("%s", message)
		}
		return value.FromBool(true)
	}}
}
