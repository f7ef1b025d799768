package query

import (
	"context"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
)

// linqMap is a map and the collections that it reads.
type linqMap struct {
	pipeline
	collections []string
}

func parseMap(text string) (linqMap, error) {
	p, err := parsePipeline(text)
	if err != nil {
		return linqMap{}, err
	}
	m := linqMap{pipeline: p}
	if call, ok := p.source.(*syntax.Call); ok && call.Name == "WhereEntityIs" && syntax.NameIs(call.Target, "docs") {
		syntax.Walk(call, func(n syntax.Expr) bool {
			if name, ok := n.(*syntax.Literal); ok {
				m.collections = append(m.collections, name.Text)
			}
			return true
		})
	} else if name, ok := collectionOf(p.source, literalText); ok {
		m.collections = []string{name}
	}
	if len(m.collections) == 0 {
		return m, p.fault(p.source, "expected a collection, as in: from order in docs.Orders")
	}
	if body, _ := p.result(); body == nil {
		return m, p.fault(p.source, "a map must end by choosing fields, as in: select new { order.Company }")
	}
	return m, p.checkPure()
}

func literalText(node syntax.Expr) (string, bool) {
	if literal, ok := node.(*syntax.Literal); ok && literal.Kind == syntax.String {
		return literal.Text, true
	}
	return "", false
}

// collectionOf reads Orders, docs.Orders, docs["Orders"], Collection("Orders") and docs.
func collectionOf(source syntax.Expr, text func(syntax.Expr) (string, bool)) (string, bool) {
	if target, name, ok := syntax.FieldAccess(source); ok {
		return name, syntax.NameIs(target, "docs")
	}
	if call, ok := syntax.FreeCall(source, "Collection"); ok && len(call.Args) == 1 {
		return text(call.Args[0])
	}
	if name, ok := source.(*syntax.Name); ok && name.Name != "docs" {
		return name.Name, true
	}
	return api.AllDocuments, syntax.NameIs(source, "docs")
}

// linqReduce is a reduce, and the methods that give the key by which it groups.
type linqReduce struct {
	pipeline
	keying []*syntax.Call
}

func parseReduce(text string) (*linqReduce, error) {
	p, err := parseOverResults(text)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(p.calls, func(call *syntax.Call) bool { return call.Name == "GroupBy" && len(call.Args) > 0 })
	switch {
	case at < 0:
		return nil, p.fault(p.source, "a reduce must group, as in: from r in results group r by r.Company into g select new { … }")
	case slices.ContainsFunc(p.calls[:at], func(call *syntax.Call) bool { return call.Name != "Where" && call.Name != "Select" }):
		return nil, p.fault(p.calls[0], "before it groups, a reduce can only filter and compute; do the rest in the map")
	case p.uses("LoadDocument"):
		return nil, p.fault(p.source, "LoadDocument is for maps, not for a reduce")
	}
	key := &syntax.Call{At: p.calls[at].At, Name: "Select", Args: p.calls[at].Args[:1]}
	return &linqReduce{p, append(slices.Clone(p.calls[:at]), key)}, p.checkPure()
}

func (p *IndexProgram) compileLINQ() error {
	var maps []linqMap
	var reduce *linqReduce
	p.boosts = map[string]float64{}
	for i, text := range p.definition.Maps {
		m, err := parseMap(text)
		if err != nil {
			return &api.DefinitionError{Part: api.PartMap, Map: i, Err: err}
		}
		maps = append(maps, m)
		p.outlineMap(m)
	}
	if p.Reduces() {
		var err error
		if reduce, err = parseReduce(p.definition.Reduce); err == nil {
			err = p.outlineReduce(reduce)
		}
		if err != nil {
			return &api.DefinitionError{Part: api.PartReduce, Err: err}
		}
	} else if len(maps) == 1 {
		p.copies = maps[0].copies()
	}
	p.start = func(ctx context.Context, documents *store) (mapReducer, error) {
		return newLINQWorker(ctx, documents, maps, reduce)
	}

	// Compiling the closures once finds unknown names and methods.
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	_, err := p.start(ctx, &store{source: noDocuments{}})
	return err
}

func (p *IndexProgram) outlineMap(m linqMap) {
	for _, name := range m.collections {
		if slices.ContainsFunc(p.collections, func(other string) bool { return overlap(name, other) }) {
			p.fansOut = true
		}
		if !slices.ContainsFunc(p.collections, func(other string) bool { return strings.EqualFold(name, other) }) {
			p.collections = append(p.collections, name)
		}
	}
	fields, known := m.fields(p.boosts)
	for _, field := range fields {
		if !slices.Contains(p.fields, field) {
			p.fields = append(p.fields, field)
		}
	}
	p.dynamic, p.loads = p.dynamic || !known, p.loads || m.uses("LoadDocument") || m.uses("Load")
	p.fansOut = p.fansOut || slices.ContainsFunc(m.calls, func(call *syntax.Call) bool { return call.Name != "Where" && call.Name != "Select" })
}

func overlap(a, b string) bool {
	return a == api.AllDocuments || b == api.AllDocuments || strings.EqualFold(a, b)
}

// outlineReduce holds a reduce to the fields of the maps, because it also runs over its own results.
func (p *IndexProgram) outlineReduce(reduce *linqReduce) error {
	fields, known := reduce.fields(p.boosts)
	if body, _ := reduce.result(); known && !p.dynamic && !slices.Equal(slices.Sorted(slices.Values(fields)), slices.Sorted(slices.Values(p.fields))) {
		return reduce.fault(body, "the reduce must give the fields that the maps give (%s), because it also reads its own results; it gives %s",
			strings.Join(p.fields, ", "), strings.Join(fields, ", "))
	}
	if known {
		p.fields = fields
	}
	p.dynamic, p.fansOut = !known, false
	return nil
}

func (m linqMap) copies() map[string]string {
	body, lambda := m.result()
	object, isObject := body.(*syntax.Object)
	variable, _, plain := syntax.OneParameter(lambda)
	if !isObject || !plain || len(m.calls) != 1 || m.calls[0].Name != "Select" || len(m.collections) != 1 {
		return nil
	}
	copies := map[string]string{}
	for _, field := range object.Fields {
		if path, ok := plan.PathOf(field.Value, variable); ok && path != "" {
			copies[path] = field.Name
		}
	}
	return copies
}

// noDocuments is the source of a definition that is only being checked.
type noDocuments struct{}

func (noDocuments) Collections() []api.Collection      { return nil }
func (noDocuments) Scan(string) ([]Part, error)        { return nil, nil }
func (noDocuments) Load(string) (Doc, bool, error)     { return Doc{}, false, nil }
func (noDocuments) Document(Doc) (api.Document, error) { return api.Document{}, nil }
