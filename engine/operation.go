package engine

import (
	"context"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Operation is a group of writes that is taken back as a whole. It is for one goroutine.
type Operation struct {
	db          *DB
	id          api.OperationID
	kind        api.OperationKind
	description string
	undoes      api.OperationID
	// single says that the first transaction is also the last.
	single bool
}

// BeginOperation starts work that may take many transactions. It is listed from its first write
// on, as unfinished until [Operation.Finish].
func (db *DB) BeginOperation(kind api.OperationKind, description string) *Operation {
	return &Operation{db: db, kind: kind, description: description}
}

func (db *DB) singleOperation(kind api.OperationKind) *Operation {
	return &Operation{db: db, kind: kind, single: true}
}

// ID is zero until the operation has written something.
func (op *Operation) ID() api.OperationID { return op.id }

// Update runs write in one transaction, and returns when that is on disk or has failed as a
// whole. Transactions are shared between callers, so write may run more than once: it must
// begin its own counting afresh, and must not call the database other than through tx.
func (op *Operation) Update(ctx context.Context, write func(tx *Tx) error) error {
	var log operationLog
	err := op.db.update(ctx, func(tx *Tx) error {
		log = operationLog{id: op.id}
		tx.log = &log
		defer func() { tx.log = nil }()
		if err := write(tx); err != nil {
			return err
		}
		op.saveLog(tx)
		return nil
	})
	if err == nil {
		op.id = log.id
	}
	return err
}

func (op *Operation) saveLog(tx *Tx) {
	log := tx.log
	if log.id == 0 {
		return
	}
	s, found := findOperation(tx, log.id)
	if !found {
		s = summary{undoes: op.undoes, Operation: api.Operation{ID: log.id, Kind: op.kind, Description: op.description, Time: tx.now.time()}}
	}
	if len(log.lines) > 0 {
		tx.putLast(operationsBucket, partKey(s.ID, s.logParts), log.lines)
		s.logParts++
		s.Documents += log.documents
	}
	if s.Unfinished = !op.single && !log.finished; log.finished {
		tx.dropWork(s.ID)
	}
	tx.saveSummary(s)
}

// Finish marks the operation as complete.
func (op *Operation) Finish() error {
	// Work that is done is worth recording even if its caller has just been cancelled.
	return op.Update(context.Background(), func(tx *Tx) error {
		tx.Finish()
		return nil
	})
}

// summary is an operation as it is stored.
type summary struct {
	api.Operation
	// undoes is the operation that this one took back, or zero.
	undoes   api.OperationID
	logParts uint32
}

func (tx *Tx) saveSummary(s summary) {
	out := boltfile.AppendUint(nil, ticksOf(s.Time))
	out = boltfile.AppendUint(boltfile.AppendUint(out, s.Documents), flagIf(s.Unfinished, 1))
	out = boltfile.AppendUint(boltfile.AppendUint(boltfile.AppendUint(out, s.UndoneBy), s.undoes), s.logParts)
	tx.putLast(operationsBucket, boltfile.NumberKey(s.ID), boltfile.AppendBytes(boltfile.AppendBytes(out, s.Kind), s.Description))
}

func decodeSummary(id api.OperationID, stored []byte) summary {
	d := boltfile.Decode(stored)
	s := summary{Operation: api.Operation{ID: id, Time: ticks(d.Uint()).time(), Documents: int(d.Uint()), Unfinished: d.Uint() != 0}}
	s.UndoneBy, s.undoes, s.logParts = api.OperationID(d.Uint()), api.OperationID(d.Uint()), uint32(d.Uint())
	s.Kind, s.Description = api.OperationKind(d.Text()), d.Text()
	return s
}

func findOperation(s store, id api.OperationID) (summary, bool) {
	stored := s.bucket(operationsBucket).Get(boltfile.NumberKey(id))
	if stored == nil {
		return summary{}, false
	}
	found := decodeSummary(id, stored)
	found.Resumable = found.Unfinished && s.bucket(operationsBucket).Get(progressKey(id)) != nil
	return found, true
}

// changeSummary does nothing for an operation that has expired.
func (tx *Tx) changeSummary(id api.OperationID, change func(*summary)) {
	if s, found := findOperation(tx, id); found {
		change(&s)
		tx.saveSummary(s)
	}
}

// newestOperations walks back through the operations. Their numbers have no gaps, and they expire oldest first.
func (s *Snapshot) newestOperations(yield func(summary) bool) {
	for id := s.catalog.LastOperation; id > 0; id-- {
		if op, found := findOperation(s, id); !found || !yield(op) {
			return
		}
	}
}

// Operation describes one, or fails with [api.ErrNotFound].
func (db *DB) Operation(ctx context.Context, id api.OperationID) (api.Operation, error) {
	return view(ctx, db, func(s *Snapshot) (api.Operation, error) {
		op, err := existingOperation(s, id)
		return op.Operation, err
	})
}

func existingOperation(s store, id api.OperationID) (summary, error) {
	op, found := findOperation(s, id)
	if !found {
		return op, api.Errorf(api.ErrNotFound, "operation %d not found", id)
	}
	return op, nil
}

func (db *DB) Operations(ctx context.Context, limit int) ([]api.Operation, error) {
	return view(ctx, db, func(s *Snapshot) (list []api.Operation, _ error) {
		for op := range s.newestOperations {
			if list = append(list, op.Operation); len(list) == limit {
				break
			}
		}
		return list, nil
	})
}
