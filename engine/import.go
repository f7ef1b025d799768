package engine

import (
	"cmp"

	"corvid/api"
	"corvid/internal/boltfile"
)

// Outcome says what importing a document did.
type Outcome uint8

// The outcomes of [Tx.Import].
const (
	Created Outcome = iota
	Replaced
	Unchanged
)

// Import stores a document as it comes, with its time and exactly its attachments, whose blobs
// must be there. Unlike a put it may change the collection, and it skips what is there already.
func (tx *Tx) Import(draft Draft) (Outcome, error) {
	next, err := tx.importedRecord(draft)
	if err != nil {
		return 0, err
	}
	if next.id, err = tx.resolveID(draft.ID); err != nil {
		return 0, err
	}
	outcome := Created
	if old := current(tx, tx.entry(next.id)); old.live() {
		// Lowering a HiLo document would hand out ids a second time.
		olderHiLo := draft.Collection == api.HiLoCollection && hiLoMaxOf(next.body) < hiLoMaxOf(old.body)
		if olderHiLo || sameContent(old, &next) {
			return Unchanged, nil
		}
		outcome = Replaced
	}
	tx.writeVersion(next)
	return outcome, nil
}

// ImportRevision adds an earlier version to a document's history, unless it is there already.
// Retention leaves it alone. The document need not exist.
func (tx *Tx) ImportRevision(draft Draft, deleted bool) (added bool, err error) {
	if draft.ID == "" {
		return false, api.Errorf(api.ErrInvalid, "a revision has no id")
	}
	revision, err := tx.importedRecord(draft)
	if err != nil {
		return false, err
	}
	revision.deleted, revision.importedVector = deleted, draft.ChangeVector
	if deleted {
		revision.body, revision.metadata, revision.attachments = nil, nil, nil
	}
	fingerprint := boltfile.Checksum(revision.encode()[checksumSize:]) | 1
	for _, ref := range tx.entry(draft.ID).history {
		if ref.fingerprint != fingerprint {
			continue
		}
		known := earlier(tx, ref.sequence)
		if known.importedVector == revision.importedVector && known.modified == revision.modified && sameContent(known, &revision) {
			return false, nil
		}
	}

	tx.changeHeader().self().Etag++
	revision.etag, revision.operation = tx.catalog.self().Etag, tx.log.operation(tx)
	tx.referToBlobs(revision.attachments, +1)
	e := tx.changeEntry(draft.ID)
	at := tx.addHistory(e, revision.encode(), fingerprint)
	tx.markRevision(&e.history[len(e.history)-1].revision, &revision, true)
	tx.log.add(tx, logRevision, draft.ID, at)
	return true, nil
}

func (tx *Tx) importedRecord(draft Draft) (record, error) {
	if err := draft.Validate(); err != nil {
		return record{}, err
	}
	r := record{id: draft.ID, body: draft.Body, metadata: draft.Metadata}
	for _, attachment := range draft.Attachments {
		stored, found := findBlob(tx, attachment.Hash)
		if !found {
			return record{}, api.Errorf(api.ErrInvalid, "attachment %q of %q has no content", attachment.Name, draft.ID)
		}
		attachment.Size = stored.size
		r.attachments = withAttachment(r.attachments, attachment)
	}
	if !draft.LastModified.IsZero() {
		r.modified = ticksOf(draft.LastModified)
	}
	r.collection = tx.collectionNamed(cmp.Or(draft.Collection, api.EmptyCollection))
	return r, nil
}
