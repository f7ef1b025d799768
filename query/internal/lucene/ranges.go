package lucene

import (
	"slices"

	"corvid/query/internal/syntax"
)

type bound struct {
	op string
	term
}

// between reads the rest of [a TO b] or {a TO b}. Bare numbers bound both numbers and strings,
// since nothing says which the field holds.
func (p *parser) between(at syntax.At, f *Field, lowOp string) syntax.Expr {
	p.skipSpaces()
	low := bound{lowOp, p.term(boundEnds)}
	if p.skipSpaces(); !p.accept("TO") && !p.accept("to") {
		p.expected(`"TO"`)
	}
	p.skipSpaces()
	high := bound{"<", p.term(boundEnds)}
	if p.skipSpaces(); p.accept("]") {
		high.op = "<="
	} else if !p.accept("}") {
		p.expected(`"]" or "}"`)
	}
	bounds := slices.DeleteFunc([]bound{low, high}, func(b bound) bool { return !b.quoted && (b.text == "*" || b.text == "NULL") })
	within := func(read func(term) syntax.Expr) syntax.Expr {
		var tests []syntax.Expr
		for _, b := range bounds {
			tests = append(tests, b.Infix(b.Tested(), b.op, read(b.term)))
		}
		return at.Joined("&&", tests...)
	}
	asText := func(t term) syntax.Expr { return t.Quoted(t.text) }
	switch {
	case len(bounds) == 0:
		return at.Present(f.Value)
	case f.numeric, slices.ContainsFunc(bounds, func(b bound) bool { return b.typedNumber() != nil }):
		return at.AnyValue(f.Value, within(term.requiredNumber))
	case slices.ContainsFunc(bounds, func(b bound) bool { return b.quoted || number(at, b.text) == nil }):
		return at.AnyValue(f.Value, within(asText))
	}
	return at.AnyValue(f.Value, at.Infix(within(asText), "||", within(term.requiredNumber)))
}
