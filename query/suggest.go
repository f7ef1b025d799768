package query

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
)

// SuggestIndex drafts an index for a query over a collection: a map-reduce if it groups, and otherwise
// a map of the fields that it filters, searches and orders by.
func SuggestIndex(ctx context.Context, source Source, req api.QueryRequest) (api.IndexDefinition, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	x, err := newExecution(ctx, source, req)
	if err != nil {
		return api.IndexDefinition{}, err
	}
	from, calls := eval.Unwind(x.tree)
	collection, ok := collectionOf(from, textOf(req.Parameters))
	if !ok {
		return api.IndexDefinition{}, api.Errorf(api.ErrInvalid, "an index can be drafted only for a query that starts with a collection")
	}
	s := selectionOf(calls, func(string, syntax.Expr) bool { return true })
	d := draft{collection: x.wishOf(collection, selection{}).Collection}
	for _, call := range slices.Concat(s.filters, s.order) {
		d.collect(call.Args[0])
	}
	if len(s.rest) > 0 && s.rest[0].Name == "GroupBy" && len(s.rest[0].Args) > 0 {
		d.collect(s.rest[0].Args[0])
		d.collectSums(s.rest[1:])
	}
	if len(d.paths) == 0 {
		return api.IndexDefinition{}, api.Errorf(api.ErrInvalid, "the query filters, orders and groups by no field, so an index would not help it")
	}
	return d.definition(), nil
}

type draft struct {
	collection      string
	paths, searched []string
	// sums is not nil for a query that groups.
	sums []string
}

// collect notes the longest paths that a lambda reads.
func (d *draft) collect(lambda syntax.Expr) {
	if variable, body, ok := syntax.OneParameter(lambda); ok {
		d.collectIn(body, variable, "")
	}
}

func (d *draft) collectIn(body syntax.Expr, variable, within string) {
	syntax.Walk(body, func(node syntax.Expr) bool {
		if call, ok := node.(*syntax.Call); ok && len(call.Args) > 0 {
			if path, ok := plan.PathOf(call.Args[0], variable); ok && call.Target == nil && call.Name == "Search" {
				d.searched = append(d.searched, within+path)
			}
			array, isPath := plan.PathOf(call.Target, variable)
			if element, test, ok := syntax.OneParameter(call.Args[0]); ok && isPath && array != "" && call.Name == "Any" {
				before := len(d.paths)
				if d.collectIn(test, element, within+array+"[]."); len(d.paths) > before {
					return false
				}
			}
		}
		path, ok := plan.PathOf(node, variable)
		if ok && path != "" && !slices.Contains(d.paths, within+path) {
			d.paths = append(d.paths, within+path)
		}
		return !ok
	})
}

func (d *draft) collectSums(calls []*syntax.Call) {
	d.sums = []string{}
	syntax.Walk(syntax.Chained(nil, calls...), func(node syntax.Expr) bool {
		if call, ok := node.(*syntax.Call); ok && (call.Name == "Sum" || call.Name == "Average") && len(call.Args) == 1 {
			var summed draft
			summed.collect(call.Args[0])
			for _, path := range summed.paths {
				if !slices.Contains(d.paths, path) && !slices.Contains(d.sums, path) {
					d.sums = append(d.sums, path)
				}
			}
		}
		return true
	})
}

// fieldFor joins a path's names as RavenDB's clients do: ShipTo_City.
func fieldFor(path string) string {
	name := strings.Join(strings.FieldsFunc(path, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "_")
	if !syntax.IsIdentifier(name) {
		return "Field_" + name
	}
	return name
}

// fieldNames gives each path a field of its own, and then the count of a group.
func (d *draft) fieldNames() (named map[string]string, count string) {
	named, taken := map[string]string{}, map[string]bool{}
	unused := func(wanted string) string {
		name := wanted
		for n := 2; taken[name]; n++ {
			name = wanted + strconv.Itoa(n)
		}
		taken[name] = true
		return name
	}
	for _, path := range slices.Concat(d.paths, d.sums) {
		named[path] = unused(fieldFor(path))
	}
	return named, unused("Count")
}

func (d *draft) definition() api.IndexDefinition {
	named, count := d.fieldNames()
	var names, fields []string
	for _, path := range d.paths {
		names = append(names, strings.ReplaceAll(named[path], "_", ""))
		fields = append(fields, copiedField(named[path], path))
	}
	definition := api.IndexDefinition{Name: strings.TrimPrefix(d.collection, "@") + "/By" + strings.Join(names, "And")}
	for _, path := range d.searched {
		if definition.Fields == nil {
			definition.Fields = map[string]api.FieldOptions{}
		}
		definition.Fields[named[path]] = api.FieldOptions{Indexing: api.IndexingSearch}
	}
	if d.sums != nil {
		fields = append(fields, count+" = 1")
		var keys, results []string
		for _, path := range d.paths {
			keys, results = append(keys, "r."+named[path]), append(results, "g.Key."+named[path])
		}
		results = append(results, count+" = g.Sum(r => r."+count+")")
		for _, path := range d.sums {
			name, reading := named[path], plan.Reading(mapVariable, path)
			if strings.Contains(path, "[]") {
				reading = "Values(" + reading + ").Sum()"
			}
			fields, results = append(fields, name+" = "+reading), append(results, name+" = g.Sum(r => r."+name+")")
		}
		definition.Reduce = "from r in results\ngroup r by new { " + strings.Join(keys, ", ") + " } into g\n" + selectFields(results)
	}
	definition.Maps = []string{mapOf(d.collection, fields)}
	return definition
}
