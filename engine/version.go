package engine

import (
	"slices"

	"corvid/api"
)

// writeVersion makes next the current version of its id, as a write of this node's. It gives next its
// etag, change vector and operation, and a time unless it has one. It resolves an open conflict.
func (tx *Tx) writeVersion(next record) *record { return tx.write(next, false) }

func (tx *Tx) write(next record, endsReview bool) *record {
	e := tx.changeEntry(next.id)
	next.vector, next.importedVector, next.origin, next.conflicted, next.settled = nil, "", 0, false, 0
	if next.modified == 0 {
		next.modified = tx.now
	}
	was := e.conflictState()
	if was == openConflict || endsReview {
		next.settled, next.known = ByHand, tx.catalog.joined(sides(tx, e))
		e.clearRoles()
	} else {
		next.known = nil
	}
	written := tx.place(e, next, false)
	// A resolution's sides stay, whatever retention says, until the document's next write.
	if was != openConflict {
		tx.trimHistory(e)
	}
	tx.relist(next.id, e, was)
	return written
}

// place is the one place where documents change. A record without a vector gets one that follows what it
// replaces. again says that it is the current version once more, which then needs no place in history.
func (tx *Tx) place(e *entry, next record, again bool) *record {
	if e.state == stateLive && e.collection != next.collection {
		// Whoever follows the old collection must see the document leave.
		old := current(tx, e)
		tx.place(e, record{id: old.id, collection: old.collection, deleted: true, modified: tx.now, vector: old.vector, passing: true}, false)
	}
	var released []api.Attachment
	if e.state == stateAbsent {
		tx.log.add(tx, logCreated, next.id, tx.catalog.LastSequence)
	} else {
		var replaced vector
		if released, replaced = tx.retire(e, next.collection, again); next.known == nil {
			next.known = replaced
		}
	}
	tx.passReferences(released, next.attachments)

	next.etag, next.operation, next.derived = tx.nextEtag(), tx.log.operation(tx), tx.writing == derivedWrites
	if next.vector == nil {
		next.vector = tx.succeed(next.known)
	}
	e.state, e.collection, e.etag = stateLive, next.collection, next.etag
	if next.deleted {
		e.state = stateDeleted
	}
	e.stored, e.decoded = next.encodeInto(tx.db.slab.take), nil
	tx.append(tx.shelfOf(e).bucket, uint64(e.etag), e.stored)
	tx.count(&next, +1)
	if !next.passing {
		tx.applyRevisionRule(e, &next)
	}
	tx.changes.add(&next)
	return &next
}

func (tx *Tx) nextEtag() api.Etag {
	self := tx.changeHeader().self()
	self.Etag++
	return self.Etag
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
func (tx *Tx) retire(e *entry, successor collectionID, again bool) (released []api.Attachment, replaced vector) {
	stored := storedCurrent(tx, e)
	old := tx.peek(e)
	if !e.revision && (again || !tx.keeps(e, old)) {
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
		return released, old.vector // the tombstone is all that tells its collection of the delete
	}
	tx.unshelve(e)
	tx.count(old, -1)
	return released, old.vector
}

// keeps says whether a version that is being replaced belongs in history.
func (tx *Tx) keeps(e *entry, old *record) bool {
	switch {
	case old.passing:
		return false
	case tx.log == nil:
		// Housekeeping such as HiLo state is no one's to undo, and would flood history.
		return tx.writing == replicatedWrites && tx.catalog.collection(old.collection).Name != api.HiLoCollection
	}
	// No reader ever saw the steps within a batch. And an operation's own versions must never push
	// out the one that its undo needs.
	return old.operation != tx.log.operation(tx) || !tx.log.amending && tx.excessVersions(e) < 0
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
	if now.live() && now.conflicted {
		// Whoever expects one side has not seen the others.
		if tx.catalog.spell(tx.catalog.joined(sides(tx, tx.entry(id)))) == expect.ChangeVector {
			return nil
		}
		return tx.Unconflicted(id)
	} else if now.live() {
		actual = tx.catalog.changeVector(now)
	}
	if actual != expect.ChangeVector {
		return &api.ConcurrencyError{ID: id, Expected: expect.ChangeVector, Actual: actual}
	}
	return nil
}

// allAttachments has those of every side. Where names clash, the shown side's stays.
func (tx *Tx) allAttachments(shown *record) (all []api.Attachment) {
	if !shown.conflicted {
		return shown.attachments
	}
	for _, side := range sides(tx, tx.entry(shown.id)) {
		for _, attachment := range side.attachments {
			all = withAttachment(all, attachment)
		}
	}
	return slices.Clip(all)
}
