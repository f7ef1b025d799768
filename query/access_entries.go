package query

import (
	"slices"

	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// readEntries fills in the input of a query on a named index. answered says that it holds the matching
// documents themselves, in order, so that only the paging is left to do.
func (x *execution) readEntries(reader IndexReader, s selection, input *eval.Input) (answered bool, err error) {
	state := reader.State()
	index := state.Program
	a := access{reader: reader, selection: s, field: index.field, at: reader.At, size: state.Entries, oneToOne: !index.fansOut}
	direct := x.documentsWillDo(state, s)
	if direct {
		a.at = func(etags []Ref) Part { return x.indexed.At(input.Collection, etags) }
	}
	found, err := x.narrow(a)
	if err != nil {
		return false, err
	} else if found.how == "" {
		x.plan.Reason = "Index " + state.Name + " was read from its first entry: its keys would not have narrowed this query."
		parts, err := reader.Scan()
		input.Parts = evalParts(parts)
		return false, err
	}
	x.plan.Reason = "Index " + state.Name + " " + found.how + "."
	if direct && found.inOrder {
		input.Parts, input.Few = onePart(found.docs...), true
		return true, nil
	}
	input.Parts, input.Few, input.Index.Scores = evalParts(found.parts(reader.At)), found.few() && !index.fansOut, found.scores
	if !input.Few || index.Reduces() || x.req.Entries || len(index.collections) != 1 {
		return false, nil
	}
	// A ref is the etag of its document, by which that is found in one step where its id takes two.
	etags := slices.Sorted(slices.Values(found.refs))
	for _, entry := range found.docs {
		etags = append(etags, entry.Etag)
	}
	input.Index.Known = make([]value.Document, 0, len(etags))
	return false, x.indexed.At(input.Collection, etags)(func(d Doc) bool {
		input.Index.Known = append(input.Index.Known, value.Document(d))
		return true
	})
}

// documentsWillDo says that the entries need not be read: the query pages whole documents, and
// asks only about fields that a current index has copied from them under the same names.
func (x *execution) documentsWillDo(state ReaderState, s selection) bool {
	index := state.Program
	pages := func(call *syntax.Call) bool {
		return call.Name == "Skip" || call.Name == "Take" || call.Name == "ToList"
	}
	if state.Stale || state.Etag > x.indexed.LastEtag() || len(index.collections) != 1 || index.definition.MissingAsNull ||
		x.req.Entries || s.firstBoosted() >= 0 || len(s.filters)+len(s.order) == 0 {
		return false
	}
	for _, call := range s.rest {
		if !pages(call) {
			return false
		}
	}
	for _, call := range slices.Concat(s.filters, s.order) {
		variable, body, _ := syntax.OneParameter(call.Args[0])
		fields, _ := plan.FieldsUsed(body, variable)
		if len(fields) == 0 || slices.ContainsFunc(fields, func(field string) bool { return index.copyOf(field).Name != field }) {
			return false
		}
	}
	return true
}
