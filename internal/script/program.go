package script

import (
	"errors"
	"fmt"
	"sort"

	"github.com/dop251/goja"
	"github.com/dop251/goja/ast"
	"github.com/dop251/goja/file"
	"github.com/dop251/goja/parser"

	"corvid/api"
)

// program is one compiled piece of JavaScript.
type program struct {
	Snippet
	// name tells it from the others in its sandbox.
	name string
	// before and after are text put around the source.
	before, after string
	// standalone says that there is no enclosing text, so that messages name the place themselves.
	standalone bool
	// builtIn marks code of ours, whose faults are placed where the script called it.
	builtIn bool

	file *file.File
	code *goja.Program
}

// compile shows the tree to inspect, if given, as it was written.
func (p *program) compile(inspect func(*ast.Program)) *Error {
	if len(p.Source) > api.MaxQueryBytes {
		return errorf("the script is larger than the limit of %d MiB", api.MaxQueryBytes>>20)
	}
	// A source map comment would otherwise make the parser read a file.
	tree, err := goja.Parse(p.name, p.before+p.Source+p.after, parser.WithDisableSourceMaps)
	if err != nil {
		return p.compileError(err)
	}
	if at, fault := unsupported(tree); fault != "" {
		return &Error{Offset: p.enclosingOffset(at), Message: fault}
	} else if at = bracketPastLimit(tree, len(p.before), len(p.before)+len(p.Source)); at >= 0 {
		return &Error{Offset: p.enclosingOffset(at), Message: tooDeep}
	}
	if inspect != nil {
		inspect(tree)
	}
	rewrite(tree)
	p.file = tree.File
	if p.code, err = goja.CompileAST(tree, false); err != nil {
		return p.compileError(err)
	}
	return nil
}

func (p *program) compileError(err error) *Error {
	if syntax, ok := errors.AsType[*goja.CompilerSyntaxError](err); ok {
		if syntax.Message == gojaTooDeep {
			syntax.Message = tooDeep
		} else if p.after != "" && syntax.Offset >= len(p.before)+len(p.Source) {
			syntax.Message = "Unexpected end of input"
		}
		return &Error{Offset: p.enclosingOffset(syntax.Offset), Message: syntax.Message}
	}
	return errorf("%v", err)
}

// enclosingOffset converts an offset in the compiled text.
func (p *program) enclosingOffset(offset int) int {
	return p.Offset + min(max(offset-len(p.before), 0), len(p.Source))
}

// offsetOf searches for a position, since goja tells a frame's line and column but not its offset.
func (p *program) offsetOf(position file.Position) int {
	return p.enclosingOffset(sort.Search(len(p.file.Source()), func(offset int) bool {
		at := p.file.Position(offset)
		return at.Line > position.Line || at.Line == position.Line && at.Column >= position.Column
	}))
}

func (p *program) errorAt(offset int, message string) *Error {
	if p.standalone {
		message = fmt.Sprintf("%s, %s: %s", p.name, api.PositionIn(p.Source, offset), message)
		offset = -1
	}
	return &Error{Offset: offset, Message: message}
}
