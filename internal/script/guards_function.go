package script

import (
	"strings"

	"github.com/dop251/goja"
)

// functionKinds has a function of each kind whose constructor compiles text.
var functionKinds = goja.MustCompile("", "[function(){}, function*(){}, async function(){}]", false)

// guardFunctions lets no text be compiled without its checks. Libraries call Function, so it stays.
func (s *sandbox) guardFunctions() {
	functions := s.prototypeOf("Function")
	s.guard(functions, "apply", func(call goja.FunctionCall) { s.lengthOf(call.Argument(1)) })
	kinds, err := s.vm.RunProgram(functionKinds)
	rethrow(err)
	s.vm.ForOf(kinds, func(kind goja.Value) bool {
		rethrow(kind.ToObject(s.vm).Prototype().Delete("constructor"))
		return true
	})
	rethrow(s.vm.Set("Function", func(call goja.ConstructorCall) *goja.Object { return s.compileFunction(call.Arguments) }))
	rethrow(s.global("Function").Set("prototype", functions))
}

// compileFunction takes the names of parameters, and then a body.
func (s *sandbox) compileFunction(texts []goja.Value) *goja.Object {
	var names []string
	var body string
	for i, text := range texts {
		if body = text.String(); i < len(texts)-1 {
			names = append(names, body)
		}
	}
	p := &program{Snippet: Snippet{Source: "(function(" + strings.Join(names, ",") + "){" + body + "\n})"}}
	if fault := p.compile(nil); fault != nil {
		s.throw("Function: %v", fault)
	}
	compiled, err := s.vm.RunProgram(p.code)
	rethrow(err)
	return compiled.ToObject(s.vm)
}
