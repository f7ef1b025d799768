package script

import (
	"bytes"
	"strconv"

	"github.com/dop251/goja"

	"corvid/internal/jsondoc"
)

// slot is a member or element of a view.
type slot struct {
	// raw is the text that was read, and nil once the script has assigned something else.
	raw []byte
	// value is nil until the script reads or assigns it.
	value goja.Value
}

func (s *sandbox) read(at *slot) goja.Value {
	if at.value == nil {
		at.value = s.view(at.raw)
	}
	return at.value
}

// wrap hands a value to the script. It copies the bytes, because a script can keep a view in a
// global for longer than the transaction that they belong to.
func (s *sandbox) wrap(value Value) goja.Value {
	raw := bytes.Clone(value.JSON)
	if jsondoc.KindOf(raw) != jsondoc.Object {
		return s.view(raw)
	}
	return s.vm.NewDynamicObject(&objectView{sandbox: s, raw: raw, id: value.ID, describe: value.Describe, call: s.calls})
}

func (s *sandbox) view(raw []byte) goja.Value {
	switch jsondoc.KindOf(raw) {
	case jsondoc.Object:
		return s.vm.NewDynamicObject(&objectView{sandbox: s, raw: raw})
	case jsondoc.Array:
		return s.vm.NewDynamicArray(&arrayView{sandbox: s, raw: raw})
	case jsondoc.String:
		value := s.vm.ToValue(jsondoc.Text(raw))
		if bytes.IndexByte(raw, '\\') < 0 {
			return value
		}
		return s.spellings.remember(value, raw)
	case jsondoc.Number:
		// The only error is a number out of range, which is infinite in JavaScript too.
		number, _ := strconv.ParseFloat(string(raw), 64)
		if printsAsWritten(raw) {
			return s.vm.ToValue(number)
		}
		return s.spellings.remember(s.vm.ToValue(number), raw)
	case jsondoc.Bool:
		return s.vm.ToValue(raw[0] == 't')
	case jsondoc.Null:
		return goja.Null()
	default:
		return goja.Undefined()
	}
}

// arrayView is a JSON array as a script sees it. It is split when first used.
type arrayView struct {
	sandbox *sandbox
	// raw is nil once it is split into elements.
	raw      []byte
	elements []slot
}

func (a *arrayView) Len() int {
	if a.raw != nil {
		for element := range jsondoc.Elements(a.raw) {
			a.elements = append(a.elements, slot{raw: element})
		}
		a.raw = nil
	}
	return len(a.elements)
}

func (a *arrayView) Get(i int) goja.Value {
	if i < 0 || i >= a.Len() {
		return nil
	}
	return a.sandbox.read(&a.elements[i])
}

func (a *arrayView) Set(i int, value goja.Value) bool {
	if i < 0 || i >= a.Len() && !a.SetLen(i+1) {
		return false
	}
	a.elements[i] = slot{value: value}
	return true
}

func (a *arrayView) SetLen(length int) bool {
	if length < 0 {
		return false
	}
	if missing := length - a.Len(); missing > 0 {
		a.sandbox.limitArray(float64(length))
		a.elements = append(a.elements, make([]slot, missing)...)
	}
	a.elements = a.elements[:length]
	return true
}
