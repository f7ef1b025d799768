package script

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dop251/goja"

	"corvid/api"
	"corvid/internal/jsondoc"
)

// encoder writes a script's value as compact JSON.
type encoder struct {
	*sandbox
	out []byte
	// start is the length that out had at first.
	start int
	// canonical spells equal values alike, for keys. Only integers keep their text.
	canonical bool
	path      []step
}

// step is a member's name, or else an element's index.
type step struct {
	name  string
	index int
}

const notAnElement = -1

// encode appends nothing for undefined.
func (s *sandbox) encode(dst []byte, value goja.Value) []byte {
	e := encoder{sandbox: s, out: dst, start: len(dst)}
	e.value(value)
	return e.out
}

// encodeKey gives null for undefined.
func (s *sandbox) encodeKey(value goja.Value) []byte {
	e := encoder{sandbox: s, canonical: true}
	if e.value(value); len(e.out) == 0 {
		return []byte("null")
	}
	return e.out
}

// value writes nothing for what JSON has no form of: undefined, functions and symbols.
func (e *encoder) value(value goja.Value) {
	if object, ok := value.(*goja.Object); ok {
		e.object(object)
		return
	}
	if value == nil || goja.IsUndefined(value) {
		return
	}
	if raw := e.spellings.of(value); raw != nil && (!e.canonical || goja.IsNumber(value) && isInteger(raw)) {
		e.out = append(e.out, raw...)
		return
	}
	switch value.(type) {
	case *goja.Symbol:
	case goja.String:
		e.out = jsondoc.AppendString(e.out, value.String())
	default:
		if goja.IsNumber(value) && (math.IsNaN(value.ToFloat()) || math.IsInf(value.ToFloat(), 0)) {
			e.fail("is " + value.String() + ", which JSON cannot hold")
		}
		e.out = append(e.out, value.String()...)
	}
}

func (e *encoder) object(object *goja.Object) {
	if len(e.path) >= api.MaxDocumentDepth {
		e.path = e.path[:1]
		e.fail("contains itself, or is nested deeper than the limit of " + strconv.Itoa(api.MaxDocumentDepth))
	}
	if view := objectViewOf(object); view != nil {
		e.objectView(view)
		return
	}
	if object.ExportType() == arrayViewType {
		e.arrayView(object.Export().(*arrayView))
		return
	}
	if _, callable := goja.AssertFunction(object); callable {
		return
	}
	switch object.ClassName() {
	case "Array":
		e.elements(e.lengthOf(object), func(i int) { e.value(object.Get(strconv.Itoa(i))) })
	case "Date":
		date, valid := object.Export().(time.Time)
		if !valid {
			e.fail("is an invalid date")
		}
		e.out = append(date.UTC().AppendFormat(append(e.out, '"'), api.TimeLayout), '"')
	case "Number", "String", "Boolean":
		e.value(e.vm.ToValue(object.Export()))
	default:
		// It has no members, so its contents would be lost.
		if object.GetSymbol(goja.SymIterator) != nil {
			e.fail("is a Set, a Map or an iterator, which JSON cannot hold: use Array.from or Object.fromEntries")
		}
		e.out = append(e.out, '{')
		for _, name := range object.Keys() {
			e.member(name, nil, &slot{value: object.Get(name)})
		}
		e.close('}')
	}
}

func (e *encoder) objectView(view *objectView) {
	if view.raw != nil && !e.canonical {
		e.out = append(e.out, view.raw...)
		return
	}
	view.split()
	e.out = append(e.out, '{')
	for _, m := range view.members {
		if !m.deleted {
			e.member(string(m.name), m.rawKey, &m.slot)
		}
	}
	e.close('}')
}

func (e *encoder) arrayView(view *arrayView) {
	if view.raw != nil && !e.canonical {
		e.out = append(e.out, view.raw...)
		return
	}
	length := view.Len()
	elements := view.elements
	e.elements(length, func(i int) { e.slot(&elements[i]) })
}

// slot writes the text that was read, unless the script may have changed something in it.
func (e *encoder) slot(at *slot) {
	if _, opened := at.value.(*goja.Object); at.raw != nil && !opened && !e.canonical {
		e.out = append(e.out, at.raw...)
		return
	}
	e.value(e.read(at))
}

// member writes a member and a comma, or nothing if it is undefined.
func (e *encoder) member(name string, rawKey []byte, at *slot) {
	before := len(e.out)
	if rawKey == nil || e.canonical {
		e.out = jsondoc.AppendString(e.out, name)
	} else {
		e.out = append(e.out, rawKey...)
	}
	e.out = append(e.out, ':')
	if e.descend(step{name: name, index: notAnElement}, func() { e.slot(at) }) {
		e.out = append(e.out, ',')
	} else {
		e.out = e.out[:before]
	}
}

func (e *encoder) elements(length int, write func(i int)) {
	e.out = append(e.out, '[')
	for i := range length {
		if !e.descend(step{index: i}, func() { write(i) }) {
			e.out = append(e.out, "null"...)
		}
		e.out = append(e.out, ',')
	}
	e.close(']')
}

// descend reports whether write wrote anything.
func (e *encoder) descend(into step, write func()) bool {
	before := len(e.out)
	e.path = append(e.path, into)
	write()
	e.path = e.path[:len(e.path)-1]
	if len(e.out)-e.start > api.MaxDocumentBytes {
		e.abort(errorf("the result is larger than the limit of %d MiB", api.MaxDocumentBytes>>20))
	}
	return len(e.out) > before
}

// close puts the bracket in place of the last comma.
func (e *encoder) close(bracket byte) {
	if last := len(e.out) - 1; e.out[last] == ',' {
		e.out = e.out[:last]
	}
	e.out = append(e.out, bracket)
}

// fail ends the call, naming the field that is being written.
func (e *encoder) fail(problem string) {
	if len(e.path) == 0 {
		e.abort(errorf("the result %s", problem))
	}
	var path strings.Builder
	for _, at := range e.path {
		if at.index == notAnElement {
			path.WriteString("." + at.name)
		} else {
			path.WriteString("[" + strconv.Itoa(at.index) + "]")
		}
	}
	e.abort(errorf("field %s %s", strings.TrimPrefix(path.String(), "."), problem))
}
