package engine

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"corvid/api"
	"corvid/internal/boltfile"
)

// addHistory files a stored record, which keeps its references to blobs, under an id's entry.
func (tx *Tx) addHistory(e *entry, stored []byte, fingerprint uint32) sequence {
	header := tx.changeHeader()
	header.LastSequence++
	header.Revisions++
	value := boltfile.AppendUint(tx.db.slab.take(len(stored)+binary.MaxVarintLen64), tx.now)
	if tx.history == nil {
		tx.history = tx.bucket(historyBucket)
	}
	tx.append(tx.history, uint64(header.LastSequence), append(value, stored...))
	e.history = append(e.history, historyRef{sequence: header.LastSequence, fingerprint: fingerprint})
	return header.LastSequence
}

// eraseHistory drops those of an entry's earlier versions that erase picks, and counts them.
func (tx *Tx) eraseHistory(e *entry, erase func(historyRef) bool) int {
	before := len(e.history)
	e.history = slices.DeleteFunc(e.history, func(ref historyRef) bool {
		if !erase(ref) {
			return false
		}
		version := earlier(tx, ref.sequence)
		tx.markRevision(&ref.revision, version, false)
		tx.referToBlobs(version.attachments, -1)
		tx.remove(historyBucket, boltfile.NumberKey(ref.sequence))
		tx.changeHeader().Revisions--
		return true
	})
	return before - len(e.history)
}

func (tx *Tx) eraseVersion(id string, at sequence) {
	tx.eraseHistory(tx.changeEntry(id), func(ref historyRef) bool { return ref.sequence == at })
}

// noteErasure tells incremental backups of a change that has no etag.
func (tx *Tx) noteErasure(id string) {
	_, err := tx.bolt.CreateBucketIfNotExists(erasuresBucket)
	boltfile.Must(err)
	tx.changeHeader().LastErasure++
	tx.putLast(erasuresBucket, boltfile.NumberKey(tx.catalog.LastErasure), []byte(id))
}

func (e *entry) remembers(at sequence) bool {
	return slices.ContainsFunc(e.history, func(ref historyRef) bool { return ref.sequence == at })
}

func splitHistoryValue(value []byte) (replaced ticks, stored []byte) {
	d := boltfile.Decode(value)
	replaced = ticks(d.Uint())
	return replaced, d.Rest()
}

// earlier reads a version that an entry refers to.
func earlier(s store, at sequence) *record {
	_, stored := splitHistoryValue(s.bucket(historyBucket).Get(boltfile.NumberKey(at)))
	r := decodeRecord(stored)
	return &r
}

// findVersion looks among a document's current and earlier versions.
func findVersion(s store, id string, etag api.Etag) (*record, error) {
	e := s.entry(id)
	if e.state != stateAbsent && e.etag == etag {
		return current(s, e), nil
	}
	for _, ref := range slices.Backward(e.history) {
		if version := earlier(s, ref.sequence); version.etag == etag {
			return version, nil
		}
	}
	return nil, api.Errorf(api.ErrNotFound, "document %q has no version %d", id, etag)
}

func (db *DB) History(ctx context.Context, id string) ([]api.Version, error) {
	return view(ctx, db, func(s *Snapshot) ([]api.Version, error) {
		e := s.entry(id)
		if e.empty() {
			return nil, notFound(id)
		}
		var own, imported []api.Version
		if now := current(s, e); now != nil {
			own = append(own, s.describeVersion(now))
			own[0].Current = true
		}
		for _, ref := range slices.Backward(e.history) {
			version := s.describeVersion(earlier(s, ref.sequence))
			if version.Imported = ref.imported(); version.Imported {
				imported = append(imported, version)
			} else {
				own = append(own, version)
			}
		}
		// Imported revisions tell of the time before the document came here.
		slices.SortStableFunc(imported, func(a, b api.Version) int { return b.LastModified.Compare(a.LastModified) })
		return append(own, imported...), nil
	})
}

func (s *Snapshot) describeVersion(r *record) api.Version {
	version := api.Version{
		Etag: r.etag, ChangeVector: s.catalog.changeVector(r), LastModified: r.modified.time(),
		Size: len(r.body), Deleted: r.deleted, Operation: r.operation,
	}
	if op, found := findOperation(s, r.operation); found {
		version.Description = op.Description
	}
	return version
}

func (db *DB) GetVersion(ctx context.Context, id string, etag api.Etag) (api.Document, error) {
	return view(ctx, db, func(s *Snapshot) (api.Document, error) {
		version, err := findVersion(s, id, etag)
		if err != nil {
			return api.Document{}, err
		}
		return s.catalog.document(version), nil
	})
}

func (db *DB) RestoreVersion(ctx context.Context, id string, etag api.Etag, expect api.Expectation) (api.WriteResult, error) {
	return db.writeOne(ctx, api.OperationRestore, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.restoreVersion(api.VersionRestore{ID: id, Etag: etag, Expect: expect})
		return result, describeRestore(result), err
	})
}

func describeRestore(result api.WriteResult) string { return "Restore an earlier " + result.ID }

func (tx *Tx) restoreVersion(restore api.VersionRestore) (api.WriteResult, error) {
	version, err := findVersion(tx, restore.ID, restore.Etag)
	if err == nil && version.deleted {
		err = api.Errorf(api.ErrInvalid, "version %d of %q is its delete: restore an earlier one", restore.Etag, restore.ID)
	}
	now := current(tx, tx.entry(restore.ID))
	if err = cmp.Or(err, tx.expect(restore.ID, now, restore.Expect)); err != nil {
		return api.WriteResult{}, err
	}
	return tx.result(tx.rewrite(*version), now.live()), nil
}

func (db *DB) PurgeHistory(ctx context.Context, id string) (erased int, err error) {
	err = db.update(ctx, func(tx *Tx) error {
		if tx.entry(id).empty() {
			return notFound(id)
		}
		if err := tx.Unconflicted(id); err != nil {
			return err
		}
		e := tx.changeEntry(id)
		was := e.conflictState()
		erased = tx.eraseHistory(e, func(historyRef) bool { return true })
		tx.relist(id, e, was)
		tx.noteErasure(id)
		return nil
	})
	return erased, err
}
