package eval

import (
	"strings"

	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// function is one that is called without a receiver.
type function struct {
	min, max int
	build    func(*compiler, *syntax.Call) operand
}

var functions map[string]function

// The table is filled here because it refers, through the compiler, to itself.
func init() {
	// Only the planner has a use for the rest of the arguments.
	first := func(c *compiler, node *syntax.Call) operand { return c.expr(node.Args[0]) }
	functions = map[string]function{
		"Id":          {1, 1, ofDocument(documentID)},
		"MetadataFor": {1, 1, ofDocument(metadata)},
		"Exact":       {1, 1, (*compiler).exact},
		"Collection":  {1, 1, (*compiler).namedCollection},
		"Index":       {1, 1, (*compiler).misplacedIndex},
		"Values":      {1, 1, (*compiler).values},
		"Exists":      {1, 1, (*compiler).exists},

		"Search": {2, 3, (*compiler).search},
		"Score":  {1, 1, (*compiler).score},
		"Boost":  {2, 2, first},
		"Fuzzy":  {3, 3, (*compiler).fuzzy},
		"Near":   {3, 3, (*compiler).near},

		RankFunction:    {1, 1, (*compiler).rank},
		RequireFunction: {2, 2, (*compiler).require},

		"LoadDocument":       {1, 2, (*compiler).loadDocument},
		"Parameter":          {1, 1, (*compiler).namedParameter},
		"ParameterOrDefault": {2, 2, (*compiler).namedParameter},

		"Query":          {1, 1, (*compiler).namedParameter},
		"QueryOrDefault": {2, 2, (*compiler).namedParameter},
		"Include":        {1, 1, (*compiler).include},
		"AttachmentsFor": {1, 1, ofDocument(attachments)},

		"CreateField": {2, 5, (*compiler).createField},
		"Recurse":     {2, 2, (*compiler).recurse},
		"Hierarchy":   {2, 2, (*compiler).hierarchy},
		"TryConvert":  {1, 1, (*compiler).tryConvert},
		"AsDocument":  {1, 1, first},
		"AsJson":      {1, 1, first},
	}
}

func (c *compiler) function(node *syntax.Call) operand {
	f, ok := functions[node.Name]
	switch {
	case strings.Contains(node.Name, "Spatial"):
		c.fail(node, "spatial fields (%s) are not supported", node.Name)
	case node.Name == "TransformWith":
		c.fail(node, "one transformer cannot call another; write that one's projection here, as in LoadDocument(id).Name")
	case !ok:
		c.fail(node, "unknown function %q%s", node.Name, suggestKey(node.Name, functions))
	}
	c.checkArguments(node, len(node.Args), f.min, f.max)
	return f.build(c, node)
}

func ofDocument(get func(*machine, Value) Value) func(*compiler, *syntax.Call) operand {
	return func(c *compiler, node *syntax.Call) operand {
		m := c.m
		return c.mapped(node, c.expr(node.Args[0]), func(v Value) Value { return get(m, v) })
	}
}

func attachments(m *machine, v Value) Value { return metadata(m, v).FieldNamed("@attachments") }

// include gives null, as in RavenDB.
func (c *compiler) include(node *syntax.Call) operand {
	options, ids := &c.m.program.options, c.expr(node.Args[0])
	if options.Purpose != Transforming && options.Purpose != Checking {
		c.fail(node, "only a transformer calls Include like this; in a query, write .Include(x => x.Company)")
	}
	return operand{eval: func() Value {
		if v := ids.eval(); options.Include != nil {
			options.Include(v)
		}
		return Value{}
	}}
}

func (c *compiler) exact(node *syntax.Call) operand {
	defer func(casing value.Casing) { c.casing = casing }(c.casing)
	c.casing = value.ExactCase
	result := c.expr(node.Args[0])
	result.exact = true
	return result
}

func (c *compiler) namedCollection(node *syntax.Call) operand {
	return c.collection(node, c.requiredText(node.Args[0], "the name of a collection"))
}

func (c *compiler) requiredText(node syntax.Expr, what string) string {
	text, ok := c.knownText(node)
	if !ok {
		c.fail(node, "expected %s, as a string or a parameter", what)
	}
	return text
}

func (c *compiler) misplacedIndex(node *syntax.Call) operand {
	c.requiredText(node.Args[0], "the name of an index")
	c.fail(node, "a query can read one index, and not from inside a lambda")
	return operand{}
}

func (c *compiler) values(node *syntax.Call) operand {
	input := c.expr(node.Args[0])
	list := listMaker{m: c.m}
	add := list.add
	result := c.mapped(node, input, func(v Value) Value {
		v.Leaves(add)
		return list.take()
	})
	if input.shape != nil && input.shape.path != nil {
		result.shape = &shape{element: &shape{path: c.m.program.child(input.shape.path, anyLeaf, 0)}}
	}
	return result
}

// listMaker gathers an array, and can be used again.
type listMaker struct {
	m     *machine
	items []Value
}

func (l *listMaker) add(v Value) bool {
	l.m.arena.Afford(len(l.items) * value.Size)
	l.items = append(l.items, v)
	return true
}

func (l *listMaker) take() Value {
	items := l.items
	l.items = l.items[:0]
	return l.m.arena.List(items)
}

func (c *compiler) exists(node *syntax.Call) operand {
	return c.mapped(node, c.expr(node.Args[0]), func(v Value) Value {
		// A path through an array gives a list with a gap for each element that lacks the rest.
		if _, throughArray := node.Args[0].(*syntax.Call); throughArray {
			return value.FromBool(!v.Leaves(func(Value) bool { return false }))
		}
		return value.FromBool(!v.IsMissing())
	})
}

func (c *compiler) loadDocument(node *syntax.Call) operand {
	m, at, ids, collection := c.m, node.Pos(), c.expr(node.Args[0]), constantOf(Value{})
	if len(node.Args) > 1 {
		collection = c.expr(node.Args[1])
		if name, known := c.knownText(node.Args[1]); known {
			m.program.checkCollection(node.Args[1], name)
		}
	}
	if m.program.options.Purpose == Indexing {
		// An index learns of a reference by the load, so every document must make its own.
		c.outermost = -1
	}
	list := listMaker{m: m}
	return operand{eval: func() Value {
		id, within := ids.eval(), collection.eval()
		if m.at = at; id.Kind() != value.Array {
			return m.load(id, within)
		}
		list.items = list.items[:0]
		id.Leaves(func(one Value) bool { return list.add(m.load(one, within)) })
		return list.take()
	}}
}

// load gives null for a missing document, and for one outside the collection, if that is named.
func (m *machine) load(id, collection Value) Value {
	if id.Kind() != value.String {
		return Value{}
	}
	m.poll()
	d, found, err := m.program.store.Load(id.Text())
	if must(err); !found || !collection.IsNull() && !m.isIn(&d, collection.Text()) {
		return Value{}
	}
	return value.FromDocument(m.arena.Document(&d))
}

func (c *compiler) namedParameter(node *syntax.Call) operand {
	name := c.requiredText(node.Args[0], "the name of a parameter")
	if _, given := c.m.program.options.Parameters[name]; !given && len(node.Args) > 1 {
		return c.expr(node.Args[1])
	}
	return c.parameter(&syntax.Parameter{At: node.At, Name: name})
}

func (c *compiler) tryConvert(node *syntax.Call) operand {
	if len(node.Types) != 1 {
		c.fail(node, "expected a type, as in TryConvert<int>(…)")
	}
	target := builtin.TypeNamed(node.Types[0])
	numeric := target.Has(value.FromInt(1))
	return c.mapped(node, c.expr(node.Args[0]), func(v Value) Value {
		if numeric && v.Kind() == value.String {
			if number, ok := value.ParseNumber(strings.TrimSpace(v.Text())); ok {
				v = number
			}
		}
		if target.Has(v) || numeric && v.Kind() == value.Number {
			return target.Cast(v)
		}
		return Value{}
	})
}
