package eval

import (
	"corvid/internal/nearest"
	"corvid/query/internal/builtin"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

func (c *compiler) member(node *syntax.Member) operand {
	if c.subject == nil && c.freeName(node.Target) == allDocuments {
		return c.collection(node, node.Name)
	}
	if class, ok := c.class(node.Target, node.Name); ok {
		get, ok := class.Constants[node.Name]
		if !ok {
			c.fail(node, "%s has no property %q%s", c.freeName(node.Target), node.Name, suggestKey(node.Name, class.Constants))
		}
		return constantOf(get(c.context()))
	}
	target := c.opaque(node.Target)
	switch group := target.shape.groupStage(); {
	case group != nil && node.Name == "Key":
		key := c.mapped(node, target, builtin.Properties["Key"])
		key.shape = group.key.shape
		return key
	case target.collection != "" && node.Name != "Length" && node.Name != "Count":
		c.fail(node, "%q is a collection, which has methods but no fields; try Select(x => x.%s)", target.collection, node.Name)
	}
	target.shape.expose()
	return c.field(node, target, node.Name)
}

// accessor reads a member of any value.
type accessor struct {
	m        *machine
	field    *value.FieldName
	property func(Value) Value
	// ofObject stands in for a field that an object lacks.
	ofObject func(*machine, Value) Value
}

func newAccessor(m *machine, name string) *accessor {
	return &accessor{m, value.NewFieldName(name), builtin.Properties[name], objectProperties[name]}
}

func (a *accessor) get(v Value) Value {
	if v.Kind() != value.Object {
		if a.property == nil {
			return Value{}
		}
		return a.property(v)
	}
	found := v.Field(a.field)
	if a.ofObject != nil && found.IsMissing() {
		return a.ofObject(a.m, v)
	}
	return found
}

const metadataField = "@metadata"

var objectProperties = map[string]func(*machine, Value) Value{
	"Id":            documentID,
	"__document_id": documentID,
	metadataField:   metadata,
}

func documentID(_ *machine, v Value) Value {
	if d := v.Document(); d != nil {
		return value.FromText(value.View(d.ID))
	}
	return Value{}
}

func metadata(m *machine, v Value) Value {
	d := v.Document()
	if d == nil {
		return Value{}
	}
	described, err := m.program.store.Describe(d)
	must(err)
	described.Body = nil
	text := described.JSON()
	if m.program.options.Purpose != Querying {
		text = withLegacyMetadata(text, described)
	}
	m.arena.Charge(len(text))
	return value.FromJSON(text).FieldNamed(metadataField)
}

func (c *compiler) field(node syntax.Expr, target operand, name string) operand {
	m, at, eval, access := c.m, node.Pos(), target.eval, newAccessor(c.m, name)
	fieldShape := c.fieldShape(node, target.shape, name)
	// A field that is met while the query runs need not be looked for afterwards.
	var unseen *path
	if fieldShape != nil && target.shape.path != nil {
		unseen = fieldShape.path
	}
	var watch *missWatch
	if target.shape == nil && m.program.options.Purpose != Indexing {
		watch = m.program.watch(fieldUse{at, name})
	}
	result := c.derived(func() Value {
		v := eval()
		m.at = at
		found := access.get(v)
		if watch != nil && !watch.note(v, found) {
			watch = nil
		}
		if unseen != nil && !found.IsMissing() {
			unseen.markSeen()
			unseen = nil
		}
		return found
	}, target)
	result.shape = fieldShape
	return result
}

func (c *compiler) fieldShape(node syntax.Expr, of *shape, name string) *shape {
	switch {
	case of == nil, name == "HasValue", of.isDocument() && name == metadataField:
		return nil
	case of.path != nil:
		return &shape{path: c.m.program.child(of.path, name, node.Pos())}
	case of.fields == nil && builtin.Properties[name] == nil:
		c.m.program.doubt(node.Pos(), "a sequence has no field %q%s", name, nearest.Hint(name, []string{"Key", "Count", "Length"}))
	case of.fields != nil:
		known, ok := of.fields[name]
		if !ok && objectProperties[name] == nil {
			c.m.program.doubt(node.Pos(), "the rows have no field %q%s", name, suggestKey(name, of.fields))
		}
		return known
	}
	return nil
}

func (c *compiler) index(node *syntax.Index) operand {
	if purpose := c.m.program.options.Purpose; c.freeName(node.Target) == "Query" && (purpose == Transforming || purpose == Checking) {
		return c.namedParameter(&syntax.Call{At: node.At, Args: []syntax.Expr{node.Key}})
	}
	target := c.expr(node.Target)
	literal, isLiteral := node.Key.(*syntax.Literal)
	if isLiteral && literal.Kind == syntax.String {
		if c.freeName(node.Target) == allDocuments && c.subject == nil {
			return c.collection(node, literal.Text)
		}
		return c.field(literal, target, literal.Text)
	}
	m, at, key := c.m, node.Pos(), c.expr(node.Key)
	result := c.derived(func() Value {
		v, k := target.eval(), key.eval()
		m.at = at
		switch {
		case k.IsNull():
			return Value{}
		case v.Kind() == value.Object || k.Kind() == value.String:
			return v.FieldNamed(k.Text())
		}
		return v.At(k.Int())
	}, target, key)
	if isLiteral {
		result.shape = c.elementOf(target.shape)
	}
	return result
}
