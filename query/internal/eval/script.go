package eval

import (
	"errors"

	"corvid/api"
	"corvid/internal/script"
	"corvid/query/internal/syntax"
	"corvid/query/internal/value"
)

// ScriptValue shows a stored document to JavaScript.
func ScriptValue(store Store, d *value.Document) script.Value {
	held := *d
	return script.Value{JSON: d.Body, ID: string(d.ID), Describe: func() (api.Document, error) { return store.Describe(&held) }}
}

// ScriptHost lets JavaScript load documents.
func ScriptHost(store Store) script.Host {
	return script.Host{Load: func(id string) (script.Value, bool, error) {
		d, found, err := store.Load(id)
		return ScriptValue(store, &d), found, err
	}}
}

func (c *compiler) script(node *syntax.Script) operand {
	m, p := c.m, c.m.program
	compiled, err := p.compileScript(node)
	m.blameScript(node, err)
	inputs, args := c.exprs(node.Args), make([]script.Value, len(node.Args))
	var runner *script.ExpressionRunner
	var result []byte
	return operand{eval: func() Value {
		if runner == nil {
			host := ScriptHost(p.store)
			host.Parameters = p.options.Parameters
			runner, err = compiled.NewRunner(m.ctx, host)
			m.blameScript(node, err)
		}
		for i, input := range inputs {
			args[i] = p.scriptArgument(input.eval())
		}
		result, err = runner.Eval(result[:0], args)
		m.blameScript(node, err)
		return value.FromJSON(m.arena.Bytes(result))
	}}
}

func (p *Program) scriptArgument(v Value) script.Value {
	if d := v.Document(); d != nil && len(d.ID) > 0 {
		return ScriptValue(p.store, d)
	}
	return script.Value{JSON: v.AppendJSON(nil, value.AppendBody)}
}

func (p *Program) compileScript(node *syntax.Script) (*script.Expression, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if compiled := p.scripts[node]; compiled != nil {
		return compiled, nil
	}
	functions := make([]script.Snippet, len(node.Functions))
	for i, f := range node.Functions {
		functions[i] = script.Snippet{Source: f.Source, Offset: f.Pos()}
	}
	compiled, err := script.CompileExpression(script.Snippet{Source: node.Source, Offset: node.Pos()}, functions, node.Names)
	p.scripts[node] = compiled
	return compiled, err
}

func (m *machine) blameScript(node *syntax.Script, err error) {
	fault, inScript := errors.AsType[*script.Error](err)
	if !inScript {
		must(err)
		return
	}
	if m.at = fault.Offset; m.at < 0 {
		m.at = node.Pos()
	}
	value.Fail("%s", fault.Message)
}
