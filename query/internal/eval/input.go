package eval

import (
	"cmp"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
	"corvid/query/internal/words"
)

// Input is what the planner chose to read in place of a whole collection. The query's conditions
// are tested on it all the same, so it only has to hold every match.
type Input struct {
	// Source is the node that stands for it.
	Source     syntax.Expr
	Collection string
	Parts      []Part
	// Few says that they hold too little to be worth workers.
	Few bool
	// Index is set where the parts hold the entries of a named index.
	Index *IndexInput
}

// IndexInput describes entries. Those of a map are documents with the entry as their body, until
// the chain calls [ResolveMethod].
type IndexInput struct {
	// Fields is nil where entries can have any.
	Fields []string
	// Results says that the entries come from a reduce, and stand for no document.
	Results bool
	// Once resolves each document once, however many of its entries match.
	Once bool
	// Override are the fields that a resolved document takes from its entry, and Supply those
	// that it takes if it lacks them.
	Override, Supply []string
	// Bare leaves a resolved document no fields of its own.
	Bare bool
	// Analyzer is nil for a field that is not for search.
	Analyzer func(field string) words.Analyzer
	Scores   map[api.Etag]float64
	// Known has some of the entries' documents, in the order of their etags.
	Known []value.Document
}

// ReadFields narrows where resolved documents take their fields from.
func (x *IndexInput) ReadFields(from api.Projection) {
	switch from {
	case api.FromIndex, api.FromIndexOrFail:
		x.Supply, x.Bare = nil, true
	case api.FromDocument, api.FromDocumentOrFail:
		x.Override, x.Supply = nil, nil
	}
}

// ResolveMethod replaces entries by their documents. No query can spell it.
const ResolveMethod = "<resolve>"

// SetInput must come before the program runs.
func (p *Program) SetInput(input Input) { p.input = input }

func (x *IndexInput) holdsResults() bool { return x != nil && x.Results }

// analyzerOf gives the standard analyzer for what is no search field.
func (x *IndexInput) analyzerOf(subject syntax.Expr) (analyzer words.Analyzer, forSearch bool) {
	if _, field, ok := syntax.FieldAccess(subject); ok && x != nil && x.Analyzer(field) != nil {
		return x.Analyzer(field), true
	}
	return words.Standard, false
}

func (c *compiler) planned(node syntax.Expr) operand {
	input := c.m.program.input
	if input.Index == nil {
		source := c.collection(node, input.Collection)
		source.planned = true
		return source
	}
	var entry *shape
	if input.Index.Fields != nil {
		entry = &shape{fields: map[string]*shape{}}
		for _, field := range input.Index.Fields {
			entry.fields[field] = nil
		}
	}
	return operand{eval: c.subquery(node), constant: true, collection: input.Collection, planned: true, shape: &shape{element: entry}}
}

// resultStage passes on a result of reduce as the plain object that it is.
type resultStage struct{ link }

func (s *resultStage) begin() demand     { return s.next.begin() }
func (s *resultStage) push(v Value) bool { return s.next.push(value.FromJSON(v.Document().Body)) }

// resolveStage drops the entries of documents that are gone, which only a stale index has.
type resolveStage struct {
	link
	m     *machine
	index *IndexInput
	body  []byte
}

func (ch *chain) resolve(call *syntax.Call) {
	p := ch.m.program
	if p.input.Index.Once {
		ch.unique(ch.itself(call), nil)
	}
	ch.addStateless(&resolveStage{m: ch.m, index: p.input.Index}, true)
	ch.element = &shape{path: p.root(p.input.Collection)}
	for _, field := range slices.Concat(p.input.Index.Override, p.input.Index.Supply) {
		p.child(ch.element.path, field, 0).markSeen()
	}
}

func (s *resolveStage) begin() demand { return s.next.begin() }

func (s *resolveStage) push(v Value) bool {
	entry := v.Document()
	d, found := s.documentOf(entry)
	if !found {
		return true
	}
	s.m.program.loaded.Add(1)
	if s.body = s.body[:0]; s.index.Bare {
		d.Body = []byte("{}")
	}
	for _, field := range s.index.Override {
		s.take(entry, field)
	}
	for _, field := range s.index.Supply {
		if jsondoc.Get(d.Body, field) == nil {
			s.take(entry, field)
		}
	}
	if len(s.body) > 0 {
		// Of two fields with one name, the first counts.
		s.body[0] = '{'
		if members := jsondoc.Inner(d.Body); len(members) > 0 {
			s.body = append(append(s.body, ','), members...)
		}
		s.body = append(s.body, '}')
		d.Body = s.m.arena.Bytes(s.body)
	}
	s.m.origin = s.m.arena.Document(&d)
	return s.next.push(value.FromDocument(s.m.origin))
}

func (s *resolveStage) documentOf(entry *value.Document) (value.Document, bool) {
	if at, known := slices.BinarySearchFunc(s.index.Known, entry.Etag, func(d value.Document, etag api.Etag) int { return cmp.Compare(d.Etag, etag) }); known {
		return s.index.Known[at], true
	}
	d, found, err := s.m.program.store.Load(value.View(entry.ID))
	must(err)
	return d, found
}

func (s *resolveStage) take(entry *value.Document, field string) {
	if raw := jsondoc.Get(entry.Body, field); raw != nil {
		s.body = append(append(jsondoc.AppendString(append(s.body, ','), field), ':'), raw...)
	}
}

// Loaded counts the documents that entries were resolved to.
func (p *Program) Loaded() int { return int(p.loaded.Load()) }

func (ch *chain) misplacedInclude(call *syntax.Call) {
	ch.fail(call, "Include belongs to the query itself, not to a part of it")
}

func (m *machine) isIn(d *value.Document, collection string) bool {
	if strings.EqualFold(collection, api.AllDocuments) {
		return true
	}
	described, err := m.program.store.Describe(d)
	must(err)
	return strings.EqualFold(collection, described.Collection)
}
