package eval

import (
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// CreatedField is the first name in the object that CreateField gives: { CreatedField: name, "": value }.
const CreatedField = "\x00field"

// createField leaves out the options: any field can be searched, and is read where the document lacks it.
func (c *compiler) createField(node *syntax.Call) operand {
	return c.built(node, value.FromFields, []operand{
		constantOf(value.FromText(CreatedField)), c.expr(node.Args[0]), constantOf(value.FromText("")), c.expr(node.Args[1]),
	})
}

// recurse gives a value and all that a lambda leads to from it, breadth first and each document once.
func (c *compiler) recurse(node *syntax.Call) operand {
	m, start, next := c.m, c.expr(node.Args[0]), c.lambda(node.Args[1], 1, nil)
	list, seen := listMaker{m: m}, map[string]bool{}
	add := func(v Value) bool {
		if d := v.Document(); d != nil {
			if seen[string(d.ID)] {
				return true
			}
			seen[string(d.ID)] = true
		}
		return v.IsNull() || list.add(v)
	}
	return operand{eval: func() Value {
		clear(seen)
		list.items = list.items[:0]
		start.eval().Leaves(add)
		for i := 0; i < len(list.items); i++ {
			m.poll()
			next.apply(list.items[i]).Leaves(add)
		}
		return list.take()
	}}
}

// hierarchy is the oldest spelling of Recurse, by a field's name.
func (c *compiler) hierarchy(node *syntax.Call) operand {
	children := elementLambda(node, func(x syntax.Expr) syntax.Expr { return &syntax.Index{At: node.At, Target: x, Key: node.Args[1]} })
	return c.recurse(&syntax.Call{At: node.At, Args: []syntax.Expr{node.Args[0], children}})
}

// legacyCall rewrites the methods that only RavenDB's definitions have, and is nil for any other.
func (c *compiler) legacyCall(node *syntax.Call) syntax.Expr {
	switch owner := c.freeName(node.Target); {
	case node.Name == "Boost" && len(node.Args) == 1:
		return node.Target
	case node.Name == "Value" && len(node.Args) == 0 && len(node.Types) == 1:
		return &syntax.Call{At: node.At, Name: "TryConvert", Types: node.Types, Args: []syntax.Expr{node.Target}}
	case node.Name == "Value" && len(node.Args) == 1:
		return &syntax.Index{At: node.At, Target: node.Target, Key: node.Args[0]}
	case node.Name == "Load" && owner == "Database":
		return &syntax.Call{At: node.At, Name: "LoadDocument", Args: node.Args}
	case owner == "SpatialIndex":
		c.fail(node, "spatial fields (SpatialIndex.%s) are not supported", node.Name)
	}
	return nil
}

// withLegacyMetadata adds the names that definitions from before RavenDB 4 read, to a document's JSON.
func withLegacyMetadata(text []byte, doc api.Document) []byte {
	text = text[:len(text)-len("}}")]
	if doc.Collection != api.EmptyCollection && doc.Collection != api.HiLoCollection {
		text = jsondoc.AppendString(append(text, `,"Raven-Entity-Name":`...), doc.Collection)
	}
	for _, name := range []string{`,"Last-Modified":`, `,"Raven-Last-Modified":`} {
		text = jsondoc.AppendString(append(text, name...), doc.LastModified.UTC().Format(api.TimeLayout))
	}
	return append(text, "}}"...)
}

const maxTimePerDocument = 2 * time.Second

// stopwatch limits the work on one document, and reads the clock only when that drags on.
type stopwatch struct {
	polls   int
	started time.Time
}

func (s *stopwatch) check() {
	const pollsPerLook = 256
	if s.polls++; s.polls%pollsPerLook != 0 {
		return
	}
	if s.polls == pollsPerLook {
		s.started = time.Now()
	} else if time.Since(s.started) > maxTimePerDocument {
		value.Fail("it takes longer than the limit of %s", maxTimePerDocument)
	}
}
