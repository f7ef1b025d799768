package engine

import (
	"context"
	"errors"

	"corvid/api"
)

const (
	maxSkippedListed = 1000
	maxUndoSamples   = 5
)

// Undo works in several transactions, in the order of the operation's writes, so that restored
// documents keep their order. If it is interrupted, asking again does the rest.
func (db *DB) Undo(ctx context.Context, req api.UndoRequest) (api.UndoResult, error) {
	target, err := view(ctx, db, func(s *Snapshot) (summary, error) { return s.undoTarget(req.Operation) })
	if err == nil && target.Resumable && !req.DryRun {
		// Without its work the patch cannot go on, even if it is running now, so its log is complete.
		id := target.ID
		err = db.update(ctx, func(tx *Tx) (err error) {
			tx.dropWork(id)
			target, err = existingOperation(tx, id)
			return err
		})
	}
	if err != nil {
		return api.UndoResult{}, err
	}
	u := undo{db: db, req: req, target: target, result: api.UndoResult{Undone: target.Operation}}
	u.op = db.BeginOperation(api.OperationUndo, "Undo: "+target.Description)
	u.op.undoes = target.ID
	err = u.run(ctx)
	u.result.Operation = u.op.ID()
	return u.result, err
}

func (s *Snapshot) undoTarget(id api.OperationID) (summary, error) {
	if id == 0 {
		for op := range s.newestOperations {
			if op.Kind != api.OperationUndo && op.UndoneBy == 0 {
				return op, nil
			}
		}
		return summary{}, api.Errorf(api.ErrNotFound, "there is nothing to undo")
	}
	op, err := existingOperation(s, id)
	if op.UndoneBy != 0 {
		err = api.Errorf(api.ErrInvalid, "operation %d was already undone by operation %d", id, op.UndoneBy)
	}
	return op, err
}

type undo struct {
	db     *DB
	req    api.UndoRequest
	target summary
	op     *Operation
	result api.UndoResult
	done   int
}

func (u *undo) run(ctx context.Context) error {
	for part := range u.target.logParts {
		lines, err := view(ctx, u.db, func(s *Snapshot) ([]logLine, error) { return s.logPart(u.target.ID, part), nil })
		if err != nil {
			return err
		}
		if u.req.DryRun {
			err = u.preview(ctx, lines)
		} else {
			err = u.apply(ctx, lines)
		}
		if err != nil {
			return err
		}
		u.req.Progress.Report(u.done, u.target.Documents)
	}
	if u.req.DryRun {
		return nil
	}
	return u.finish(ctx)
}

func (u *undo) preview(ctx context.Context, lines []logLine) error {
	return u.db.View(ctx, func(s *Snapshot) error {
		for _, line := range lines {
			if line.kind == logRevision {
				continue
			}
			step := planUndo(s, u.target.ID, line)
			if u.count(step) && len(u.result.Samples) < maxUndoSamples {
				u.result.Samples = append(u.result.Samples, api.DocumentChange{
					ID: line.id, Before: s.catalog.liveDocument(step.now), After: s.catalog.liveDocument(step.earlier),
				})
			}
		}
		return nil
	})
}

func (u *undo) apply(ctx context.Context, lines []logLine) error {
	for len(lines) > 0 {
		before, taken := *u, 0
		err := u.op.Update(ctx, func(tx *Tx) error {
			*u, taken = before, 0
			for ; taken < len(lines) && (taken == 0 || !tx.Full()); taken++ {
				u.applyLine(tx, lines[taken])
			}
			return nil
		})
		if err != nil {
			*u = before
			return err
		}
		lines = lines[taken:]
	}
	return nil
}

func (u *undo) applyLine(tx *Tx, line logLine) {
	if line.kind == logRevision {
		tx.eraseVersion(line.id, line.sequence)
		tx.noteErasure(line.id)
		return
	}
	switch step := planUndo(tx, u.target.ID, line); {
	case !u.count(step):
	case step.reopens():
		tx.reopen(line.id, line.sequence)
	case step.earlier.live():
		tx.rewrite(*step.earlier)
	default:
		tx.writeTombstone(step.now)
	}
}

// count adds a step to the result, and reports whether it needs a write.
func (u *undo) count(step undoStep) bool {
	u.done++
	switch {
	case step.refusal != "":
		if u.result.SkippedCount++; len(u.result.Skipped) < maxSkippedListed {
			u.result.Skipped = append(u.result.Skipped, api.Skipped{ID: step.id, Reason: step.refusal})
		}
		return false
	case step.needless():
		return false
	case step.earlier.live():
		u.result.Restored++
	default:
		u.result.Removed++
	}
	return true
}

// finish marks the target as undone. An older operation that could not be undone at all stays open
// for another try; the latest one does not, or it would bar the way to those before it.
func (u *undo) finish(ctx context.Context) error {
	if u.op.ID() == 0 && u.result.SkippedCount > 0 {
		latest, err := view(ctx, u.db, func(s *Snapshot) (summary, error) { return s.undoTarget(0) })
		if err != nil && !errors.Is(err, api.ErrNotFound) {
			return err
		}
		if latest.ID != u.target.ID {
			return nil
		}
	}
	return u.op.Update(context.Background(), func(tx *Tx) error {
		// Undoing an undo brings back what that undid, which may be an undo in its turn.
		by, inForce := tx.log.operation(tx), true
		for id := u.target.ID; id != 0; inForce = !inForce {
			undone := id
			id = 0
			tx.changeSummary(undone, func(s *summary) {
				if s.UndoneBy = 0; inForce {
					s.UndoneBy = by
				}
				id = s.undoes
			})
			by = undone
		}
		tx.Finish()
		return nil
	})
}

// undoStep is what undoing one log line comes to.
type undoStep struct {
	id string
	// now and earlier are nil or tombstones where there is no document.
	now, earlier *record
	// refusal says why the document is left alone.
	refusal string
}

// reopens says that the operation resolved a conflict.
func (s undoStep) reopens() bool { return s.earlier.live() && s.earlier.conflicted }

// needless says that the document is as it was, and in conflict just if it was then.
func (s undoStep) needless() bool {
	return sameContent(s.now, s.earlier) && s.reopens() == (s.now.live() && s.now.conflicted)
}

// planUndo compares content, not etags, so that operations can be undone one after another:
// taking back the second edit of a document makes a new version that looks like the first.
func planUndo(s store, op api.OperationID, line logLine) undoStep {
	e := s.entry(line.id)
	step := undoStep{id: line.id, now: current(s, e)}
	if line.kind == logReplaced {
		if !e.remembers(line.sequence) {
			step.refusal = "its earlier version is no longer in history"
			return step
		}
		step.earlier = earlier(s, line.sequence)
	}
	if step.needless() {
		return step
	}
	if step.now.live() && step.now.conflicted && step.now.operation != op {
		step.refusal = "in conflict"
	} else if wrote := lastWriteOf(s, op, e, line.sequence); wrote == nil || !sameContent(wrote, step.now) {
		step.refusal = "changed since"
		if !step.now.live() {
			step.refusal = "deleted since"
		}
	}
	return step
}

// lastWriteOf finds the end of the run of versions that op wrote after a place in history.
func lastWriteOf(s store, op api.OperationID, e *entry, after sequence) (last *record) {
	for _, ref := range e.history {
		if ref.sequence <= after || ref.imported() {
			continue
		}
		version := earlier(s, ref.sequence)
		if version.operation != op {
			return last
		}
		last = version
	}
	if now := current(s, e); now != nil && now.operation == op {
		return now
	}
	return last
}
