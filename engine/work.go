package engine

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Work is what an unfinished operation needs in order to go on after a failure or a crash. The engine
// keeps it until the operation finishes, is undone or expires, and does not look inside.
type Work struct {
	// Plan is written once, and Progress by every transaction.
	Plan, Progress []byte
	// MorePlan is saved as the end of Plan, which spares a large one from being copied.
	MorePlan []byte
}

// planPartBytes is small, since the parts beside the progress are written again with it.
const planPartBytes = 4 << 10

// progressKey follows the operation's log. The parts of the plan follow it.
func progressKey(id api.OperationID) []byte { return append(boltfile.NumberKey(id), 0xFF) }

func planKey(id api.OperationID, part int) []byte {
	return binary.BigEndian.AppendUint32(progressKey(id), uint32(part))
}

// ResumeOperation continues an operation that has [Work], or fails and says why it has none.
func (db *DB) ResumeOperation(ctx context.Context, id api.OperationID) (op *Operation, work Work, err error) {
	err = db.View(ctx, func(s *Snapshot) error {
		switch stored, err := existingOperation(s, id); {
		case err != nil:
			return err
		case !stored.Unfinished:
			return api.Errorf(api.ErrInvalid, "operation %d is finished", id)
		case !stored.Resumable:
			return api.Errorf(api.ErrInvalid, "operation %d cannot be resumed: it is no patch, or has been undone", id)
		}
		bucket := s.bucket(operationsBucket)
		work.Progress = bytes.Clone(bucket.Get(progressKey(id)))
		for part := 0; bucket.Get(planKey(id, part)) != nil; part++ {
			work.Plan = append(work.Plan, bucket.Get(planKey(id, part))...)
		}
		return nil
	})
	return &Operation{db: db, id: id}, work, err
}

// UndoBegun reports whether the latest undo of an operation was interrupted, and stands as it was left.
func (db *DB) UndoBegun(ctx context.Context, id api.OperationID) (bool, error) {
	return view(ctx, db, func(s *Snapshot) (bool, error) {
		for op := range s.newestOperations {
			if op.ID <= id || op.undoes == id {
				return op.undoes == id && op.Unfinished && op.UndoneBy == 0, nil
			}
		}
		return false, nil
	})
}

// Operation gives the transaction's operation its number, and so has it listed even if it writes no document.
func (tx *Tx) Operation() api.OperationID { return tx.log.operation(tx) }

// Progress is the operation's as last saved. It is nil once someone else has finished or undone it.
func (tx *Tx) Progress() []byte { return tx.bucket(operationsBucket).Get(progressKey(tx.log.id)) }

// SaveWork stores the operation's progress, and its plan unless that is nil.
func (tx *Tx) SaveWork(work Work) {
	id, part := tx.Operation(), 0
	tx.putLast(operationsBucket, progressKey(id), work.Progress)
	for _, plan := range [][]byte{work.Plan, work.MorePlan} {
		for content := range slices.Chunk(plan, planPartBytes) {
			tx.putLast(operationsBucket, planKey(id, part), content)
			part++
		}
	}
}

// Finish is [Operation.Finish] as a part of the last transaction.
func (tx *Tx) Finish() { tx.log.finished = true }

func (tx *Tx) dropWork(id api.OperationID) {
	bucket := tx.bucket(operationsBucket)
	if bucket.Get(progressKey(id)) == nil {
		return
	}
	tx.remove(operationsBucket, progressKey(id))
	for part := 0; bucket.Get(planKey(id, part)) != nil; part++ {
		tx.remove(operationsBucket, planKey(id, part))
	}
}
