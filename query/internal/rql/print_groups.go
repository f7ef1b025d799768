package rql

import (
	"slices"

	"corvid/query/internal/syntax"
)

func (p *printer) fanOut(call *syntax.Call) {
	array := p.field(p.applied(call.Args[0], p.element))
	if array.load != "" || len(array.steps) == 0 || len(call.Args) > 2 {
		cannot("combine rows with anything but an array of their own")
	}
	item := array.elements()
	if slices.ContainsFunc(p.arrays, item.steps.equals) {
		cannot("go through one array twice")
	}
	p.checkUnfilteredElements()
	p.arrays = append(p.arrays, item.steps)
	if p.earlyWhere = append(p.earlyWhere, p.where...); len(call.Args) == 2 {
		item = p.applied(call.Args[1], p.element, item)
	}
	p.element, p.where = item, nil
}

func (p *printer) checkUnfilteredElements() {
	if p.arrays != nil && p.where != nil {
		cannot("filter the elements of an array before grouping them")
	}
}

func (p *printer) group(call *syntax.Call) {
	p.checkUnpaged(call.Name)
	p.checkUnfilteredElements()
	switch {
	case p.onIndex:
		cannot("group the results of an index")
	case p.order != nil || p.filter != nil || p.includes != nil || p.distinct:
		cannot("sort, include, compare fields or drop duplicates before grouping")
	}
	p.earlyWhere, p.where = append(p.earlyWhere, p.where...), nil

	key := p.applied(call.Args[0], p.element)
	parts := []symbol{key}
	if key.kind == recordSymbol && len(key.items) > 0 {
		if parts = key.items; len(parts) > 1 {
			key.text = "key()"
		}
	}
	for i, part := range parts {
		text := p.key(part)
		if key.text == "key()" && key.names[i] != part.steps.String() {
			text += " as " + QuoteName(key.names[i])
		}
		p.keys = append(p.keys, text)
	}
	for _, array := range p.arrays {
		if !slices.ContainsFunc(parts, func(part symbol) bool { return !part.many && part.steps.startsWith(array) }) {
			cannot("group the elements of %s by a key that is not theirs", array)
		}
	}

	member, rest := p.element, call.Args[1:]
	if len(rest) > 0 && arity(rest[0]) == 1 {
		member, rest = p.applied(rest[0], member), rest[1:]
	}
	p.element = symbol{kind: groupSymbol, items: []symbol{key, member}}
	if len(rest) > 0 && arity(rest[0]) == 2 {
		p.element, rest = p.applied(rest[0], key, p.element), rest[1:]
	}
	if len(rest) > 0 || p.loads != nil {
		cannot("group with a comparer or by loaded documents")
	}
}

func (p *printer) key(s symbol) string {
	switch {
	case s.text == "id()":
		return s.text
	case s.kind != fieldSymbol || len(s.steps) == 0:
		cannot("group by anything but fields")
	case s.many:
		return "array(" + p.spell(s) + ")"
	}
	return p.spell(s)
}

func arity(node syntax.Expr) int {
	if lambda, ok := node.(*syntax.Lambda); ok {
		return len(lambda.Params)
	}
	return 0
}

func (p *printer) aggregate(group symbol, call *syntax.Call, variables scope) symbol {
	switch member := group.items[1]; {
	case (call.Name == "Count" || call.Name == "LongCount") && len(call.Args) == 0:
		return function("count()")
	case call.Name == "Sum":
		return function("sum(" + p.spell(p.summand(member, call.Args, variables)) + ")")
	}
	cannot("aggregate a group with this %s; it has count() and sum()", call.Name)
	return symbol{}
}

// summand returns the field that the arguments of Sum pick from an element.
func (p *printer) summand(element symbol, args []syntax.Expr, outer scope) symbol {
	if len(args) == 0 {
		return p.field(element)
	}
	body, variables := bind(args[0], outer, element)
	inner, ok := body.(*syntax.Call)
	switch {
	case !ok || inner.Name != "Sum":
		return p.field(p.symbol(body, variables))
	case syntax.NameIs(inner.Target, "Rql") && len(inner.Args) == 1:
		return p.field(p.symbol(inner.Args[0], variables))
	}
	items := p.field(p.symbol(inner.Target, variables)).elements()
	if slices.ContainsFunc(p.arrays, items.steps.equals) {
		cannot("add up the whole of an array whose elements are grouped")
	}
	return p.summand(items, inner.Args, variables)
}
