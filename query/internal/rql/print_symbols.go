package rql

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

type symbolKind uint8

const (
	// A field without steps is a document.
	fieldSymbol symbolKind = iota
	constantSymbol
	functionSymbol
	scriptSymbol
	recordSymbol
	tupleSymbol
	listSymbol
	// The items of a group are its key and a member.
	groupSymbol
)

// symbol is what an expression means in terms of the document.
type symbol struct {
	kind symbolKind
	// text is the RQL for any kind but a field, if there is any.
	text    string
	literal *syntax.Literal
	// load is the alias of the loaded document that steps start from, if any.
	load  string
	steps path
	// many says that it is the sequence of all values on a path through an array.
	many bool
	// present says that it is a value that is there, so that null means null and not missing.
	present bool
	// as is the way to sort it.
	as    string
	items []symbol
	names []string
}

// scope has the variables of the lambdas around an expression.
type scope map[string]symbol

func function(text string) symbol { return symbol{kind: functionSymbol, text: text} }

func constant(literal *syntax.Literal) symbol {
	s := symbol{kind: constantSymbol, text: literal.Text, literal: literal}
	if s.isText() {
		s.text = Quote(literal.Text)
	}
	return s
}

func (s symbol) isText() bool { return s.literal != nil && s.literal.Kind == syntax.String }

func (s symbol) isNull() bool { return s.literal != nil && s.literal.Kind == syntax.Null }

func (s symbol) then(step syntax.PathStep) symbol {
	return symbol{load: s.load, steps: append(slices.Clip(s.steps), step)}
}

// elements stands for each element of a field in turn.
func (s symbol) elements() symbol {
	if !s.many {
		s = s.then(syntax.PathStep{Each: true})
		s.present = true
	}
	s.many = false
	return s
}

// bind gives a lambda's body, and the scope in which it has these arguments.
func bind(node syntax.Expr, outer scope, args ...symbol) (syntax.Expr, scope) {
	if arity(node) != len(args) {
		cannot("number the rows, or do without a lambda here")
	}
	lambda, variables := node.(*syntax.Lambda), scope{}
	maps.Copy(variables, outer)
	for i, names := range lambda.Params {
		values := args[i : i+1]
		if len(names) > 1 {
			values = args[i].items
		}
		for j, s := range values[:min(len(values), len(names))] {
			variables[names[j]] = s
		}
	}
	return lambda.Body, variables
}

func (p *printer) applied(lambda syntax.Expr, args ...symbol) symbol {
	return p.symbol(bind(lambda, nil, args...))
}

func (p *printer) symbols(nodes []syntax.Expr, variables scope) []symbol {
	symbols := make([]symbol, len(nodes))
	for i, node := range nodes {
		symbols[i] = p.symbol(node, variables)
	}
	return symbols
}

func (p *printer) symbol(node syntax.Expr, variables scope) symbol {
	if p.evaluate != nil && startsAtDateClass(node) {
		if v, known := p.evaluate(node); known && v.Kind() == value.Date {
			return constant(&syntax.Literal{Kind: syntax.String, Text: string(v.AppendText(nil))})
		}
	}
	if target, name, ok := syntax.FieldAccess(node); ok {
		return member(p.symbol(target, variables), name)
	}
	switch n := node.(type) {
	case *syntax.Literal:
		return constant(n)
	case *syntax.Parameter:
		return symbol{kind: constantSymbol, text: "$" + n.Name}
	case *syntax.Name:
		if s, ok := variables[n.Name]; ok {
			return s
		}
		if subject, ok := variables[Subject]; ok && p.server != nil && p.server.Listing {
			return member(subject, n.Name)
		}
		cannot("use %s inside a query", n.Name)
	case *syntax.Unary:
		if number, ok := n.Operand.(*syntax.Literal); ok && n.Op == "-" && number.Kind >= syntax.Integer {
			return constant(&syntax.Literal{Kind: number.Kind, Text: "-" + number.Text})
		}
	case *syntax.Index:
		return p.position(p.symbol(n.Target, variables), n.Key)
	case *syntax.New:
		return date(n)
	case *syntax.Script:
		p.needsFilter = true
		return symbol{kind: scriptSymbol, text: flattened(n.Source)}
	case *syntax.Tuple:
		return symbol{kind: tupleSymbol, items: p.symbols(n.Items, variables)}
	case *syntax.Array:
		return symbol{kind: listSymbol, items: p.symbols(n.Items, variables)}
	case *syntax.Object:
		record := symbol{kind: recordSymbol}
		for _, field := range n.Fields {
			record.names, record.items = append(record.names, field.Name), append(record.items, p.symbol(field.Value, variables))
		}
		return record
	case *syntax.Call:
		if n.Target == nil {
			return p.function(n, variables)
		}
		return p.method(n, variables)
	}
	cannot("compute values, except in JavaScript, whose numbers are not exact")
	return symbol{}
}

func member(of symbol, name string) symbol {
	switch at := slices.Index(of.names, name); {
	case of.kind == fieldSymbol && !of.many:
		return of.then(syntax.PathStep{Name: name})
	case of.kind == groupSymbol && name == "Key":
		return of.items[0]
	case of.kind == groupSymbol && name == "Count":
		return function("count()")
	case at >= 0:
		return of.items[at]
	}
	cannot("read %s of a computed value", name)
	return symbol{}
}

func (p *printer) position(array symbol, key syntax.Expr) symbol {
	literal, ok := key.(*syntax.Literal)
	if !ok || literal.Kind != syntax.Integer || p.field(array).many {
		cannot("compute which element to read")
	}
	return array.then(syntax.PathStep{Position: literal})
}

// startsAtDateClass finds the likes of DateTime.UtcNow.AddDays(-5).
func startsAtDateClass(node syntax.Expr) bool {
	switch n := node.(type) {
	case *syntax.Member:
		return startsAtDateClass(n.Target)
	case *syntax.Call:
		return startsAtDateClass(n.Target)
	case *syntax.Binary:
		return startsAtDateClass(n.Left)
	}
	return syntax.NameIs(node, "DateTime") || syntax.NameIs(node, "DateTimeOffset")
}

// date spells new DateTime(year, month, day[, hour, minute, second]).
func date(n *syntax.New) symbol {
	var parts [6]int
	known := n.Type == "DateTime" && (len(n.Args) == 3 || len(n.Args) == len(parts))
	for i := 0; known && i < len(n.Args); i++ {
		literal, ok := n.Args[i].(*syntax.Literal)
		if known = ok && literal.Kind == syntax.Integer; known {
			parts[i], _ = strconv.Atoi(literal.Text)
		}
	}
	if !known {
		cannot("express this new %s", n.Type)
	}
	text := fmt.Sprintf("%04d-%02d-%02dT%02d:%02d:%02d.0000000", parts[0], parts[1], parts[2], parts[3], parts[4], parts[5])
	return constant(&syntax.Literal{Kind: syntax.String, Text: text})
}

func (p *printer) function(call *syntax.Call, variables scope) symbol {
	if len(call.Args) != 1 {
		cannot("express this use of %s", call.Name)
	}
	arg := p.symbol(call.Args[0], variables)
	switch isDocument := arg.kind == fieldSymbol && len(arg.steps) == 0; {
	case call.Name == "Id" && isDocument:
		return function("id(" + arg.load + ")")
	case call.Name == "Score":
		return function("score()")
	case call.Name == "MetadataFor" && isDocument:
		return member(arg, "@metadata")
	case call.Name == "Parameter" && arg.isText() && syntax.IsIdentifier(arg.literal.Text):
		return symbol{kind: constantSymbol, text: "$" + arg.literal.Text}
	case call.Name == "LoadDocument" && p.keys == nil && (arg.kind == fieldSymbol || arg.kind == constantSymbol):
		return p.loaded(p.spell(arg))
	case call.Name == "Values" && arg.kind == listSymbol:
		return arg
	case call.Name == "Values" && arg.kind == fieldSymbol:
		arg = arg.then(syntax.PathStep{Each: true})
		arg.many = true
		return arg
	}
	cannot("express this use of %s", call.Name)
	return symbol{}
}

func (p *printer) loaded(id string) symbol {
	p.wantsAlias, p.needsFilter = true, p.needsFilter || p.onIndex
	at := slices.IndexFunc(p.loads, func(load printedLoad) bool { return load.id == id })
	if at < 0 {
		at, p.loads = len(p.loads), append(p.loads, printedLoad{id, fmt.Sprintf("l%d", len(p.loads)+1)})
	}
	return symbol{load: p.loads[at].alias}
}

func (p *printer) method(call *syntax.Call, variables scope) symbol {
	if syntax.NameIs(call.Target, "Rql") && len(call.Args) > 0 {
		return p.sortKey(call, variables)
	}
	target := p.symbol(call.Target, variables)
	switch one := len(call.Args) == 1; {
	case target.kind == groupSymbol:
		return p.aggregate(target, call, variables)
	case call.Name == "ToList", call.Name == "ToArray":
		return target
	case call.Name == "Count" && len(call.Args) == 0 && target.kind == fieldSymbol && !target.many:
		return member(target, "Count")
	case call.Name == "Select" && one && target.kind == fieldSymbol:
		item := target.elements()
		if each := p.symbol(bind(call.Args[0], variables, item)); each.kind == fieldSymbol && !each.many && each.steps.startsWith(item.steps) {
			each.many = true
			return each
		}
	case call.Name == "ElementAtOrDefault" && one && target.many && target.steps[len(target.steps)-1].Each:
		return p.position(symbol{load: target.load, steps: target.steps[:len(target.steps)-1]}, call.Args[0])
	}
	cannot("express this use of %s, except in JavaScript", call.Name)
	return symbol{}
}

func (p *printer) sortKey(call *syntax.Call, variables scope) symbol {
	args := p.symbols(call.Args, variables)
	if call.Name == "Random" {
		return function("random(" + p.constants(args[1:]) + ")")
	}
	if orderTypes[strings.ToLower(call.Name)] == "" {
		cannot("express this use of Rql.%s", call.Name)
	}
	args[0].as = " as " + strings.ToLower(call.Name)
	return args[0]
}

func (p *printer) field(s symbol) symbol {
	if s.kind != fieldSymbol {
		cannot("use anything but a field here")
	}
	return s
}

func (p *printer) knownText(node syntax.Expr) string {
	s := p.symbol(node, nil)
	if !s.isText() {
		cannot("take a name from anything but a string")
	}
	return s.literal.Text
}

// constants spells a list of values.
func (p *printer) constants(values []symbol) string {
	texts := make([]string, len(values))
	for i, value := range values {
		if texts[i] = p.bind(value); value.kind != constantSymbol {
			cannot("use anything but a value or a parameter here")
		}
	}
	return strings.Join(texts, ", ")
}

func (p *printer) spell(s symbol) string {
	if s.as != "" || s.kind != fieldSymbol && s.text == "" {
		cannot("nest objects or arrays, except in JavaScript")
	}
	if s.kind != fieldSymbol {
		return p.bind(s)
	}
	root, steps := cmp.Or(s.load, p.alias), s.steps.spelled(QuoteName)
	switch {
	case root == "":
		// A name in quotes could be taken for a string.
		p.wantsAlias = p.wantsAlias || steps == "" || steps[0] == '\'' || steps[0] == '['
		return steps
	case steps == "" || steps[0] == '[':
		return root + steps
	}
	return root + "." + steps
}
