package query

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/plan"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// chooseInput decides what the query reads, and says why.
func (x *execution) chooseInput() error {
	if chain, name := findIndexChain(x.tree, x.req.Parameters); chain != nil && !strings.EqualFold(name, byEntityName) {
		return x.readNamedIndex(chain, name)
	} else if x.req.Entries || x.req.Projection == api.FromIndex || x.req.Projection == api.FromIndexOrFail {
		return api.Errorf(api.ErrInvalid, "only a query that names an index can read its entries")
	} else if chain != nil {
		x.readByEntityName(chain)
	}
	if err := x.readCollection(); err != nil {
		return err
	}
	if source, calls := eval.Unwind(x.tree); len(calls) > 0 {
		x.tree = syntax.Chained(source, x.requiring(x.ranking(calls))...)
	}
	return nil
}

// access is one index as a way to a selection's matches.
type access struct {
	reader    IndexReader
	selection selection
	// field finds a path in the index.
	field func(path string) plan.Field
	// at reads what the refs stand for.
	at func([]Ref) Part
	// size is how much a scan would read.
	size int
	// oneToOne says that a ref stands for one row, so that matches can be counted by their keys.
	oneToOne bool
}

// narrowed is what an index found.
type narrowed struct {
	// Either refs, or what they stand for if that has been read and has met the conditions.
	refs []Ref
	docs []Doc
	// inOrder says that docs are in the selection's order, or without one in the order of writing.
	inOrder bool
	scores  map[Ref]float64
	// how completes "The index …". It is empty if the index was no help.
	how string
}

func (n narrowed) parts(at func([]Ref) Part) []Part {
	parts := partsOf(n.refs, at)
	slices.SortFunc(n.docs, byEtag)
	for docs := range slices.Chunk(n.docs, fewRefs) {
		parts = append(parts, partOf(docs))
	}
	return parts
}

// few says that starting workers would cost more than the work.
func (n narrowed) few() bool { return n.how != "" && len(n.refs)+len(n.docs) <= fewDocs }

const fewDocs = 128

// A document found by its key costs several times what one in a scan does.
const (
	scanAdvantage = 8
	fewRefs       = 1024
)

func (x *execution) narrow(a access) (found narrowed, err error) {
	l := &lookup{ctx: x.ctx, reader: a.reader}
	need := a.selection.need(&plan.Reader{Field: a.field, Evaluate: x.program.Constant})
	wanted, most := a.selection.wanted(x.program), max(a.size/scanAdvantage, fewRefs)
	defer func() { x.plan.Entries += l.keysRead }()
	byNeed := func(most int) bool {
		refs, ok := l.refs(need, most)
		if ok {
			found = narrowed{refs: refs, scores: l.scores, how: fmt.Sprintf("found %d by %s", len(refs), strings.Join(need.Paths(nil), " and "))}
		}
		return ok
	}

	if hasSearch(need) {
		if a.oneToOne && a.selection.onlySearches() {
			l.searchLimit = wanted
		}
		if byNeed(math.MaxInt) && a.selection.order == nil {
			l.ranked(found.refs)
		}
		return found, l.err
	}
	if sorting := a.field(a.selection.orderPath()); sorting.Keyed && wanted > 0 && a.oneToOne {
		// A narrow condition beats an order whose first keys mostly fail it.
		ordersByNeed := need != nil && slices.Equal(need.Paths(nil), []string{a.selection.orderPath()})
		if !ordersByNeed && byNeed(fewRefs) {
			return found, nil
		}
		w, err := x.newWalk(l, a, sorting.Name, wanted, most)
		if err != nil {
			return found, err
		}
		order := a.selection.order
		if inOrder := w.leading(plan.OrderRanges(need, sorting.Name), order[0].Name == "OrderByDescending", len(order) > 1); !w.gaveUp() {
			how := fmt.Sprintf("gave the first %d in the order of %s", len(w.found), a.selection.orderPath())
			return narrowed{docs: w.found, inOrder: inOrder, how: how}, nil
		}
	} else if field, ranges := singleKeys(need); len(ranges) > 0 && wanted > 0 && a.oneToOne && a.selection.order == nil && a.selection.firstBoosted() < 0 {
		w, err := x.newWalk(l, a, field, wanted, most)
		if err != nil {
			return found, err
		}
		if w.earliest(ranges); !w.gaveUp() {
			return narrowed{docs: w.found, inOrder: true, how: fmt.Sprintf("found the first %d by %s", len(w.found), need.Paths(nil)[0])}, nil
		}
	}
	byNeed(most)
	return found, l.err
}

// onlySearches reports a selection that is one search and nothing else, so that its best hits are the answer.
func (s selection) onlySearches() bool {
	if len(s.filters) != 1 || s.order != nil {
		return false
	}
	_, body, _ := syntax.OneParameter(s.filters[0].Args[0])
	_, isSearch := syntax.FreeCall(body, "Search")
	return isSearch
}

// newWalk makes one that tests the selection's conditions.
func (x *execution) newWalk(l *lookup, a access, field string, wanted, most int) (*walk, error) {
	room := min(wanted, fewDocs)
	w := &walk{
		lookup: l, field: field, at: a.at, wanted: wanted, most: l.keysRead + most + 2*wanted,
		found: make([]Doc, 0, room), runs: make([]int, 0, room), refs: make([]Ref, 0, room), ends: make([]int, 0, room), keys: make([]byte, 0, 24*room),
	}
	if len(a.selection.filters) == 0 {
		w.matches = func(Doc) (bool, error) { return true, nil }
		return w, nil
	}
	var current value.Document
	matched := false
	pipe, err := x.program.NewPipe(a.selection.filters, false, func(value.Value) { matched = true })
	w.matches = func(d Doc) (bool, error) {
		current, matched = value.Document(d), false
		err := pipe.Run(value.FromDocument(&current))
		return matched && err == nil, err
	}
	return w, err
}

// readCollection uses an index, if one helps, together with the documents that it has not seen yet.
func (x *execution) readCollection() error {
	source, calls := eval.Unwind(x.tree)
	collection, ok := collectionOf(source, textOf(x.req.Parameters))
	if x.plan.Reason = "The query is not over a collection, so no index applies."; !ok {
		return nil
	}
	if x.result.Collection = collection; x.only != nil {
		return x.readOne(source, collection)
	}
	s := selectionOf(calls, func(string, syntax.Expr) bool { return true })
	wish := x.wishOf(collection, s)
	if x.plan.Reason = "An index would not help: it serves conditions on fields, and an order with a limit."; len(wish.Paths) == 0 || x.indexed == nil {
		return nil
	}
	best, covered := bestIndex(x.indexed.Indexes(), wish)
	wanting := covered < len(wish.Paths) || x.req.EagerIndex && strings.HasPrefix(best.Name, api.AutoIndexPrefix)
	if wanting && !x.counting && x.sizeOf(collection) > 0 {
		x.indexed.Wish(wish)
	}
	if x.plan.Reason = "No index has " + strings.Join(wish.Paths, " or ") + ". A repeated query earns one."; covered == 0 {
		return nil
	}
	reader, err := x.indexed.OpenIndex(best.Name)
	if x.plan.Reason = "Index " + best.Name + " is changing, or has had to skip documents."; err != nil {
		return x.ctx.Err() // it has just been dropped or damaged, which is no reason for the query to fail
	}
	state := reader.State()
	if state.Errors > 0 || state.Etag > x.indexed.LastEtag() || state.Program != best.Program {
		return nil
	}
	at := func(etags []Ref) Part { return x.indexed.At(collection, etags) }
	found, err := x.narrow(access{reader: reader, selection: s, field: state.Program.copyOf, at: at, size: x.sizeOf(collection), oneToOne: true})
	if x.plan.Reason = "So many documents may match that reading all is quicker than using index " + best.Name + "."; err != nil || found.how == "" {
		return err
	}
	unseen, err := x.indexed.ScanAfter(collection, state.Etag)
	x.program.SetInput(eval.Input{Source: source, Collection: collection, Parts: evalParts(append(found.parts(at), unseen...)), Few: found.few() && len(unseen) == 0})
	x.result.Index, x.plan.Reason = best.Name, "Index "+best.Name+" "+found.how+"."
	if len(unseen) > 0 {
		x.plan.Reason += " The documents that it has not seen yet were scanned."
	}
	return err
}

func (x *execution) sizeOf(collection string) (size int) {
	for _, c := range x.source.Collections() {
		if overlap(c.Name, collection) {
			size += c.Count
		}
	}
	return size
}

// wishOf lists the paths by which an index that had them all could narrow a selection.
func (x *execution) wishOf(collection string, s selection) Wish {
	wish := Wish{Collection: collection}
	anyPath := func(path string) plan.Field { return plan.Field{Name: path, Casing: value.IgnoreCase, Keyed: true} }
	if need := s.need(&plan.Reader{Field: anyPath, Evaluate: x.program.Constant}); need != nil {
		wish.Paths = need.Paths(nil)
	}
	if path := s.orderPath(); path != "" && !slices.Contains(wish.Paths, path) && s.wanted(x.program) > 0 {
		wish.Paths = append(wish.Paths, path)
	}
	for _, c := range x.source.Collections() {
		// RavenDB's clients expect their own spelling in the index's name.
		if strings.EqualFold(c.Name, collection) && !x.req.EagerIndex {
			wish.Collection = c.Name
		}
	}
	return wish
}

// bestIndex picks the one that has most of the paths.
func bestIndex(indexes []IndexInfo, wish Wish) (best IndexInfo, most int) {
	for _, info := range indexes {
		covered := 0
		for _, path := range wish.Paths {
			if info.Program.copyOf(path).Keyed && strings.EqualFold(info.Program.collections[0], wish.Collection) {
				covered++
			}
		}
		if covered > most {
			best, most = info, covered
		}
	}
	return best, most
}
