package script

import (
	"context"

	"github.com/dop251/goja"

	"corvid/internal/jsondoc"
)

// Patch is a compiled patch script.
type Patch struct{ Expression }

// CompilePatch compiles the body of a function whose `this` is the document, as is alias if that is
// not empty. prelude is JavaScript of ours that runs first. The error is an [*Error].
func CompilePatch(body Snippet, functions []Snippet, alias, prelude string) (*Patch, error) {
	e, err := compileFunction(&program{Snippet: body, name: "script", before: "(function(" + alias + "){" + prelude + "{", after: "\n}})"}, functions)
	if err != nil {
		return nil, err
	}
	return &Patch{*e}, nil
}

// Effects is what a patch did for one document. Nothing has been stored.
type Effects struct {
	// Document is the patched one. It has @metadata only if the script looked at that.
	Document []byte
	Writes   []Write
	Output   []string
}

// Write is a call of put or del.
type Write struct {
	ID string
	// JSON is nil for a delete.
	JSON []byte
	// ChangeVector is what the script expects the document to have, or nil.
	ChangeVector *string

	source goja.Value
}

// The bounds on one document's effects.
const (
	maxWrites      = 10_000
	maxOutputLines = 100
	maxOutputLine  = 4096
)

// PatchRunner applies one patch, on one goroutine at a time.
type PatchRunner struct {
	*ExpressionRunner
	effects Effects
	// size counts the bytes of the writes.
	size int
	// globals are as they were before the first document.
	globals *goja.Object
}

// NewRunner makes a runner that works until ctx ends. A script's loads see its own earlier writes.
func (p *Patch) NewRunner(ctx context.Context, host Host) (*PatchRunner, error) {
	r := &PatchRunner{}
	stored := host.Load
	host.Load = func(id string) (Value, bool, error) {
		if write := r.lastWriteTo(id); write != nil {
			return Value{JSON: write.JSON, ID: write.ID}, write.JSON != nil, nil
		}
		return stored(id)
	}
	var err error
	if r.ExpressionRunner, err = p.Expression.NewRunner(ctx, host); err != nil {
		return nil, err
	}
	if err := r.sandbox.call(r.installGlobals); err != nil {
		return nil, err
	}
	if _, err := r.sandbox.run(legacyHelpers()); err != nil {
		return nil, err
	}
	return r, r.sandbox.call(r.shieldGlobals)
}

// Broken reports that the JavaScript engine itself failed, after which the runner is of no use.
func (r *PatchRunner) Broken() bool { return r.sandbox.broken != nil }

// Run patches a document. After an error, which is an [*Error], the context's or the host's, only
// the output counts, and the runner can be used again unless it is [PatchRunner.Broken].
func (r *PatchRunner) Run(document Value) (Effects, error) {
	s := r.sandbox
	r.effects, r.size = Effects{}, 0
	err := s.call(func() {
		r.resetGlobals(document.ID)
		this := s.wrap(document)
		r.body(goja.FunctionCall{This: this, Arguments: []goja.Value{this}})
		r.effects.Document = r.encodeDocument(make([]byte, 0, len(document.JSON)+64), this)
		// What is assigned after put(id(this), this) counts too.
		if own := r.lastWriteTo(document.ID); own != nil && own.source == this {
			own.JSON = r.effects.Document
		}
	})
	return r.effects, err
}

// encodeDocument adds the metadata of a stored document, if the script has had it in hand.
func (r *PatchRunner) encodeDocument(dst []byte, document goja.Value) []byte {
	if view := objectViewOf(document); view != nil && view.metadata != nil && !view.Has(metadataKey) {
		view.Set(metadataKey, view.metadata)
		defer view.Delete(metadataKey)
	}
	encoded := r.sandbox.encode(dst, document)
	if kind := jsondoc.KindOf(encoded); kind != jsondoc.Object {
		r.sandbox.throw("a document is an object, not %s", kind)
	}
	return encoded
}
