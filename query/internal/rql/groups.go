package rql

import (
	"fmt"
	"slices"

	"corvid/internal/nearest"
	"corvid/query/internal/syntax"
)

const groupVariable = "g"

// grouping describes the groups that the later clauses see.
type grouping struct {
	keys []key
	// arrays are the paths, each ending in [], whose elements are grouped one by one. Keys and
	// sums that go through the same array read the same element.
	arrays []path
	// members names an element of a group: the document, then an element of each of the arrays.
	members []string
}

type key struct {
	name string
	// path is nil for a function, such as id().
	path path
}

func groupKey(at syntax.At) syntax.Expr {
	return &syntax.Member{At: at, Target: at.Variable(groupVariable), Name: "Key"}
}

func (l *lowering) group() {
	at := l.clauses["group"]
	if l.onIndex {
		at.Reject(`"group by" works on a collection; an index groups with its reduce`)
	}
	g := &grouping{members: l.variables}
	object := &syntax.Object{At: at}
	for _, written := range l.keys {
		k, value := l.key(g, written)
		if slices.ContainsFunc(g.keys, func(other key) bool { return other.name == k.name }) {
			written.Reject("the key %q is given twice", k.name)
		}
		g.keys, object.Fields = append(g.keys, k), append(object.Fields, syntax.Field{Name: k.name, Value: value})
	}
	var body syntax.Expr = object
	if len(g.keys) == 1 {
		body = object.Fields[0].Value
	}
	l.call(at, "GroupBy", at.Arrow(body, g.members...))
	l.groups, l.variables = g, []string{groupVariable}
}

func (l *lowering) key(g *grouping, written aliased) (k key, value syntax.Expr) {
	t, whole := written.term, written.isCall("array")
	if whole {
		t.checkArguments(1, 1)
		t = t.args[0]
	}
	if value = l.field(t); t.kind == pathTerm {
		if _, k.path = l.rooted(t); !whole {
			l.fanOut(g, k.path)
			value = g.read(t.At, k.path)
		}
	}
	if k.name = written.alias; k.name == "" {
		k.name = l.columnName(t)
	}
	return k, value
}

// fanOut makes one element of each item of the arrays on a path.
func (l *lowering) fanOut(g *grouping, steps path) {
	for i, step := range steps {
		array := steps[:i+1]
		if !step.Each || slices.ContainsFunc(g.arrays, array.equals) {
			continue
		}
		step.CheckDepth(len(g.members))
		items, item := step.Arrow(g.read(step.At, array), g.members...), fmt.Sprintf("e%d", len(g.members))
		params := []syntax.Pattern{g.members, {item}}
		g.arrays, g.members = append(g.arrays, array), append(slices.Clone(g.members), item)
		tuple := &syntax.Tuple{At: step.At}
		for _, name := range g.members {
			tuple.Items = append(tuple.Items, step.Variable(name))
		}
		l.call(step.At, "SelectMany", items, &syntax.Lambda{At: step.At, Params: params, Body: tuple})
	}
}

// read follows a path from the innermost member that it goes through.
func (g *grouping) read(at syntax.At, steps path) syntax.Expr {
	for i, array := range slices.Backward(g.arrays) {
		if steps.startsWith(array) {
			return syntax.FollowPath(at.Variable(g.members[i+1]), steps[len(array):])
		}
	}
	return syntax.FollowPath(at.Variable(g.members[0]), steps)
}

// groupField lowers a key, an aggregate, or the name of either.
func (l *lowering) groupField(t *term) syntax.Expr {
	if value := l.keyOrAggregate(t); value != nil {
		return value
	}
	word, _ := t.word()
	var names []string
	for _, c := range slices.Concat(l.columns, l.groupColumns()) {
		name := c.alias
		if name == "" && (c.isCall("count") || c.isCall("key") || c.isCall("sum") && len(c.args) == 1) {
			name = l.columnName(c.term)
		}
		if name == "" {
			continue
		}
		if names = append(names, name); name == word || name == t.path.String() {
			if value := l.keyOrAggregate(c.term); value != nil {
				return value
			}
		}
	}
	t.Reject(`%q is neither a key of "group by" nor an aggregate such as count() or sum(…)%s`,
		t.path.String(), nearest.Hint(t.path.String(), names))
	return nil
}

// keyOrAggregate returns nil for a path that is no key.
func (l *lowering) keyOrAggregate(t *term) syntax.Expr {
	g, group := l.groups, t.Variable(groupVariable)
	switch {
	case t.isCall("count"):
		t.checkArguments(0, 0)
		return t.Method(group, "Count")
	case t.isCall("key"):
		t.checkArguments(0, 0)
		return groupKey(t.At)
	case t.isCall("sum"):
		if t.checkArguments(1, 1); t.args[0].kind != pathTerm {
			t.args[0].Reject("expected the field to add up")
		}
		_, steps := l.rooted(t.args[0])
		return t.Method(group, "Sum", t.Arrow(t.Method(t.Variable("Rql"), "Sum", g.read(t.At, steps)), g.members...))
	case t.isCall("array"):
		t.checkArguments(1, 1)
		return l.groupField(t.args[0])
	case t.kind == callTerm:
		i := slices.IndexFunc(l.keys, func(k aliased) bool { return k.isCall(t.text) })
		if i < 0 {
			l.rejectCall(t, "a key, count() or sum(…)")
		}
		return g.keyAt(t.At, i)
	case t.kind != pathTerm:
		t.Reject("expected a key, count() or sum(…)")
	}
	_, steps := l.rooted(t)
	for i, k := range g.keys {
		if k.path != nil && steps.startsWith(k.path) {
			return syntax.FollowPath(g.keyAt(t.At, i), steps[len(k.path):])
		}
	}
	return nil
}

func (g *grouping) keyAt(at syntax.At, i int) syntax.Expr {
	if len(g.keys) == 1 {
		return groupKey(at)
	}
	return &syntax.Member{At: at, Target: groupKey(at), Name: g.keys[i].name}
}

// groupColumns is the projection of a query that gives none: the keys and the count.
func (l *lowering) groupColumns() (columns []aliased) {
	for i, k := range l.keys {
		columns = append(columns, aliased{k.term, l.groups.keys[i].name})
	}
	return append(columns, aliased{term: &term{At: l.clauses["group"], kind: callTerm, text: "count"}})
}
