package script

import (
	"slices"
	"strings"
	"sync"

	"github.com/dop251/goja"

	"corvid/api"
	"corvid/internal/jsondoc"
)

func (r *PatchRunner) installGlobals() {
	s := r.sandbox
	s.define("put", r.put)
	s.define("del", r.del)
	s.define("output", r.output)
	console := s.vm.NewObject()
	rethrow(console.Set("log", r.output))
	rethrow(s.vm.Set("console", console))
}

const documentIDName = "__document_id"

// shieldGlobals puts an empty global object in front of the real one, so that all it ever holds is
// what a script assigned without `var`.
func (r *PatchRunner) shieldGlobals() {
	vm := r.sandbox.vm
	r.globals = vm.GlobalObject()
	shield := vm.CreateObject(r.globals)
	rethrow(r.globals.Set("globalThis", shield))
	vm.SetGlobalObject(shield)
}

// resetGlobals takes that back, since it would reach whichever document this runner has next.
func (r *PatchRunner) resetGlobals(documentID string) {
	shield := r.sandbox.vm.GlobalObject()
	for _, name := range shield.Keys() {
		rethrow(shield.Delete(name))
	}
	rethrow(r.globals.Set(documentIDName, documentID))
}

func (r *PatchRunner) lastWriteTo(id string) *Write {
	for i, write := range slices.Backward(r.effects.Writes) {
		if strings.EqualFold(write.ID, id) {
			return &r.effects.Writes[i]
		}
	}
	return nil
}

func (r *PatchRunner) put(call goja.FunctionCall) goja.Value {
	id, document := call.Argument(0), call.Argument(1)
	if !isNullish(id) && !goja.IsString(id) {
		r.sandbox.throw("put takes an id and a document, not %s", id)
	}
	// A copy of a stored document keeps its collection and metadata.
	if view := objectViewOf(document); view != nil && view.describe != nil {
		view.describedMetadata()
	}
	write := Write{JSON: r.encodeDocument(nil, document)}
	if !isNullish(id) {
		write.ID = id.String()
	}
	write.source = document
	r.write(write, call.Argument(2))
	return id
}

func (r *PatchRunner) del(call goja.FunctionCall) goja.Value {
	id := call.Argument(0)
	if !goja.IsString(id) {
		r.sandbox.throw("del takes an id, not %s", id)
	}
	r.write(Write{ID: id.String()}, call.Argument(1))
	return goja.Undefined()
}

func (r *PatchRunner) write(write Write, changeVector goja.Value) {
	if !isNullish(changeVector) {
		write.ChangeVector = new(changeVector.String())
	}
	if r.size += len(write.JSON); len(r.effects.Writes) == maxWrites || r.size > api.MaxDocumentBytes {
		r.sandbox.abort(errorf("the script writes more than the limit of %d documents or %d MiB for one match", maxWrites, api.MaxDocumentBytes>>20))
	}
	r.effects.Writes = append(r.effects.Writes, write)
}

func (r *PatchRunner) output(call goja.FunctionCall) goja.Value {
	if len(r.effects.Output) == maxOutputLines {
		return goja.Undefined()
	}
	words := make([]string, len(call.Arguments))
	for i, value := range call.Arguments {
		if _, isObject := value.(*goja.Object); isObject && functionOf(value) == nil {
			words[i] = string(r.sandbox.encode(nil, value))
		} else if raw := r.sandbox.spellings.of(value); jsondoc.KindOf(raw) == jsondoc.Number {
			words[i] = string(raw)
		} else {
			words[i] = value.String()
		}
	}
	line := strings.Join(words, " ")
	if len(line) > maxOutputLine {
		line = strings.ToValidUTF8(line[:maxOutputLine], "") + "…"
	}
	r.effects.Output = append(r.effects.Output, line)
	return goja.Undefined()
}

// legacyHelpers are what scripts written for RavenDB 3 and earlier use, and loadPath.
var legacyHelpers = sync.OnceValue(func() *program {
	p := &program{name: "helpers", builtIn: true, Snippet: Snippet{Source: `
		Object.entries({
			Map(f) { return this.map((item, i) => f.call(item, item, i)) },
			Where(f) { return this.filter((item, i) => f.call(item, item, i)) },
			RemoveWhere(f) {
				const kept = this.filter((item, i) => !f.call(item, item, i))
				kept.forEach((item, i) => { this[i] = item })
				this.length = kept.length
				return this
			},
			Remove(value) { return this.RemoveWhere(item => item === value) },
		}).forEach(([name, value]) => Object.defineProperty(Array.prototype, name, { value, writable: true, configurable: true }))

		function LoadDocument(key) { return load(key) }
		function DeleteDocument(key) { del(key) }
		function PutDocument(key, doc, metadata) {
			const { "Raven-Entity-Name": collection, ...rest } = metadata ?? {}
			return put(key, metadata ? { ...doc, "@metadata": { "@collection": collection, ...rest } } : doc)
		}
		function loadPath(doc, path) {
			let reached = doc
			for (const name of path.replaceAll("[]", "").split("."))
				reached = Array.isArray(reached) ? reached.flatMap(item => item[name] ?? []) : reached[name]
			return load(reached)
		}`,
	}}
	if err := p.compile(nil); err != nil {
		panic(err)
	}
	return p
})
