package engine

import (
	"context"
	"encoding/json"
	"errors"
	"io"

	bolterrors "go.etcd.io/bbolt/errors"

	"corvid/internal/boltfile"
)

// Load applies a dump to a new database that has had the dumps before it and nothing else. After the
// last, call [DB.FinishLoading]. After an error the database is of no use. each is called for every
// document and delete.
func (db *DB) Load(ctx context.Context, r io.Reader, each func()) error {
	const batchFrames = 16 << 10
	var batch []frame
	var blobs []*Blob
	size := 0
	flush := func() error {
		err := db.update(ctx, func(tx *Tx) error {
			for _, f := range batch {
				tx.load(f)
			}
			for _, blob := range blobs {
				tx.unstage(blob.number)
			}
			return nil
		})
		batch, blobs, size = batch[:0], nil, 0
		return err
	}
	err := readFrames(ctx, r, func(f frame, content io.Reader) error {
		if f.kind == frameBlob {
			blob, err := db.StageBlob(ctx, content)
			if err == nil {
				expectHash(blob.Hash, f)
				blobs = append(blobs, blob)
			}
			return err
		}
		if f.kind == frameRecord {
			each()
		}
		// A blob is released only with the record that follows it.
		if batch, size = append(batch, f), size+len(f.value); len(batch) < batchFrames && size < fullTxBytes {
			return nil
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

// load keeps the counts and references itself, since a dump says nothing of what its changes replace.
func (tx *Tx) load(f frame) {
	switch f.kind {
	case frameHeader:
		tx.loadHeader(f.value)
	case frameCollection:
		id := tx.collectionNamed(string(f.value))
		if uint64(id) != boltfile.KeyNumber(f.key) {
			panic(damage("its collections are not those of the backup before it"))
		}
		tx.changeCollection(id).Name = string(f.value)
	case frameRecord:
		r := decodeRecord(f.value)
		kind := documentShelf
		if r.deleted {
			kind = tombstoneShelf
		}
		tx.putLast(r.collection.bucket(kind), boltfile.NumberKey(r.etag), f.value)
		tx.count(&r, +1)
		tx.referToBlobs(r.attachments, +1)
	case frameVersion:
		_, stored := splitHistoryValue(f.value)
		tx.referToBlobs(decodeRecord(stored).attachments, +1)
		tx.putLast(historyBucket, f.key, f.value)
		tx.changeHeader().Revisions++
	case frameEntry:
		tx.loadEntry(f)
	case frameOperation:
		tx.putLast(operationsBucket, f.key, f.value)
	case frameWorkDone:
		tx.dropWork(keyOperation(f.key))
	case frameIdentity:
		tx.put(identitiesBucket, f.key, f.value)
	case frameDefinition:
		tx.put(definitionsBucket, f.key, f.value)
	default:
		panic(damage("it has a part of an unknown kind"))
	}
}

func (tx *Tx) loadHeader(encoded []byte) {
	var loaded header
	if err := json.Unmarshal(encoded, &loaded); err != nil || loaded.Self < 0 || loaded.Self >= len(loaded.Writers) {
		panic(damage("its header cannot be read"))
	}
	h := tx.changeHeader()
	h.NodeTag, h.Shared, h.DefinitionsChanged = loaded.NodeTag, loaded.Shared, loaded.DefinitionsChanged
	h.Writers, h.Self, h.Retention = loaded.Writers, loaded.Self, loaded.Retention
	h.LastOperation, h.LastSequence, h.RevisionRules = loaded.LastOperation, loaded.LastSequence, loaded.RevisionRules

	// Every dump has all of the definitions.
	if err := tx.bolt.DeleteBucket(definitionsBucket); !errors.Is(err, bolterrors.ErrBucketNotFound) {
		boltfile.Must(err)
	}
	boltfile.Create(tx.bolt, definitionsBucket)
}

// loadEntry erases what the id had and no longer has.
func (tx *Tx) loadEntry(f frame) {
	var next entry
	if len(f.value) > 0 {
		next = decodeEntry(f.value)
	}
	e := tx.changeEntry(string(f.key))
	defer tx.relist(string(f.key), e, e.conflictState())
	tx.copyRevisionMarks(e, &entry{})
	if old := current(tx, e); old != nil && e.etag != next.etag && (!old.deleted || e.collection == next.collection) {
		tx.count(old, -1)
		tx.referToBlobs(old.attachments, -1)
		tx.remove(e.collection.bucket(e.shelf()), boltfile.NumberKey(e.etag))
	}
	tx.eraseHistory(e, func(ref historyRef) bool { return !next.remembers(ref.sequence) })
	*e = entry{state: next.state, collection: next.collection, etag: next.etag}
	for _, ref := range next.history {
		e.history = append(e.history, historyRef{sequence: ref.sequence, fingerprint: ref.fingerprint, role: ref.role})
	}
	tx.copyRevisionMarks(e, &next)
}

// FinishLoading gives the database an id of its own, so that its writes are never taken for those of
// the original, and checks all of it.
func (db *DB) FinishLoading(ctx context.Context) error {
	err := db.update(ctx, func(tx *Tx) error {
		tx.BecomeWriter(tx.catalog.self().Tag)
		tx.catalog.DatabaseID, tx.catalog.Incarnation = "", ""
		return nil
	})
	if err == nil {
		// A shorter retention erased versions without a word to the dumps.
		err = db.sweep(ctx, (*Tx).trimHistories)
	}
	if err != nil {
		return err
	}
	return db.Check(ctx)
}
