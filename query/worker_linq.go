package query

import (
	"context"
	"slices"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

type linqWorker struct {
	maps           []linqMap
	mapping        []*eval.Pipe
	keying, reduce *eval.Pipe

	emit     func([]byte)
	document value.Document
	entry    []byte
	key      []byte
	values   []value.Value
}

func newLINQWorker(ctx context.Context, documents *store, maps []linqMap, reduce *linqReduce) (*linqWorker, error) {
	w := &linqWorker{maps: maps}
	pipe := func(text string, calls []*syntax.Call, each func(value.Value)) (*eval.Pipe, error) {
		return eval.New(ctx, documents, eval.Options{Text: text, Casing: value.ExactCase, Purpose: eval.Indexing}).NewPipe(calls, false, each)
	}
	for i, m := range maps {
		mapping, err := pipe(m.text, m.calls, w.emitEntry)
		if err != nil {
			return nil, &api.DefinitionError{Part: api.PartMap, Map: i, Err: err}
		}
		w.mapping = append(w.mapping, mapping)
	}
	if reduce == nil {
		return w, nil
	}
	var err error
	if w.reduce, err = pipe(reduce.text, reduce.calls, w.emitEntry); err == nil {
		w.keying, err = pipe(reduce.text, reduce.keying, func(key value.Value) { w.key = value.ExactCase.AppendKey(w.key, key) })
	}
	if err != nil {
		return nil, &api.DefinitionError{Part: api.PartReduce, Err: err}
	}
	return w, nil
}

func (w *linqWorker) Map(collection string, doc Doc, emit func(entry []byte)) error {
	w.emit, w.document = emit, value.Document(doc)
	for i, m := range w.maps {
		if slices.ContainsFunc(m.collections, func(name string) bool { return overlap(name, collection) }) {
			if err := w.mapping[i].Run(value.FromDocument(&w.document)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *linqWorker) GroupKey(dst, entry []byte) ([]byte, error) {
	w.key = dst
	err := w.keying.Run(value.FromJSON(entry))
	return w.key, err
}

func (w *linqWorker) Reduce(entries [][]byte, emit func(result []byte)) error {
	w.emit, w.values = emit, w.values[:0]
	for _, entry := range entries {
		w.values = append(w.values, value.FromJSON(entry))
	}
	return w.reduce.Run(w.values...)
}

// emitEntry leaves out missing fields, which RQL tells from null ones.
func (w *linqWorker) emitEntry(row value.Value) {
	if row.IsNull() {
		return
	}
	w.entry = append(w.entry[:0], '{')
	var created createdFields
	if !created.take(row) {
		if row.Kind() != value.Object {
			row.Mismatch("fields, as in new { order.Company }")
		}
		cursor := row.Walk()
		for name, v, ok := cursor.NextField(); ok; name, v, ok = cursor.NextField() {
			if !v.IsMissing() && !created.take(v) && (name.Text() != "_" || v.Kind() != value.Array) {
				w.appendField(name.Text(), v)
			}
		}
	}
	for _, field := range created {
		if len(field.values) == 1 {
			w.appendField(field.name, field.values[0])
		} else {
			w.appendField(field.name, value.FromList(field.values))
		}
	}
	w.entry = append(w.entry, '}')
	w.emit(w.entry)
}

func (w *linqWorker) appendField(name string, v value.Value) {
	if len(w.entry) > 1 {
		w.entry = append(w.entry, ',')
	}
	w.entry = append(jsondoc.AppendString(w.entry, name), ':')
	w.entry = v.AppendTyped(w.entry, value.AppendBody)
}

// createdFields gathers what CreateField gave, by name.
type createdFields []createdField

type createdField struct {
	name   string
	values []value.Value
}

// take reports whether a value was a created field, or a list of them.
func (c *createdFields) take(v value.Value) (taken bool) {
	if v.Kind() < value.Array {
		return false
	}
	v.Leaves(func(leaf value.Value) bool {
		if leaf.Kind() != value.Object {
			return leaf.IsNull()
		}
		cursor := leaf.Walk()
		marker, name, _ := cursor.NextField()
		if marker.IsNull() || marker.Text() != eval.CreatedField {
			return false
		}
		_, content, _ := cursor.NextField()
		c.add(string(name.AppendText(nil)), content)
		taken = true
		return true
	})
	return taken
}

func (c *createdFields) add(name string, v value.Value) {
	at := slices.IndexFunc(*c, func(field createdField) bool { return field.name == name })
	if at < 0 {
		at, *c = len(*c), append(*c, createdField{name: name})
	}
	(*c)[at].values = append((*c)[at].values, v)
}
