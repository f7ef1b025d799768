package eval

import (
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/nearest"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
)

// allDocuments is the name of every collection at once, and what their names may follow.
const allDocuments = "docs"

func (c *compiler) name(node *syntax.Name) operand {
	if v := c.lookup(node.Name); v != nil {
		return c.read(v)
	}
	if c.subject != nil {
		return c.field(node, c.read(c.subject), node.Name)
	}
	if node.Name == allDocuments {
		return c.collection(node, api.AllDocuments)
	}
	// Inside a lambda, a strange name is more likely a mistyped variable.
	if len(c.scope) > 0 && !c.m.program.hasCollection(node.Name) {
		names := slices.AppendSeq(c.m.program.collectionNames(), maps.Keys(builtin.Classes))
		for _, v := range c.scope {
			names = append(names, v.name)
		}
		innermost := c.scope[len(c.scope)-1].name
		hint := nearest.Hint(node.Name, names)
		if hint == "" {
			hint = "; for a field, write " + innermost + "." + node.Name
		}
		c.fail(node, "unknown name %q%s", node.Name, hint)
	}
	return c.collection(node, node.Name)
}

// freeName returns the name that a node is, unless a variable has it. It drops namespaces.
func (c *compiler) freeName(node syntax.Expr) string {
	switch node := node.(type) {
	case *syntax.Name:
		if c.lookup(node.Name) == nil {
			return node.Name
		}
	case *syntax.Member:
		if namespaces[c.freeName(node.Target)] {
			return node.Name
		}
	}
	return ""
}

var namespaces = map[string]bool{"System": true, "Linq": true, "Globalization": true, "Text": true, "RegularExpressions": true}

// class returns the static class that a node names. A field or a collection may have the same
// name, and wins unless the class has the member.
func (c *compiler) class(node syntax.Expr, member string) (builtin.Class, bool) {
	name := c.freeName(node)
	class, ok := builtin.Classes[name]
	if ok && (c.subject != nil || c.m.program.hasCollection(name)) {
		ok = class.Constants[member] != nil || class.Methods[member].Call != nil
	}
	return class, ok
}

func (p *Program) hasCollection(name string) bool {
	return strings.EqualFold(name, api.AllDocuments) ||
		slices.ContainsFunc(p.collections, func(c api.Collection) bool { return strings.EqualFold(c.Name, name) })
}

func (p *Program) collectionNames() []string {
	names := make([]string, len(p.collections))
	for i, collection := range p.collections {
		names[i] = collection.Name
	}
	return names
}

func (p *Program) checkCollection(node syntax.Expr, name string) {
	if !p.hasCollection(name) {
		p.doubt(node.Pos(), "there is no collection %q%s", name, nearest.Hint(name, p.collectionNames()))
	}
}

// collection compiles the name of one. A chain scans it; anything else gets it as an array.
func (c *compiler) collection(node syntax.Expr, name string) operand {
	p := c.m.program
	if p.options.Purpose == Indexing {
		c.fail(node, "an index reads one document at a time and cannot use %q here; for another document, use LoadDocument", name)
	}
	if name == "" {
		c.fail(node, "the name of the collection is empty")
	}
	p.checkCollection(node, name)
	return operand{
		eval:       c.subquery(node),
		constant:   true,
		collection: name,
		shape:      &shape{element: &shape{path: p.root(name)}},
	}
}
