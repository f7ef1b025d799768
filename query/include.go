package query

import (
	"slices"
	"strings"

	"corvid/api"
	"corvid/query/internal/eval"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// withIncludes takes the calls of Include out of the query, and has the rows that go to deliver
// load what they name. Their paths start at the document that a row came from.
func (x *execution) withIncludes(deliver rowFunc) (rowFunc, error) {
	source, calls := eval.Unwind(x.tree)
	var pipes []*eval.Pipe
	included := includer{source: x.source, into: &x.result.Includes}
	isInclude := func(call *syntax.Call) bool { return call.Name == "Include" && len(call.Args) == 1 }
	for _, call := range calls {
		if !isInclude(call) {
			continue
		}
		pipe, err := x.program.NewPipe([]*syntax.Call{{At: call.At, Name: "Select", Args: []syntax.Expr{pathLambda(call.Args[0])}}}, false, included.add)
		if err != nil {
			return nil, err
		}
		pipes = append(pipes, pipe)
	}
	if len(pipes) == 0 {
		return deliver, nil
	}
	x.tree = syntax.Chained(source, slices.DeleteFunc(calls, isInclude)...)
	return func(row value.Value, origin *value.Document) error {
		subject := row
		if origin != nil {
			subject = value.FromDocument(origin)
		}
		for _, pipe := range pipes {
			if err := pipe.Run(subject); err != nil {
				return err
			}
		}
		return deliver(row, origin)
	}, nil
}

// pathLambda turns Include("Lines.Product") into a lambda that goes through any arrays on its way.
func pathLambda(node syntax.Expr) syntax.Expr {
	path, isText := literalText(node)
	if !isText {
		return node
	}
	at := syntax.At(node.Pos())
	lambda := func(body func(x syntax.Expr) syntax.Expr) syntax.Expr {
		return &syntax.Lambda{At: at, Params: []syntax.Pattern{{"x"}}, Body: body(&syntax.Name{At: at, Name: "x"})}
	}
	return lambda(func(reached syntax.Expr) syntax.Expr {
		for _, name := range strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune(".,[]", r) }) {
			field := lambda(func(x syntax.Expr) syntax.Expr { return &syntax.Member{At: at, Target: x, Name: name} })
			values := &syntax.Call{At: at, Name: "Values", Args: []syntax.Expr{reached}}
			reached = &syntax.Call{At: at, Target: values, Name: "Select", Args: []syntax.Expr{field}}
		}
		return reached
	})
}

// includer gathers documents, each once.
type includer struct {
	source Source
	into   *[]api.Document
	seen   map[string]bool
}

// add is for the callback of a pipe.
func (in *includer) add(ids value.Value) {
	if in.seen == nil {
		in.seen = map[string]bool{}
	}
	ids.Leaves(func(id value.Value) bool {
		if id.Kind() == value.String && !in.seen[strings.ToLower(id.Text())] {
			kept := strings.Clone(id.Text())
			in.seen[strings.ToLower(kept)] = true
			eval.Abort(in.load(kept))
		}
		return true
	})
}

func (in *includer) load(id string) error {
	d, found, err := in.source.Load(id)
	if err != nil || !found {
		return err
	}
	doc, err := in.source.Document(d)
	*in.into = append(*in.into, doc)
	return err
}
