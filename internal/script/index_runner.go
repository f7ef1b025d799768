package script

import (
	"context"
	"strings"

	"github.com/dop251/goja"

	"corvid/api"
)

// IndexRunner runs an index's maps and reduce, on one goroutine at a time. The error of each
// method is an [*Error] whose message names the place, the context's or the host's, and the
// runner can be used again after it. The entries that it emits are the caller's to keep.
type IndexRunner struct {
	sandbox        *sandbox
	maps           []indexMap
	key, aggregate function
}

type indexMap struct {
	collection string
	run        function
}

// NewRunner makes a runner that works until ctx ends.
func (x *Index) NewRunner(ctx context.Context, host Host) (*IndexRunner, error) {
	s, err := newSandbox(ctx, host)
	if err != nil {
		return nil, err
	}
	r := &IndexRunner{sandbox: s}
	if err := s.call(r.installGlobals); err != nil {
		return nil, err
	}
	for _, part := range x.parts {
		known := len(r.maps)
		_, err := s.run(part.program)
		switch {
		case err != nil:
		case part.kind == api.PartMap && len(r.maps) == known:
			err = &Error{Message: "a map must call map('Collection', doc => ({ … }))"}
		case part.kind == api.PartReduce && r.aggregate == nil:
			err = &Error{Message: "a reduce must call groupBy(x => …).aggregate(g => ({ … }))"}
		}
		if err != nil {
			return nil, part.definitionError(err)
		}
	}
	return r, nil
}

func (r *IndexRunner) installGlobals() {
	s := r.sandbox
	callback := func(value goja.Value, usage string) function {
		f := functionOf(value)
		if f == nil {
			s.throw("expected a function, as in %s", usage)
		}
		return f
	}
	s.define("map", func(call goja.FunctionCall) goja.Value {
		const usage = "map('Orders', o => ({ Company: o.Company }))"
		if textLength(call.Argument(0)) == 0 {
			s.throw("expected the name of a collection, as in %s", usage)
		}
		r.maps = append(r.maps, indexMap{call.Argument(0).String(), callback(call.Argument(1), usage)})
		return goja.Undefined()
	})
	s.define("groupBy", func(call goja.FunctionCall) goja.Value {
		r.key = callback(call.Argument(0), "groupBy(x => x.Company)")
		grouping := s.vm.NewObject()
		rethrow(grouping.Set("aggregate", func(call goja.FunctionCall) goja.Value {
			r.aggregate = callback(call.Argument(0), "aggregate(g => ({ Company: g.key }))")
			return grouping
		}))
		return grouping
	})
	s.define("boost", func(call goja.FunctionCall) goja.Value { return call.Argument(0) })
	s.define("createField", s.createField)
	s.installAttachments()
	// Following what it loads costs little here, and keeps the index true.
	noTracking := s.vm.NewObject()
	rethrow(noTracking.Set("load", s.load))
	rethrow(s.vm.Set("noTracking", noTracking))
}

// Map emits the entries that the maps of a collection make of a document. If one fails, it emits none.
func (r *IndexRunner) Map(collection string, doc Value, emit func(entry []byte)) error {
	var entries [][]byte
	for _, m := range r.maps {
		if !strings.EqualFold(m.collection, collection) && m.collection != api.AllDocuments {
			continue
		}
		s := r.sandbox
		if err := s.call(func() { entries = s.appendEntries(entries, invoke(m.run, s.wrap(doc))) }); err != nil {
			return err
		}
	}
	for _, entry := range entries {
		emit(entry)
	}
	return nil
}

// GroupKey returns an entry's key as JSON in which equal values are spelt alike.
func (r *IndexRunner) GroupKey(entry []byte) (key []byte, err error) {
	if r.aggregate == nil {
		return nil, errorf("the index has no reduce")
	}
	s := r.sandbox
	err = s.call(func() { key = s.encodeKey(invoke(r.key, s.wrap(Value{JSON: entry}))) })
	return key, err
}

// Reduce groups entries by key, and emits each group's result in the order of their first entries.
func (r *IndexRunner) Reduce(entries [][]byte, emit func([]byte)) error {
	var groups [][][]byte
	places := map[string]int{}
	for _, entry := range entries {
		key, err := r.GroupKey(entry)
		if err != nil {
			return err
		}
		place, known := places[string(key)]
		if !known {
			place, places[string(key)] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], entry)
	}
	for _, group := range groups {
		var results [][]byte
		if err := r.sandbox.call(func() { results = r.reduceGroup(group) }); err != nil {
			return err
		}
		for _, result := range results {
			emit(result)
		}
	}
	return nil
}

func (r *IndexRunner) reduceGroup(entries [][]byte) [][]byte {
	s := r.sandbox
	values := make([]any, len(entries))
	for i, entry := range entries {
		values[i] = s.wrap(Value{JSON: entry})
	}
	key := invoke(r.key, s.wrap(Value{JSON: entries[0]}))
	if isNullish(key) {
		key = goja.Null()
	}
	group := s.vm.NewObject()
	rethrow(group.Set("key", key))
	rethrow(group.Set("values", s.vm.NewArray(values...)))
	return s.appendEntries(nil, invoke(r.aggregate, group))
}
