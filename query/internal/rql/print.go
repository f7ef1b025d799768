package rql

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// Print writes a tree as one line of RQL that gives the same rows. The error is a sentence about
// what RQL cannot express. RQL has no single answers and no bare values: for those it gives the
// rows that hold them, and ends in a comment that says so. evaluate, if set, works out dates.
//
// A field that LINQ compares with a single value is taken to hold no array. JavaScript keeps
// those line breaks that may end a statement.
func Print(tree syntax.Expr, evaluate func(syntax.Expr) (value.Value, bool)) (string, error) {
	_, text, err := printWith(printer{evaluate: evaluate}, tree)
	return text, err
}

// printWith also returns the printer as it ended.
func printWith(start printer, tree syntax.Expr) (p printer, text string, err error) {
	err = syntax.Guard("", func() {
		p = start
		if text = p.print(tree); p.wantsAlias && p.alias == "" {
			p = start
			p.alias = "d"
			text = p.print(tree)
		}
	})
	if refusal, ok := errors.AsType[*api.SyntaxError](err); ok {
		return p, "", errors.New(refusal.Message)
	}
	return p, text, err
}

func cannot(format string, args ...any) { syntax.At(0).Reject("RQL cannot "+format, args...) }

// printer follows a chain of calls, keeping what its element is in terms of the document.
type printer struct {
	evaluate func(syntax.Expr) (value.Value, bool)
	// server is set when the text is for RavenDB to run, and not for people to read.
	server *Server
	// bare says that each row is an object around a value, for a server.
	bare bool
	// remark says how the answer follows from the rows, where it is not just those.
	remark string

	alias string
	// wantsAlias says that without one the text would be misread.
	wantsAlias bool
	element    symbol

	functions               []syntax.Snippet
	source                  string
	earlyWhere, where       []phrase
	filter                  []phrase
	keys, order, includes   []string
	loads                   []printedLoad
	skip, take, filterLimit string
	// thenBy is the place in order for the key of a ThenBy.
	thenBy             int
	distinct, answered bool
	// arrays are those that SelectMany went into, which a key must then go through.
	arrays []path
	// onEntries says that the calls still see the entries of an index.
	onIndex, onEntries bool
	// needsFilter says that the condition in hand is one that only a filter can hold.
	needsFilter, exact bool
}

type printedLoad struct{ id, alias string }

func (p *printer) print(tree syntax.Expr) string {
	p.element = symbol{kind: fieldSymbol}
	// A script fixes the aliases, so they come first.
	if found := syntax.Find(tree, func(e syntax.Expr) bool { _, ok := e.(*syntax.Script); return ok }); found != nil {
		script := found.(*syntax.Script)
		p.alias, p.functions = script.Names[0], script.Functions
		for i, name := range script.Names[1:] {
			id := p.symbol(script.Args[i+1].(*syntax.Call).Args[0], scope{syntax.RowVariable: p.element})
			p.loads = append(p.loads, printedLoad{p.spell(id), name})
		}
	}
	p.chain(tree)
	if len(p.arrays) > 0 && p.keys == nil {
		cannot("list the elements of an array as rows, except to group them")
	}
	projection := p.projection()

	var parts, loads []string
	add := func(keyword string, items ...string) {
		if text := strings.Join(items, ", "); text != "" {
			parts = append(parts, keyword+" "+text)
		}
	}
	for _, function := range p.functions {
		add("declare", flattened(function.Source))
	}
	for _, load := range p.loads {
		loads = append(loads, load.id+" as "+load.alias)
	}
	add("from", p.source)
	add("as", p.alias)
	add("where", allOf(p.earlyWhere...).opening())
	add("group by", p.keys...)
	add("where", allOf(p.where...).opening())
	add("order by", p.order...)
	add("load", loads...)
	add("filter", allOf(p.filter...).opening())
	add("select", projection)
	add("include", p.includes...)
	switch {
	case p.take == "":
		add("offset", p.skip)
	case p.skip == "":
		add("limit", p.take)
	default:
		add("limit", p.skip, p.take)
	}
	add("filter_limit", p.filterLimit)
	if p.server == nil {
		add("//", p.remark)
	}
	return strings.Join(parts, " ")
}

func (p *printer) chain(node syntax.Expr) {
	call, isCall := node.(*syntax.Call)
	target, member, isMember := syntax.FieldAccess(node)
	name, isName := node.(*syntax.Name)
	switch {
	case isCall && call.Target != nil:
		p.chain(call.Target)
		p.step(call)
	case syntax.NameIs(node, "docs"):
		p.source = api.AllDocuments
	case isName:
		p.source = QuoteName(name.Name)
	case isMember && syntax.NameIs(target, "docs"):
		p.source = QuoteName(member)
	case isCall && call.Name == "Collection" && len(call.Args) == 1:
		p.source = QuoteName(p.knownText(call.Args[0]))
	case isCall && call.Name == "Index" && len(call.Args) == 1:
		p.source, p.onIndex, p.onEntries = "index "+Quote(p.knownText(call.Args[0])), true, true
	default:
		cannot("start from anything but a collection or an index")
	}
}

func (p *printer) step(call *syntax.Call) {
	switch one := len(call.Args) == 1; {
	case p.answered:
		cannot("go on from a single answer with %s", call.Name)
	case answers[call.Name] != (answer{}) && len(call.Args) <= 1:
		p.answer(call)
	case call.Name == "ToList", call.Name == "ToArray", call.Name == "AsEnumerable", call.Name == "AsQueryable":
	case one && (call.Name == "Where" || call.Name == "Filter"):
		body, variables := bind(call.Args[0], nil, p.element)
		p.keep(call.Name == "Filter", body, variables)
	case call.Name == "Search" && len(call.Args) > 1:
		body, variables := bind(call.Args[0], nil, p.element)
		p.keep(false, call.Function("Search", append([]syntax.Expr{body}, call.Args[1:]...)...), variables)
	case one && slices.Contains([]string{"OrderBy", "ThenBy"}, strings.TrimSuffix(call.Name, "Descending")):
		p.sort(call)
	case one && call.Name == "Include":
		p.includes = append(p.includes, p.spell(p.field(p.applied(call.Args[0], p.element))))
	case one && call.Name == "Select" && !p.distinct:
		p.element, p.onEntries = p.applied(call.Args[0], p.element), false
	case call.Name == "Distinct" && len(call.Args) == 0:
		p.checkUnpaged(call.Name)
		p.distinct, p.onEntries = true, false
	case one && call.Name == "Skip":
		p.checkUnpaged(call.Name)
		p.skip = p.amount(call.Args[0])
	case one && call.Name == "Take" && p.take == "":
		p.take = p.amount(call.Args[0])
	case call.Name == "SelectMany" && p.keys == nil && len(call.Args) > 0:
		p.fanOut(call)
	case call.Name == "GroupBy" && p.keys == nil && len(call.Args) > 0:
		p.group(call)
	default:
		cannot("express this use of %s", call.Name)
	}
}

func (p *printer) checkUnpaged(method string) {
	if p.skip != "" || p.take != "" {
		cannot("apply %s after Skip or Take", method)
	}
}

func (p *printer) amount(node syntax.Expr) string {
	if fallback, ok := node.(*syntax.Binary); ok && fallback.Op == "??" {
		node = fallback.Left
	}
	amount := p.symbol(node, nil)
	if amount.kind != constantSymbol || amount.literal != nil && (amount.literal.Kind != syntax.Integer || amount.text[0] == '-') {
		cannot("compute a limit")
	}
	return amount.text
}

func (p *printer) keep(filter bool, body syntax.Expr, variables scope) {
	if filter && p.take != "" && p.skip == "" && p.filter == nil && !p.distinct {
		p.filterLimit, p.take = p.take, ""
	}
	p.checkUnpaged("a condition")
	p.needsFilter = false
	condition := p.condition(body, variables)
	switch {
	case filter, p.filterLimit != "", p.onIndex && !p.onEntries, p.needsFilter && !p.onIndex:
		p.filter, p.onEntries = append(p.filter, condition), false
	case p.needsFilter:
		cannot("test the entries of an index against anything but values")
	default:
		p.where = append(p.where, condition)
	}
}

func (p *printer) sort(call *syntax.Call) {
	p.checkUnpaged(call.Name)
	if p.needsFilter = false; p.filterLimit != "" || p.onIndex && !p.onEntries {
		cannot("sort after this filter or projection")
	}
	key := p.applied(call.Args[0], p.element)
	if key.kind == constantSymbol || key.kind == scriptSymbol || p.onIndex && p.needsFilter {
		cannot("sort by anything but fields")
	}
	as := cmp.Or(key.as, p.orderType(key))
	key.as = ""
	text := p.spell(key) + as
	if strings.HasSuffix(call.Name, "Descending") != (key.text == "score()") {
		text += " desc"
	}
	// Sorting is stable, so the keys of an earlier sort break the ties of a later one.
	if strings.HasPrefix(call.Name, "OrderBy") {
		p.thenBy = 0
	}
	p.order = slices.Insert(p.order, p.thenBy, text)
	p.thenBy++
}

func (p *printer) projection() string {
	var columns []string
	switch e := p.element; {
	case e.kind == fieldSymbol && len(e.steps) == 0:
		columns = []string{e.load}
	case e.kind == scriptSymbol:
		columns = []string{e.text}
	case e.kind == groupSymbol:
		cannot("list the elements of groups; select their keys, counts and sums")
	case p.server != nil && (e.kind == fieldSymbol || e.kind == functionSymbol):
		columns, p.bare = []string{p.column(e, BareValue)}, true
	case e.kind == fieldSymbol, e.kind == functionSymbol:
		columns, p.remark = []string{p.spell(e)}, cmp.Or(p.remark, "each value comes in an object")
	case e.kind != recordSymbol || len(e.items) == 0:
		cannot("give anything but fields as rows")
	default:
		for i, column := range e.items {
			columns = append(columns, p.column(column, e.names[i]))
		}
	}
	text := strings.Join(columns, ", ")
	if p.distinct {
		return "distinct " + cmp.Or(text, "*")
	}
	return text
}

func (p *printer) column(s symbol, name string) string {
	if s.isText() || name == "" || strings.HasPrefix(s.text, "random(") {
		cannot("select this value, except in JavaScript")
	}
	text := p.spell(s)
	if s.kind == fieldSymbol && s.steps.String() == name || text == "count()" && name == "Count" {
		return text
	}
	// In "order by", an alias hides a field of its name.
	hides := func(key string) bool { return key == name || strings.HasPrefix(key, name+" ") }
	p.wantsAlias = p.wantsAlias || p.keys == nil && slices.ContainsFunc(p.order, hides)
	return text + " as " + QuoteName(name)
}
