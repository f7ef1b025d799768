package query

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
)

// readNamedIndex rewrites a chain so that its leading conditions and order run on the index's
// entries, and the rest on the documents that those come from.
func (x *execution) readNamedIndex(chain *syntax.Call, name string) error {
	reader, state, err := x.openIndex(name)
	if err != nil {
		return err
	}
	index := state.Program
	x.result.Index, x.result.Stale = state.Name, state.Stale

	source, calls := eval.Unwind(chain)
	s := selectionOf(calls, index.entriesAnswer)
	if x.req.Entries {
		s.rest = slices.DeleteFunc(s.rest, projects)
	}
	x.givesEntries = x.req.Entries || index.Reduces() && !slices.ContainsFunc(s.rest, projects)
	index.mindCase(s.filters)
	input := eval.Input{
		Source: &syntax.Name{At: syntax.At(source.Pos()), Name: state.Name}, Collection: api.AllDocuments,
		Index: index.input(s.rest),
	}
	input.Index.Once = input.Index.Once && !x.perEntry && !x.req.Entries && !x.req.Duplicates
	if slices.ContainsFunc(s.rest, projects) {
		input.Index.ReadFields(x.req.Projection)
	}
	if len(index.collections) == 1 {
		input.Collection = index.collections[0]
	}
	// The conditions that are tried while narrowing need to know the analyzers.
	x.program.SetInput(input)

	answered := false
	if x.only != nil {
		input.Parts, err = x.entriesOfOnly(index)
	} else {
		answered, err = x.readEntries(reader, s, &input)
	}
	if err != nil {
		return err
	}
	x.program.SetInput(input)
	rewritten := s.rest
	if x.readsEntries = !answered; !answered {
		leading := slices.Concat(s.filters, index.sortingExactly(s.order))
		if input.Index.Scores == nil {
			leading = x.ranking(leading)
		}
		if !x.req.Entries {
			s.rest = index.resolving(x.requiring(s.rest), input.Index.Once, state.Stale)
		}
		rewritten = slices.Concat(leading, s.rest)
	}
	// ToList makes it a call even if there is nothing else.
	*chain = *syntax.Chained(input.Source, slices.Insert(rewritten, 0, &syntax.Call{At: chain.At, Name: "ToList"})...).(*syntax.Call)
	return nil
}

// openIndex gives no reader where only one document is to be mapped.
func (x *execution) openIndex(name string) (IndexReader, ReaderState, error) {
	info, found := indexNamed(x.indexed, name)
	switch {
	case x.only != nil && found:
		return nil, ReaderState{IndexInfo: info}, nil
	case x.only != nil, x.indexed == nil:
		return nil, ReaderState{}, api.Errorf(api.ErrNotFound, "index %q not found", name)
	}
	reader, err := x.indexed.OpenIndex(name)
	if err != nil {
		return nil, ReaderState{}, err
	}
	return reader, reader.State(), nil
}

// entriesAnswer reports whether a lambda reads nothing but what entries have.
func (p *IndexProgram) entriesAnswer(variable string, body syntax.Expr) bool {
	fields, whole := plan.FieldsUsed(body, variable)
	return p.Reduces() || !whole && !slices.ContainsFunc(fields, func(field string) bool { return !p.has(field) || field == "@metadata" })
}

func (p *IndexProgram) readsExactField(node syntax.Expr, variable string) bool {
	fields, _ := plan.FieldsUsed(node, variable)
	return slices.ContainsFunc(fields, func(field string) bool { return p.options(field).Indexing == api.IndexingExact })
}

// mindCase wraps the tests of exact fields in Exact.
func (p *IndexProgram) mindCase(filters []*syntax.Call) {
	for _, filter := range filters {
		f := filter.Args[0].(*syntax.Lambda)
		var wrap func(node syntax.Expr) syntax.Expr
		wrap = func(node syntax.Expr) syntax.Expr {
			switch n := node.(type) {
			case *syntax.Binary:
				if n.Op == "&&" || n.Op == "||" {
					return &syntax.Binary{At: n.At, Op: n.Op, Left: wrap(n.Left), Right: wrap(n.Right)}
				}
			case *syntax.Unary:
				return &syntax.Unary{At: n.At, Op: n.Op, Operand: wrap(n.Operand)}
			}
			if p.readsExactField(node, f.Params[0][0]) {
				return &syntax.Call{At: syntax.At(node.Pos()), Name: "Exact", Args: []syntax.Expr{node}}
			}
			return node
		}
		f.Body = wrap(f.Body)
	}
}

// sortingExactly orders exact fields as their keys are ordered.
func (p *IndexProgram) sortingExactly(order []*syntax.Call) []*syntax.Call {
	for _, call := range order {
		if variable, body, _ := syntax.OneParameter(call.Args[0]); p.readsExactField(body, variable) {
			ordinal := &syntax.Member{At: call.At, Target: &syntax.Name{At: call.At, Name: "StringComparer"}, Name: "Ordinal"}
			call.Args = []syntax.Expr{call.Args[0], ordinal}
		}
	}
	return order
}

// resolving loads documents as late as it can: after Skip and Take, and for a count not at all.
func (p *IndexProgram) resolving(rest []*syntax.Call, once, stale bool) []*syntax.Call {
	at := 0
	for !once && at < len(rest) && (rest[at].Name == "Skip" || rest[at].Name == "Take") {
		at++
	}
	onlyCounts := at < len(rest) && slices.Contains([]string{"Count", "LongCount", "Any"}, rest[at].Name)
	if p.Reduces() || onlyCounts && !once && !stale {
		return rest
	}
	return slices.Insert(slices.Clone(rest), at, &syntax.Call{Name: eval.ResolveMethod})
}

var projecting = []string{"Select", "SelectMany", "GroupBy", "Sum", "Average", "Min", "Max"}

func projects(call *syntax.Call) bool { return slices.Contains(projecting, call.Name) }

// input describes the entries to a query that goes on with rest.
func (p *IndexProgram) input(rest []*syntax.Call) *eval.IndexInput {
	input := &eval.IndexInput{Results: p.Reduces(), Once: p.fansOut && !p.Reduces(), Analyzer: p.analyzer}
	if !p.dynamic {
		input.Fields = p.fields
	}
	supply := func(field string) {
		if list := &input.Supply; p.has(field) && field != "@metadata" {
			if p.options(field).Stored {
				list = &input.Override
			}
			if !slices.Contains(*list, field) {
				*list = append(*list, field)
			}
		}
	}
	for _, call := range rest {
		// Each entry gives a row of its own to a projection.
		input.Once = input.Once && !projects(call)
		syntax.Walk(&syntax.Array{Items: call.Args}, func(node syntax.Expr) bool {
			if target, field, ok := syntax.FieldAccess(node); ok {
				if _, ofVariable := target.(*syntax.Name); ofVariable && (!p.dynamic || field != "Id") {
					supply(field)
				}
			} else if script, ok := node.(*syntax.Script); ok {
				for _, field := range p.fields {
					if strings.Contains(script.Source, field) {
						supply(field)
					}
				}
			}
			return true
		})
	}
	return input
}
