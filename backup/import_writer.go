package backup

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/files/source"
)

// writer stores batches, and counts what has been committed.
type writer struct {
	db        *engine.DB
	operation *engine.Operation
	req       api.ImportRequest
	committed tally
	// held is the staged content, by hash, that no stored document refers to yet.
	held  map[string]*engine.Blob
	spare []*engine.Blob
}

func newWriter(db *engine.DB, operation *engine.Operation, req api.ImportRequest) *writer {
	return &writer{db: db, operation: operation, req: req, committed: newTally(), held: map[string]*engine.Blob{}}
}

// hold takes over the duty to release blobs.
func (w *writer) hold(blobs []*engine.Blob) {
	for _, blob := range blobs {
		if w.held[blob.Hash] == nil {
			w.held[blob.Hash] = blob
		} else {
			w.spare = append(w.spare, blob)
		}
	}
}

func (w *writer) write(ctx context.Context, b *batch) error {
	for steps := b.steps; len(steps) > 0; {
		// Conditional steps are judged by what is committed, so they get transactions of their own.
		run := steps
		if end := slices.IndexFunc(steps, func(s step) bool { return s.conditional() != steps[0].conditional() }); end >= 0 {
			run = steps[:end]
		}
		steps = steps[len(run):]
		run, err := w.withoutOutdated(ctx, run)
		for err == nil && len(run) > 0 {
			run, err = w.commit(ctx, run)
		}
		if err != nil {
			return err
		}
	}
	return w.releaseSpare()
}

// conditional marks a tombstone that says what it buried. An export lists tombstones after
// documents, so one may follow the document or attachment that has since taken its name.
func (s step) conditional() bool {
	return s.kind == source.AttachmentTombstone || s.kind == source.Tombstone && s.draft.Collection != ""
}

func (w *writer) withoutOutdated(ctx context.Context, run []step) ([]step, error) {
	if !run[0].conditional() {
		return run, nil
	}
	var current []step
	for _, s := range run {
		doc, err := w.db.Get(ctx, s.draft.ID)
		if errors.Is(err, api.ErrNotFound) {
			continue
		} else if err != nil {
			return nil, err
		}
		if s.buries(doc) {
			current = append(current, s)
		}
	}
	return current, nil
}

func (s step) buries(doc api.Document) bool {
	if s.kind == source.Tombstone {
		return strings.EqualFold(doc.Collection, s.draft.Collection)
	}
	gone := s.draft.Attachments[0]
	return slices.ContainsFunc(doc.Attachments, func(a api.Attachment) bool {
		return strings.EqualFold(a.Name, gone.Name) && a.Hash == gone.Hash
	})
}

// commit writes as many steps as one transaction takes, and returns the rest.
func (w *writer) commit(ctx context.Context, steps []step) ([]step, error) {
	var counts tally
	var done int
	var refusal error
	err := w.operation.Update(ctx, func(tx *engine.Tx) error {
		counts, refusal = newTally(), nil
		for done = 0; done < len(steps) && (done == 0 || !tx.Full()); done++ {
			if refusal = counts.apply(tx, &steps[done]); refusal != nil {
				return refusal
			}
		}
		return nil
	})
	if errors.Is(err, api.ErrInvalid) && refusal != nil {
		// The refusal took the steps before it down too.
		for before := steps[:done]; len(before) > 0; {
			if before, err = w.commit(ctx, before); err != nil {
				return nil, err
			}
		}
		if !w.req.SkipBadRows {
			return nil, &api.RowError{Position: steps[done].at, Message: refusal.Error()}
		}
		steps[done] = badStep(steps[done].at, refusal.Error())
		return steps[done:], nil
	} else if err != nil {
		return nil, err
	}
	w.committed.add(counts)
	w.noteAttached(steps[:done])
	w.req.Progress.Report(w.committed.Documents, 0)
	return steps[done:], nil
}

// noteAttached lets go of the content that stored documents now keep alive.
func (w *writer) noteAttached(steps []step) {
	for i := 0; i < len(steps) && len(w.held) > 0; i++ {
		if kind := steps[i].kind; kind != source.Document && kind != source.Revision {
			continue
		}
		for _, attachment := range steps[i].draft.Attachments {
			if blob := w.held[attachment.Hash]; blob != nil {
				w.spare = append(w.spare, blob)
				delete(w.held, attachment.Hash)
			}
		}
	}
}

func (w *writer) releaseSpare() error {
	spare := w.spare
	if w.spare = nil; len(spare) == 0 {
		return nil
	}
	return w.db.ReleaseBlobs(spare...)
}

// finish leaves the operation marked as unfinished unless the whole file was stored.
func (w *writer) finish(complete bool) error {
	w.committed.LeaveOut("attachments without a document", len(w.held))
	w.spare = slices.AppendSeq(w.spare, maps.Values(w.held))
	if err := w.releaseSpare(); err != nil || !complete {
		return err
	}
	return w.operation.Finish()
}

func (w *writer) report(format string) api.ImportReport {
	report := w.committed.ImportReport
	report.Format, report.Operation = format, w.operation.ID()
	return report
}
