package patch

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/patchcode"
	"corvid/query"
)

// Batch runs a batch that may hold patches. Those are compiled before its transaction and run inside it.
func (h Host) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	b := &batchPatches{host: h, ctx: ctx, workers: map[source]*worker{}}
	return h.DB.BatchWith(ctx, batch, b.compile)
}

// maxRuntimes bounds the JavaScript runtimes that a batch of many different scripts keeps.
const maxRuntimes = 16

// batchPatches shares a worker between the commands that differ only in their ids and the values of their arguments.
type batchPatches struct {
	host    Host
	ctx     context.Context
	workers map[source]*worker
	// started has the workers that may hold a runtime.
	started []*worker
}

type source struct{ script, commands, argNames string }

// change is a compiled text with the arguments of one command.
type change struct {
	worker *worker
	args   map[string]json.RawMessage
}

func (b *batchPatches) change(id string, script api.Script, commands string) (*change, error) {
	key := source{script.Text, commands, fmt.Sprintf("%q", slices.Sorted(maps.Keys(script.Args)))}
	if b.workers[key] == nil {
		req := api.PatchRequest{ID: id, Script: script.Text, Commands: commands}
		code, err := patchcode.Compile(req)
		if err != nil {
			return nil, err
		}
		b.workers[key] = &worker{ctx: b.ctx, req: &req, code: code}
	}
	args, err := patchcode.CompactParameters(script.Args)
	return &change{worker: b.workers[key], args: args}, err
}

func (b *batchPatches) compile(command api.DocumentPatch) (engine.Step, error) {
	p := &documentPatch{DocumentPatch: command, batch: b}
	if strings.TrimSpace(p.ID) == "" {
		return nil, api.Errorf(api.ErrInvalid, "a patch needs the id of a document")
	}
	var err error
	if p.change, err = b.change(p.ID, p.Script, p.Commands); err != nil {
		return nil, err
	}
	if p.CreateIfMissing != nil {
		p.fresh, err = engine.DraftOfPut(api.Put{ID: p.ID, JSON: p.CreateIfMissing})
	} else if p.IfMissing.Text != "" {
		p.ifMissing, err = b.change(p.ID, p.IfMissing, "")
	}
	return p.run, err
}

type documentPatch struct {
	api.DocumentPatch
	batch             *batchPatches
	change, ifMissing *change
	fresh             engine.Draft
}

func (p *documentPatch) run(tx *engine.Tx) (api.WriteResult, error) {
	before := tx.Current(p.ID)
	outcome := &api.PatchOutcome{Status: api.PatchUnchanged}
	if p.ReturnDocuments {
		outcome.Before = tx.Document(p.ID)
	}
	var own api.WriteResult
	var err error
	switch mismatch := p.Expect.Checked && p.Expect.ChangeVector != before.ChangeVector; {
	case mismatch && p.SkipOnMismatch:
		outcome.Status = api.PatchSkipped
	case mismatch:
		err = &api.ConcurrencyError{ID: p.ID, Expected: p.Expect.ChangeVector, Actual: before.ChangeVector}
	case before.Existed:
		own, err = p.apply(tx, p.change, outcome, (*worker).patch)
	case p.CreateIfMissing != nil:
		own, err = tx.Put(p.fresh, "", api.Expectation{})
	case p.ifMissing != nil:
		own, err = p.apply(tx, p.ifMissing, outcome, (*worker).create)
	default:
		outcome.Status = api.PatchMissing
	}
	if err != nil {
		return api.WriteResult{}, err
	}
	if own.Operation == 0 {
		own = before
	} else if outcome.Status = api.PatchChanged; !before.Existed {
		outcome.Status = api.PatchCreated
	}
	if own.Patch = outcome; p.ReturnDocuments {
		outcome.After = tx.Document(own.ID)
	}
	return own, nil
}

// apply computes a change and writes it. The result is of the last write to the patch's own document.
func (p *documentPatch) apply(tx *engine.Tx, c *change, outcome *api.PatchOutcome, compute func(*worker) error) (own api.WriteResult, err error) {
	w, s := p.batch.ready(c), step{match: match{id: p.ID}}
	err = p.batch.host.Read(tx.Snapshot(), func(source query.Source) error {
		w.source, w.step = source, &s
		return compute(w)
	})
	outcome.Output = s.output
	for i := 0; err == nil && i < len(s.writes); i++ {
		var result api.WriteResult
		if result, err = s.writes[i].commit(tx); strings.EqualFold(s.writes[i].ID, p.ID) {
			own = result
		}
	}
	if err != nil {
		if failure := w.code.Failure(p.ID, err); failure != nil {
			return own, failure
		}
	}
	return own, err
}

// ready gives a change's worker its arguments.
func (b *batchPatches) ready(c *change) *worker {
	w := c.worker
	if !slices.Contains(b.started, w) {
		if b.started = append(b.started, w); len(b.started) > maxRuntimes {
			b.started[0].runner, b.started = nil, b.started[1:]
		}
	}
	maps.Copy(w.code.Host.Parameters, c.args)
	return w
}

// create runs the script on an empty document, which is stored even if it stays empty.
func (w *worker) create() error {
	return w.runScript(api.Document{ID: w.step.id, Body: []byte("{}")})
}
