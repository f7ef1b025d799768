package script

import (
	"strconv"
	"strings"

	"github.com/dop251/goja"

	"corvid/internal/jsondoc"
)

// withheld are globals that run unchecked text, or allocate as much as they are told at once.
var withheld = []string{
	"eval", "BigInt", "Proxy", "Reflect", "Promise", "ArrayBuffer", "DataView",
	"Int8Array", "Uint8Array", "Uint8ClampedArray", "Int16Array", "Uint16Array", "Int32Array", "Uint32Array",
	"Float16Array", "Float32Array", "Float64Array", "BigInt64Array", "BigUint64Array",
}

// check looks at the arguments of a built-in before it runs.
type check func(call goja.FunctionCall)

// installGuards makes the built-ins check sizes first: the watchdog cannot stop native code.
func (s *sandbox) installGuards() {
	s.guardArrays()
	s.guardStrings()
	s.guardJSON()

	s.guardFunctions()
	for _, name := range withheld {
		rethrow(s.vm.GlobalObject().Delete(name))
	}
}

func (s *sandbox) global(name string) *goja.Object { return s.vm.Get(name).ToObject(s.vm) }

func (s *sandbox) prototypeOf(name string) *goja.Object {
	return s.global(name).Get("prototype").ToObject(s.vm)
}

func (s *sandbox) guard(owner *goja.Object, name string, before check) {
	original := functionOf(owner.Get(name))
	rethrow(owner.Set(name, func(call goja.FunctionCall) goja.Value {
		before(call)
		return original(call)
	}))
}

// lengthOf returns how many elements a built-in would take value to have, within the limit.
func (s *sandbox) lengthOf(value goja.Value) int {
	var length int64
	switch v := value.(type) {
	case goja.String:
		length = int64(v.Length())
	case *goja.Object:
		if member := v.Get("length"); member != nil {
			length = max(member.ToInteger(), 0)
		}
	}
	s.limitArray(float64(length))
	return int(length)
}

func (s *sandbox) guardArrays() {
	arrays := s.prototypeOf("Array")
	for _, name := range arrays.GetOwnPropertyNames() {
		if name != "constructor" && functionOf(arrays.Get(name)) != nil {
			s.guard(arrays, name, s.arrayCheck(name))
		}
	}
	rethrow(arrays.SetSymbol(goja.SymIterator, arrays.Get("values")))
	s.guard(s.global("Array"), "from", func(call goja.FunctionCall) { s.lengthOf(call.Argument(0)) })
}

func (s *sandbox) arrayCheck(method string) check {
	switch method {
	case "join", "toLocaleString", "flat":
		return func(call goja.FunctionCall) {
			size := sizer{sandbox: s, perValue: textLength(call.Argument(0))}
			size.addElements(call.This, 0)
		}
	case "concat":
		return func(call goja.FunctionCall) {
			total := s.lengthOf(call.This)
			for _, argument := range call.Arguments {
				if arrayOf(argument) != nil {
					total += s.lengthOf(argument)
				}
			}
			s.limitArray(float64(total))
		}
	}
	return func(call goja.FunctionCall) { s.lengthOf(call.This) }
}

// textLength is zero for anything but a string.
func textLength(value goja.Value) float64 {
	if text, ok := value.(goja.String); ok {
		return float64(text.Length())
	}
	return 0
}

func (s *sandbox) guardStrings() {
	texts := s.prototypeOf("String")
	s.guard(texts, "repeat", func(call goja.FunctionCall) {
		s.limitString(textLength(call.This.ToString()) * call.Argument(0).ToFloat())
	})
	for _, name := range []string{"padStart", "padEnd"} {
		s.guard(texts, name, func(call goja.FunctionCall) { s.limitString(call.Argument(0).ToFloat()) })
	}
	s.guard(texts, "concat", func(call goja.FunctionCall) {
		total := textLength(call.This)
		for _, argument := range call.Arguments {
			total += textLength(argument)
		}
		s.limitString(total)
	})
	s.guard(texts, "split", func(call goja.FunctionCall) {
		if separator, ok := call.Argument(0).(goja.String); ok && textLength(call.This) > maxArrayLength {
			s.limitArray(float64(strings.Count(call.This.String(), separator.String())))
		}
	})
	for _, name := range []string{"replace", "replaceAll"} {
		s.guard(texts, name, s.replaceCheck(functionOf(texts.Get(name))))
	}

	s.define(checkLengthGlobal, func(call goja.FunctionCall) goja.Value {
		s.limitString(textLength(call.Argument(0)))
		return call.Argument(0)
	})
	concat := functionOf(texts.Get("concat"))
	s.define(templateGlobal, func(call goja.FunctionCall) goja.Value {
		return concat(goja.FunctionCall{This: call.Argument(0), Arguments: call.Arguments[1:]})
	})
}

// replaceCheck counts the matches, but only where enough of them could pass the limit.
func (s *sandbox) replaceCheck(replace function) check {
	return func(call goja.FunctionCall) {
		subject, each := textLength(call.This), textLength(call.Argument(1))
		if each == 0 {
			return
		}
		replacement := call.Argument(1).String()
		each += subject * float64(strings.Count(replacement, "$`")+strings.Count(replacement, "$'"))
		if (subject+1)*each <= maxStringLength {
			return
		}
		total, empty := 0.0, s.vm.ToValue("")
		count := s.vm.ToValue(func(goja.FunctionCall) goja.Value {
			total += each
			s.limitString(total)
			return empty
		})
		replace(goja.FunctionCall{This: call.This, Arguments: []goja.Value{call.Argument(0), count}})
	}
}

func (s *sandbox) guardJSON() {
	s.guard(s.global("JSON"), "stringify", func(call goja.FunctionCall) {
		size := sizer{sandbox: s, objects: true}
		size.add(call.Argument(0), 0)
	})
	// goja's parser recurses without a bound.
	s.guard(s.global("JSON"), "parse", func(call goja.FunctionCall) {
		if _, err := jsondoc.Normalize([]byte(call.Argument(0).String())); err != nil {
			exception, thrown := s.vm.New(s.vm.Get("SyntaxError"), s.vm.ToValue(err.Error()))
			rethrow(thrown)
			panic(exception)
		}
	})
}

// sizer adds up what a built-in would make of nested values, which may share their parts.
type sizer struct {
	*sandbox
	// objects says to look inside objects as well as arrays.
	objects  bool
	perValue float64

	values, characters float64
}

func (z *sizer) add(value goja.Value, depth int) {
	z.values++
	z.characters += textLength(value) + z.perValue
	z.limitArray(z.values)
	z.limitString(z.characters)
	object, ok := value.(*goja.Object)
	switch {
	case !ok:
	case depth > jsondoc.MaxDepth:
		z.throw("a value contains itself, or is nested deeper than the limit of %d", jsondoc.MaxDepth)
	case arrayOf(object) != nil:
		z.addElements(object, depth)
	case z.objects:
		for _, key := range object.Keys() {
			z.characters += float64(len(key))
			z.add(object.Get(key), depth+1)
		}
	}
}

func (z *sizer) addElements(list goja.Value, depth int) {
	object := list.ToObject(z.vm)
	for i := range z.lengthOf(object) {
		z.add(object.Get(strconv.Itoa(i)), depth+1)
	}
}
