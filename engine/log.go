package engine

import (
	"corvid/api"
	"corvid/internal/boltfile"
)

// operationLog collects what one transaction of an operation did, for undo.
// A nil log stands for writes that belong to no operation.
type operationLog struct {
	// amending keeps no history of the versions that the operation itself wrote.
	amending bool

	id        api.OperationID
	lines     []byte
	documents int
	// finished says that this transaction is the last.
	finished bool
}

type logKind uint8

const (
	// logCreated is a write to a new id, when history had come as far as the line's sequence.
	logCreated logKind = iota
	// logReplaced is a write that moved a version, or a tombstone, to the line's sequence.
	logReplaced
	// logRevision is an imported revision at the line's sequence.
	logRevision
)

type logLine struct {
	kind     logKind
	id       string
	sequence sequence
}

// operation gives the operation its number at its first write.
func (l *operationLog) operation(tx *Tx) api.OperationID {
	if l == nil {
		return 0
	}
	if l.id == 0 {
		tx.changeHeader().LastOperation++
		l.id = tx.catalog.LastOperation
	}
	return l.id
}

func (l *operationLog) add(tx *Tx, kind logKind, id string, at sequence) {
	if l == nil {
		return
	}
	l.operation(tx)
	l.lines = boltfile.AppendUint(boltfile.AppendBytes(boltfile.AppendUint(l.lines, kind), id), at)
	if kind != logRevision {
		l.documents++
	}
}

func (s *Snapshot) logPart(op api.OperationID, part uint32) []logLine {
	var lines []logLine
	for d := boltfile.Decode(s.bucket(operationsBucket).Get(partKey(op, part))); d.More(); {
		lines = append(lines, logLine{kind: logKind(d.Uint()), id: d.Text(), sequence: sequence(d.Uint())})
	}
	return lines
}
