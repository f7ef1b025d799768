package engine

import (
	"corvid/api"
	"corvid/internal/boltfile"
)

// entry is what the ids bucket knows of one id: where its current version is, and its history.
type entry struct {
	state      entryState
	collection collectionID
	etag       api.Etag
	// revision says that the current version is one.
	revision bool
	// history is oldest first.
	history []historyRef
	// stored and decoded cache the current record, which one write asks for several times.
	stored  []byte
	decoded *record
}

type entryState uint8

const (
	// stateAbsent is an unknown id, or one with nothing but imported revisions.
	stateAbsent entryState = iota
	stateLive
	stateDeleted
)

// sequence numbers the versions in the history bucket, from 1, as they arrive there.
type sequence uint64

type historyRef struct {
	sequence sequence
	// fingerprint is zero unless the version is an imported revision. It lets a second import
	// of the same file find the revision without reading all the others.
	fingerprint uint32
	revision    bool
	role        role
}

// The marks of a revision are stored above an entry's state, and above a fingerprint. Above that is a role.
const (
	roleShift         = 33
	currentIsRevision = 1 << 2
	earlierIsRevision = 1 << 32
)

// retained says that retention decides how long the version stays.
func (r historyRef) retained() bool { return !r.imported() && !r.revision && r.role == noRole }

func (e *entry) revisions() int {
	count := int(flagIf(e.revision, 1))
	for _, ref := range e.history {
		if ref.revision {
			count++
		}
	}
	return count
}

func (r historyRef) imported() bool { return r.fingerprint != 0 }

func (e *entry) shelf() shelf {
	if e.state == stateDeleted {
		return tombstoneShelf
	}
	return documentShelf
}

func (e *entry) empty() bool { return e.state == stateAbsent && len(e.history) == 0 }

func (e *entry) appendTo(out []byte) []byte {
	out = boltfile.AppendUint(out, uint64(e.state)|flagIf(e.revision, currentIsRevision))
	out = boltfile.AppendUint(boltfile.AppendUint(out, e.collection), e.etag)
	var previous sequence
	for _, ref := range e.history {
		out = boltfile.AppendUint(boltfile.AppendUint(out, ref.sequence-previous), uint64(ref.fingerprint)|flagIf(ref.revision, earlierIsRevision)|uint64(ref.role)<<roleShift)
		previous = ref.sequence
	}
	return out
}

// decodeEntry takes nil as an unknown id.
func decodeEntry(stored []byte) entry {
	if stored == nil {
		return entry{}
	}
	d := boltfile.Decode(stored)
	state := d.Uint()
	e := entry{
		state: entryState(state &^ currentIsRevision), revision: state&currentIsRevision != 0,
		collection: collectionID(d.Uint()), etag: api.Etag(d.Uint()),
	}
	var at sequence
	for d.More() {
		at += sequence(d.Uint())
		marks := d.Uint()
		e.history = append(e.history, historyRef{sequence: at, fingerprint: uint32(marks), revision: marks&earlierIsRevision != 0, role: role(marks >> roleShift)})
	}
	return e
}
