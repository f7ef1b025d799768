package script

import (
	"bytes"
	"slices"

	"github.com/dop251/goja"

	"corvid/internal/jsondoc"
)

// How RavenDB spells a field that is made by createField, or written out with its options.
const (
	createdFieldsKey = "_"
	createdName      = "$name"
	createdValue     = "$value"
)

func (s *sandbox) createField(call goja.FunctionCall) goja.Value {
	if isNullish(call.Argument(0)) {
		return goja.Undefined()
	}
	field := s.vm.NewObject()
	rethrow(field.Set(createdName, call.Argument(0).String()))
	rethrow(field.Set(createdValue, call.Argument(1)))
	return field
}

// appendEntries takes what a map or reduce returned: an object, arrays of them, or nothing.
func (s *sandbox) appendEntries(entries [][]byte, result goja.Value) [][]byte {
	return s.splitEntries(entries, s.encode(make([]byte, 0, 128), result))
}

func (s *sandbox) splitEntries(entries [][]byte, result []byte) [][]byte {
	switch kind := jsondoc.KindOf(result); {
	case kind == jsondoc.Object:
		return append(entries, withCreatedFields(slices.Clip(result)))
	case kind == jsondoc.Array:
		for element := range jsondoc.Elements(result) {
			entries = s.splitEntries(entries, element)
		}
	// false is what `doc.Active && { … }` gives.
	case kind != jsondoc.Missing && kind != jsondoc.Null && string(result) != "false":
		s.abort(errorf("an index entry must be an object, not %s", kind))
	}
	return entries
}

// withCreatedFields makes plain fields of the created ones. Those of one name share an array.
func withCreatedFields(entry []byte) []byte {
	if !bytes.Contains(entry, []byte(`"`+createdFieldsKey+`":`)) && !bytes.Contains(entry, []byte(createdValue)) &&
		!bytes.Contains(entry, []byte(createdName)) {
		return entry
	}
	fields := fieldSet{values: map[string][][]byte{}}
	for m := range jsondoc.Members(entry) {
		fields.add(m.Key(), m.Value)
	}
	var plain jsondoc.ObjectBuilder
	for _, name := range fields.names {
		if values := fields.values[name]; len(values) == 1 {
			plain.Add(name, values[0])
		} else {
			plain.Add(name, jsondoc.ArrayOf(values))
		}
	}
	return plain.Bytes()
}

type fieldSet struct {
	names  []string
	values map[string][][]byte
}

func (f *fieldSet) add(name string, value []byte) {
	if isCreated(value) {
		if own := jsondoc.Get(value, createdName); own != nil {
			name = jsondoc.Text(own)
		}
		value = jsondoc.Get(value, createdValue)
	} else if name == createdFieldsKey || slices.ContainsFunc(slices.Collect(jsondoc.Elements(value)), isCreated) {
		for element := range jsondoc.Elements(value) {
			f.add(name, element)
		}
		return
	}
	if value == nil {
		return
	}
	if f.values[name] == nil {
		f.names = append(f.names, name)
	}
	f.values[name] = append(f.values[name], value)
}

func isCreated(value []byte) bool {
	return jsondoc.Get(value, createdValue) != nil || jsondoc.Get(value, createdName) != nil
}
