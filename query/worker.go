package query

import (
	"context"
	"encoding/json"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/plan"
	"corvid/query/internal/value"
)

// mapReducer is a definition's code, in either language.
type mapReducer interface {
	Map(collection string, doc Doc, emit func(entry []byte)) error
	GroupKey(dst, entry []byte) ([]byte, error)
	Reduce(entries [][]byte, emit func(result []byte)) error
}

// Worker runs an index's definition, on one goroutine and one snapshot. What it passes to a
// callback is valid during the call. An error that is [api.ErrInvalid] is the fault of one
// document or group, and the worker can go on.
type Worker struct {
	program *IndexProgram
	code    mapReducer
	cancel  context.CancelFunc

	fields map[string]plan.Field
	seen   []string
	key    []byte
	words  []string
}

// maxEntriesPerDocument stops a map that multiplies arrays.
const maxEntriesPerDocument = 1 << 16

// NewWorker loads the documents that maps ask for from source.
func (p *IndexProgram) NewWorker(ctx context.Context, source Source) (*Worker, error) {
	ctx, cancel := context.WithCancel(ctx)
	code, err := p.start(ctx, &store{source: source})
	if err != nil {
		cancel()
		return nil, err
	}
	w := &Worker{program: p, code: code, cancel: cancel, fields: map[string]plan.Field{}}
	for _, name := range p.fields {
		w.fields[name] = p.field(name)
	}
	return w, nil
}

// Close releases the worker.
func (w *Worker) Close() { w.cancel() }

// Map gives a document's entries, which are compact JSON objects. After an error they do not count.
func (w *Worker) Map(collection string, doc Doc, emit func(entry []byte)) error {
	entries, size := 0, 0
	err := w.code.Map(collection, doc, func(entry []byte) {
		if entries, size = entries+1, size+len(entry); entries <= maxEntriesPerDocument && size <= api.MaxDocumentBytes {
			emit(w.filled(entry))
		}
	})
	if err == nil && (entries > maxEntriesPerDocument || size > api.MaxDocumentBytes) {
		return &api.LimitError{What: "what the map makes of the document", Limit: "65,536 entries or 64 MiB"}
	}
	return err
}

// filled gives an entry null for each field that it lacks, if the definition asks for that.
func (w *Worker) filled(entry []byte) []byte {
	if !w.program.definition.MissingAsNull {
		return entry
	}
	var whole jsondoc.ObjectBuilder
	for member := range jsondoc.Members(entry) {
		whole.AddMember(member)
	}
	for _, name := range w.program.fields {
		if jsondoc.Get(entry, name) == nil {
			whole.Add(name, []byte("null"))
		}
	}
	return whole.Bytes()
}

// GroupKey appends bytes that are the same for the entries that the reduce groups together.
func (w *Worker) GroupKey(dst, entry []byte) ([]byte, error) { return w.code.GroupKey(dst, entry) }

// Reduce combines entries, or earlier results, of one group.
func (w *Worker) Reduce(entries [][]byte, emit func(result []byte)) error {
	return w.code.Reduce(entries, emit)
}

// Keys visits an entry's keys, which sort as its values do. One may come more than once.
func (w *Worker) Keys(entry []byte, yield func(field string, key []byte)) {
	w.eachField(entry, func(field plan.Field, v value.Value) {
		if field.Keyed {
			w.key = plan.Keys(w.key, field.Casing, v, func(key []byte) { yield(field.Name, key) })
		}
	})
}

// Words visits the words of an entry's search fields.
func (w *Worker) Words(entry []byte, yield func(field, word string)) {
	w.eachField(entry, func(field plan.Field, v value.Value) {
		if field.Analyzer != nil {
			w.words = field.Analyzer.OfValue(w.words[:0], v)
			for _, word := range w.words {
				yield(field.Name, word)
			}
		}
	})
}

// eachField also visits the known fields that the entry lacks, which sort as null.
func (w *Worker) eachField(entry []byte, visit func(plan.Field, value.Value)) {
	w.seen = w.seen[:0]
	for member := range jsondoc.Members(entry) {
		field, known := w.fields[string(jsondoc.TextBytes(member.RawKey))]
		if known {
			w.seen = append(w.seen, field.Name)
		} else {
			field = w.program.field(member.Key())
		}
		visit(field, value.FromJSON(member.Value))
	}
	if len(w.seen) == len(w.fields) {
		return
	}
	for _, name := range w.program.fields {
		if !slices.Contains(w.seen, name) {
			visit(w.fields[name], value.Value{})
		}
	}
}

// TermOfKey gives the value that a key of [Worker.Keys] stands for. Arrays and objects are no terms.
func TermOfKey(key []byte) (term json.RawMessage, ok bool) {
	v, ok := plan.ValueOfKey(key)
	return v.AppendJSON(nil, value.AppendBody), ok
}

// CompareTerms orders terms as OrderBy does.
func CompareTerms(a, b json.RawMessage) int {
	return value.ExactCase.Order(value.FromJSON(a).SortKey(), value.FromJSON(b).SortKey())
}
