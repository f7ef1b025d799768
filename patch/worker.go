package patch

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"time"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/patchcode"
	"corvid/internal/script"
	"corvid/query"
)

// step is what a patch does for one match.
type step struct {
	match
	// end is the offset of the next match.
	end int

	// The rest holds while the documents in reads keep their etags.
	reads   []match
	skipped bool
	writes  []write
	output  []string
	failure *api.PatchError
	// written is the change vector that the match has got.
	written api.ChangeVector
	// slow marks a failure that took seconds, which a dry run cannot afford on every document.
	slow bool
}

// write is a put or, without a body, a delete.
type write struct {
	engine.Draft
	expect api.Expectation
}

func (s *step) size() (size int) {
	for _, w := range s.writes {
		size += len(w.Body)
	}
	return size
}

// worker computes steps, on one goroutine at a time.
type worker struct {
	ctx  context.Context
	req  *api.PatchRequest
	code *patchcode.Code

	runner *script.PatchRunner
	source query.Source
	step   *step
}

// compute fills in a step from a source. The error is one that no document is to blame for.
func (w *worker) compute(source query.Source, s *step) error {
	*s = step{match: s.match, end: s.end}
	w.source, w.step = source, s
	started := time.Now()
	err := w.patch()
	if err == nil {
		return nil
	}
	if s.failure, s.writes, s.slow = w.code.Failure(s.id, err), nil, time.Since(started) > time.Second; s.failure == nil {
		return err
	}
	return nil
}

// load notes what was read.
func (w *worker) load(id string) (query.Doc, bool, error) {
	doc, found, err := w.source.Load(id)
	w.step.reads = append(w.step.reads, match{id, doc.Etag})
	return doc, found, err
}

func (w *worker) patch() error {
	s := w.step
	doc, found, err := w.load(s.id)
	if found && err == nil && doc.Etag != s.etag && w.req.ID == "" {
		found, err = query.Meets(w.ctx, w.source, w.req.Query, doc)
	}
	if s.skipped = !found; !found || err != nil {
		return err
	}
	// This also verifies the checksum, so that damage is not written back as sound.
	stored, err := w.source.Document(doc)
	if err != nil {
		return err
	}
	if stored.Conflicted {
		return api.Errorf(api.ErrConcurrency, "it is in conflict: resolve that first")
	}
	if expect := w.req.Expect; expect.Checked && expect.ChangeVector != stored.ChangeVector {
		return &api.ConcurrencyError{ID: stored.ID, Expected: expect.ChangeVector, Actual: stored.ChangeVector}
	}
	switch {
	case w.code.Script != nil:
		return w.runScript(stored)
	case w.code.Commands != nil:
		return w.runCommands(stored)
	}
	s.writes = []write{{Draft: engine.Draft{ID: stored.ID}}}
	return nil
}

func (w *worker) runCommands(stored api.Document) error {
	document := []byte(stored.Body)
	if w.code.Commands.Metadata {
		document = stored.EditableJSON()
	}
	patched, err := w.code.Commands.Apply(document)
	if err != nil {
		return err
	}
	return w.replace(stored, patched)
}

// replace adds the write of a patched document, unless that is the same. One without @metadata keeps its own.
// A document that is yet to be created has no etag and no collection.
func (w *worker) replace(stored api.Document, patched []byte) error {
	draft, err := engine.DraftOf(patched)
	switch {
	case err != nil:
		return err
	case draft.ID != "" && !strings.EqualFold(draft.ID, stored.ID):
		return api.Errorf(api.ErrInvalid, "a patch cannot change an id; put a copy and delete the document")
	case draft.Collection != "" && stored.Collection != "" && !strings.EqualFold(draft.Collection, stored.Collection):
		return api.Errorf(api.ErrInvalid, "a patch cannot move a document to collection %q; delete it first, then put it", draft.Collection)
	case len(draft.Body) == len(patched):
		draft.Metadata = stored.Metadata
	}
	if draft.ID = stored.ID; stored.Etag != 0 && bytes.Equal(draft.Body, stored.Body) && bytes.Equal(draft.Metadata, stored.Metadata) {
		return nil
	}
	w.step.writes = append(w.step.writes, write{Draft: draft})
	return draft.Validate()
}

func (w *worker) runScript(stored api.Document) (err error) {
	if w.runner == nil {
		if w.runner, err = w.code.NewRunner(w.ctx, w.loadForScript); err != nil {
			return err
		}
	}
	effects, err := w.runner.Run(scriptValue(stored))
	if w.runner.Broken() {
		w.runner = nil // the next document is not to blame
	}
	if w.step.output = effects.Output; err != nil {
		return err
	}
	// A script that puts or deletes its own document has said what becomes of it.
	if !slices.ContainsFunc(effects.Writes, func(other script.Write) bool { return strings.EqualFold(other.ID, stored.ID) }) {
		if err := w.replace(stored, effects.Document); err != nil {
			return err
		}
	}
	for _, wanted := range effects.Writes {
		if err := w.addWrite(wanted); err != nil {
			return err
		}
	}
	return nil
}

func scriptValue(doc api.Document) script.Value {
	return script.Value{JSON: doc.Body, ID: doc.ID, Describe: func() (api.Document, error) { return doc, nil }}
}

func (w *worker) loadForScript(id string) (script.Value, bool, error) {
	doc, err := w.loadDocument(id)
	if doc == nil {
		return script.Value{}, false, err
	}
	return scriptValue(*doc), true, err
}

// loadDocument is nil for a missing one.
func (w *worker) loadDocument(id string) (*api.Document, error) {
	raw, found, err := w.load(id)
	if !found {
		return nil, err
	}
	doc, err := w.source.Document(raw)
	return &doc, err
}

// addWrite leaves out a put or delete that would change nothing.
func (w *worker) addWrite(wanted script.Write) (err error) {
	var next write
	if wanted.JSON != nil {
		if next.Draft, err = engine.DraftOf(wanted.JSON); err != nil {
			return err
		}
	}
	if next.ID = wanted.ID; wanted.ChangeVector != nil {
		next.expect = api.IfMatch(api.ChangeVector(*wanted.ChangeVector))
	}
	writtenBefore := slices.ContainsFunc(w.step.writes, func(other write) bool { return strings.EqualFold(other.ID, next.ID) })
	now, err := w.loadDocument(next.ID)
	if err != nil {
		return err
	}
	if writtenBefore || next.expect.Checked || next.changes(now) {
		w.step.writes = append(w.step.writes, next)
	}
	return next.Validate()
}

func (w write) changes(now *api.Document) bool {
	if now == nil || w.Body == nil {
		return now != nil || w.Body != nil
	}
	return !bytes.Equal(w.Body, now.Body) || !bytes.Equal(w.Metadata, now.Metadata) || w.Collection != "" && !strings.EqualFold(w.Collection, now.Collection)
}
