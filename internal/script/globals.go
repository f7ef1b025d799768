package script

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/dop251/goja"

	"corvid/internal/jsondoc"
)

// installGlobals defines what every kind of script can use.
func (s *sandbox) installGlobals() {
	s.define("id", s.id)
	s.define("getMetadata", func(call goja.FunctionCall) goja.Value { return memberOf(call.Argument(0), metadataKey) })
	s.define("lastModified", s.lastModified)
	s.define("load", s.load)
	s.define("Raven_Max", extreme(1))
	s.define("Raven_Min", extreme(-1))
	s.define(methodGlobal, s.method)
	s.defineParameters()
}

func (s *sandbox) defineParameters() {
	s.defineGetter("args", func() goja.Value { return s.arguments() })
	for name := range s.host.Parameters {
		s.defineGetter("$"+name, func() goja.Value { return s.arguments().Get(name) })
	}
}

func (s *sandbox) defineGetter(name string, get func() goja.Value) {
	getter := s.vm.ToValue(func(goja.FunctionCall) goja.Value { return get() })
	// A script that declares a variable of the same name gets to keep it.
	setter := s.vm.ToValue(func(call goja.FunctionCall) goja.Value {
		rethrow(s.vm.GlobalObject().DefineDataProperty(name, call.Argument(0), goja.FLAG_TRUE, goja.FLAG_TRUE, goja.FLAG_TRUE))
		return nil
	})
	rethrow(s.vm.GlobalObject().DefineAccessorProperty(name, getter, setter, goja.FLAG_TRUE, goja.FLAG_FALSE))
}

// arguments gives each call its own view of the parameters, so that none sees another's changes.
func (s *sandbox) arguments() *goja.Object {
	if s.parameters == nil {
		view := &objectView{sandbox: s}
		for _, name := range slices.Sorted(maps.Keys(s.host.Parameters)) {
			view.members = append(view.members, member{
				slot: slot{raw: s.host.Parameters[name]}, rawKey: jsondoc.AppendString(nil, name), name: []byte(name),
			})
		}
		s.parameters = s.vm.NewDynamicObject(view)
	}
	return s.parameters
}

// memberOf follows names, and gives null where there is nothing.
func memberOf(value goja.Value, path ...string) goja.Value {
	for _, name := range path {
		object, ok := value.(*goja.Object)
		if !ok {
			return goja.Null()
		}
		value = object.Get(name)
	}
	if isNullish(value) {
		return goja.Null()
	}
	return value
}

func (s *sandbox) id(call goja.FunctionCall) goja.Value {
	if view := objectViewOf(call.Argument(0)); view != nil && view.id != "" {
		return s.vm.ToValue(view.id)
	}
	return memberOf(call.Argument(0), metadataKey, "@id")
}

// lastModified gives milliseconds since 1970, as RavenDB's does.
func (s *sandbox) lastModified(call goja.FunctionCall) goja.Value {
	modified, err := time.Parse(time.RFC3339Nano, memberOf(call.Argument(0), metadataKey, "@last-modified").String())
	if err != nil {
		return goja.Null()
	}
	return s.vm.ToValue(modified.UnixMilli())
}

func (s *sandbox) load(call goja.FunctionCall) goja.Value {
	ids := arrayOf(call.Argument(0))
	if ids == nil {
		return s.loadOne(call.Argument(0))
	}
	documents := make([]any, s.lengthOf(ids))
	for i := range documents {
		documents[i] = s.loadOne(ids.Get(strconv.Itoa(i)))
	}
	return s.vm.NewArray(documents...)
}

func (s *sandbox) loadOne(id goja.Value) goja.Value {
	switch {
	case s.host.Load == nil:
		s.throw("load cannot be used here")
	case isNullish(id):
		return goja.Null()
	case !goja.IsString(id):
		s.throw("load takes an id or an array of ids, not %s", id)
	}
	document, found, err := s.host.Load(id.String())
	if err != nil {
		s.abort(err)
	}
	if !found {
		return goja.Null()
	}
	return s.wrap(document)
}

// extreme is Math.max or Math.min that also takes strings, and passes over null.
func extreme(sign int) function {
	return func(call goja.FunctionCall) goja.Value {
		best := goja.Null()
		for _, value := range call.Arguments {
			if !isNullish(value) && (isNullish(best) || sign*compare(value, best) > 0) {
				best = value
			}
		}
		return best
	}
}

func compare(a, b goja.Value) int {
	if goja.IsString(a) && goja.IsString(b) {
		return cmp.Compare(a.String(), b.String())
	}
	return cmp.Compare(a.ToFloat(), b.ToFloat())
}
