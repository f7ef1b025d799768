package script

import (
	"context"
	"errors"

	"github.com/dop251/goja"
	"github.com/dop251/goja/parser"
)

// function is a JavaScript or native function. It throws by panicking, as goja's own do.
type function = func(goja.FunctionCall) goja.Value

// sandbox is one JavaScript runtime with its globals and limits. Every kind of script runs in one.
type sandbox struct {
	vm    *goja.Runtime
	host  Host
	watch *watchdog
	// programs are those that ran, by name, for the places of errors.
	programs map[string]*program

	// enter calls work from inside goja, which turns what it throws into an error.
	enter goja.Callable
	work  func()
	// broken is set once goja itself has panicked, after which its state is unknown.
	broken error

	// calls counts those that have ended.
	calls int
	// These last for one call.
	spellings  spellings
	parameters *goja.Object
}

func newSandbox(ctx context.Context, host Host) (*sandbox, error) {
	vm := goja.New()
	vm.SetMaxCallStackSize(maxCallDepth)
	vm.SetParserOptions(parser.WithDisableSourceMaps)
	s := &sandbox{
		vm: vm, host: host, programs: map[string]*program{}, spellings: spellings{},
		watch: &watchdog{ctx: ctx, vm: vm, timeLimit: maxTime},
	}
	s.enter, _ = goja.AssertFunction(vm.ToValue(func(goja.FunctionCall) goja.Value {
		s.work()
		return nil
	}))
	return s, s.call(func() {
		s.installGuards()
		s.installGlobals()
	})
}

// call runs work under the limits. All that touches a JavaScript value belongs inside one,
// since even reading a member can run a getter.
func (s *sandbox) call(work func()) error {
	if s.broken != nil {
		return s.broken
	}
	if err := s.watch.ctx.Err(); err != nil {
		return err
	}
	s.watch.begin()
	thrown := s.attempt(work)
	message := s.describe(thrown)
	cause := s.watch.end()
	clear(s.spellings)
	s.parameters = nil
	s.calls++

	var limit *Error
	switch {
	case s.broken != nil:
		return s.broken
	case errors.As(cause, &limit):
		return s.locate(thrown, limit.Message)
	case cause != nil:
		return cause
	case thrown != nil:
		return s.locate(thrown, message)
	}
	return nil
}

func (s *sandbox) attempt(work func()) (thrown error) {
	defer func() {
		if fault := recover(); fault != nil {
			s.broken = errorf("the JavaScript engine failed: %v", fault)
		}
	}()
	s.work = work
	_, thrown = s.enter(nil)
	return thrown
}

// describe words what a script threw, which may run its toString.
func (s *sandbox) describe(thrown error) string {
	if thrown == nil {
		return ""
	}
	if _, ok := errors.AsType[*goja.StackOverflowError](thrown); ok {
		return errorf("the script's calls nest deeper than the limit of %d", maxCallDepth).Message
	}
	if exception, ok := errors.AsType[*goja.Exception](thrown); ok {
		var message string
		if s.attempt(func() { message = exception.Value().String() }) == nil {
			return message
		}
	}
	return "the script threw a value that cannot be shown"
}

// locate places a message at the innermost script that was running.
func (s *sandbox) locate(thrown error, message string) *Error {
	var traced interface{ Stack() []goja.StackFrame }
	if errors.As(thrown, &traced) {
		for _, frame := range traced.Stack() {
			if p := s.programs[frame.SrcName()]; p != nil && !p.builtIn {
				return p.errorAt(p.offsetOf(frame.Position()), message)
			}
		}
	}
	return &Error{Offset: -1, Message: message}
}

// abort ends the call with err. The interrupt keeps any catch or finally block from running.
func (s *sandbox) abort(err error) {
	s.watch.stop(err)
	s.throw("%v", err)
}

// throw raises a TypeError, which the script may catch.
func (s *sandbox) throw(format string, args ...any) {
	panic(s.vm.NewTypeError(append([]any{format}, args...)...))
}

// rethrow passes on an error from goja.
func rethrow(err error) {
	if err != nil {
		panic(err)
	}
}

// run executes a program as a call of its own, and returns the value of its last statement.
func (s *sandbox) run(p *program) (result goja.Value, err error) {
	s.programs[p.name] = p
	err = s.call(func() {
		value, thrown := s.vm.RunProgram(p.code)
		rethrow(thrown)
		result = value
	})
	return result, err
}

func (s *sandbox) define(name string, f function) { rethrow(s.vm.Set(name, f)) }

// functionOf returns nil for anything but a function.
func functionOf(value goja.Value) function {
	if _, ok := goja.AssertFunction(value); !ok {
		return nil
	}
	f, _ := value.Export().(function)
	return f
}

func invoke(f function, args ...goja.Value) goja.Value {
	return f(goja.FunctionCall{This: goja.Undefined(), Arguments: args})
}

func isNullish(value goja.Value) bool {
	return value == nil || goja.IsUndefined(value) || goja.IsNull(value)
}

// arrayOf returns nil for anything but an array.
func arrayOf(value goja.Value) *goja.Object {
	if object, ok := value.(*goja.Object); ok && object.ClassName() == "Array" {
		return object
	}
	return nil
}
