package engine

import (
	"corvid/api"
	"corvid/internal/boltfile"
)

// writeVersion makes next the current version of its id: the one place where documents change.
// It gives next its etag, change vector and operation, and a time unless it has one.
func (tx *Tx) writeVersion(next record) *record {
	e := tx.changeEntry(next.id)
	if e.state == stateLive && e.collection != next.collection {
		// Whoever follows the old collection must see the document leave.
		tx.writeTombstone(current(tx, e))
	}
	var released []api.Attachment
	if e.state == stateAbsent {
		tx.log.add(tx, logCreated, next.id, tx.catalog.LastSequence)
	} else {
		released = tx.retire(e, next.collection)
	}
	tx.passReferences(released, next.attachments)

	tx.changeHeader().self().Etag++
	next.etag, next.vector, next.importedVector = tx.catalog.self().Etag, tx.catalog.vector(), ""
	next.operation = tx.log.operation(tx)
	if next.modified == 0 {
		next.modified = tx.now
	}
	e.state, e.collection, e.etag = stateLive, next.collection, next.etag
	if next.deleted {
		e.state = stateDeleted
	}
	e.stored = next.encode()
	tx.putLast(e.collection.bucket(e.shelf()), boltfile.NumberKey(e.etag), e.stored)
	tx.count(&next, +1)
	tx.applyRevisionRule(e, &next)
	tx.trimHistory(e)
	tx.changes.add(&next)
	return &next
}

func (tx *Tx) writeTombstone(of *record) *record {
	return tx.writeVersion(record{id: of.id, collection: of.collection, deleted: true})
}

// rewrite makes the content of a version, earlier or changed, current as of now.
func (tx *Tx) rewrite(version record) *record {
	version.modified = 0
	return tx.writeVersion(version)
}

// retire takes the current version off its shelf and into history. If it is not kept, its attachments are returned.
func (tx *Tx) retire(e *entry, successor collectionID) (released []api.Attachment) {
	stored := storedCurrent(tx, e)
	old := decodeRecord(stored)
	if !e.revision && (tx.log == nil || old.operation == tx.log.operation(tx) && (tx.log.amending || tx.excessVersions(e) >= 0)) {
		// Housekeeping such as HiLo state is no one's to undo, and would flood history. So would
		// the steps within a batch, which no reader ever saw. And an operation's own versions
		// must never push out the one that its undo needs.
		released = old.attachments
	} else {
		at := tx.addHistory(e, stored, 0)
		e.history[len(e.history)-1].revision, e.revision = e.revision, false
		// One log line covers an operation's consecutive writes to an id.
		if tx.log != nil && old.operation != tx.log.operation(tx) {
			tx.log.add(tx, logReplaced, old.id, at)
		}
	}
	if old.deleted && old.collection != successor {
		return released // the tombstone is all that tells its collection of the delete
	}
	tx.remove(e.collection.bucket(e.shelf()), boltfile.NumberKey(e.etag))
	tx.count(&old, -1)
	return released
}

func (tx *Tx) count(r *record, change int) {
	if r.deleted {
		tx.changeHeader().Tombstones += change
		return
	}
	tx.changeCollection(r.collection).Count += change
	tx.changeHeader().Attachments += change * len(r.attachments)
}

func (tx *Tx) result(r *record, existed bool) api.WriteResult {
	return api.WriteResult{
		ID:           r.id,
		Collection:   tx.catalog.collection(r.collection).Name,
		Etag:         r.etag,
		ChangeVector: tx.catalog.changeVector(r),
		LastModified: r.modified.time(),
		Existed:      existed,
		Operation:    r.operation,
	}
}

// expect checks a write's condition against the current version, which may be nil.
func (tx *Tx) expect(id string, now *record, expect api.Expectation) error {
	if !expect.Checked {
		return nil
	}
	var actual api.ChangeVector
	if now.live() {
		actual = tx.catalog.changeVector(now)
	}
	if actual != expect.ChangeVector {
		return &api.ConcurrencyError{ID: id, Expected: expect.ChangeVector, Actual: actual}
	}
	return nil
}
