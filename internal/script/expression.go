package script

import (
	"context"
	"fmt"
	"strings"

	"github.com/dop251/goja"
)

// Expression is a compiled projection or condition.
type Expression struct {
	functions []*program
	body      *program
}

// CompileExpression compiles an expression over variables of the given names. It can call
// functions, which are whole declarations: "function f(x) { … }". The error is an [*Error].
func CompileExpression(expr Snippet, functions []Snippet, names []string) (*Expression, error) {
	return compileFunction(&program{
		Snippet: expr, name: "expression",
		before: "(function(" + strings.Join(names, ",") + "){return (", after: "\n)})",
	}, functions)
}

func compileFunction(body *program, functions []Snippet) (*Expression, error) {
	e := &Expression{body: body}
	for i, declaration := range functions {
		p := &program{Snippet: declaration, name: fmt.Sprintf("function %d", i+1)}
		if err := p.compile(nil); err != nil {
			return nil, err
		}
		e.functions = append(e.functions, p)
	}
	if err := e.body.compile(nil); err != nil {
		return nil, err
	}
	return e, nil
}

// ExpressionRunner evaluates one expression, on one goroutine at a time.
type ExpressionRunner struct {
	sandbox *sandbox
	body    function
}

// NewRunner makes a runner that works until ctx ends.
func (e *Expression) NewRunner(ctx context.Context, host Host) (*ExpressionRunner, error) {
	s, err := newSandbox(ctx, host)
	if err != nil {
		return nil, err
	}
	for _, declaration := range e.functions {
		if _, err := s.run(declaration); err != nil {
			return nil, err
		}
	}
	compiled, err := s.run(e.body)
	if err != nil {
		return nil, err
	}
	body := functionOf(compiled)
	if body == nil {
		return nil, &Error{Offset: e.body.Offset, Message: "expected one expression"}
	}
	return &ExpressionRunner{sandbox: s, body: body}, nil
}

// Eval appends the expression's value as compact JSON, or nothing if it is undefined. The
// arguments are in the order of their names, and the first is also `this`. The error is an
// [*Error], the context's or the host's, and the runner can be used again after it.
func (r *ExpressionRunner) Eval(dst []byte, args []Value) ([]byte, error) {
	s := r.sandbox
	err := s.call(func() {
		call := goja.FunctionCall{This: goja.Undefined(), Arguments: make([]goja.Value, len(args))}
		for i, arg := range args {
			call.Arguments[i] = s.wrap(arg)
		}
		if len(args) > 0 {
			call.This = call.Arguments[0]
		}
		dst = s.encode(dst, r.body(call))
	})
	return dst, err
}
