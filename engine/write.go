package engine

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"

	"corvid/api"
)

func (db *DB) Put(ctx context.Context, put api.Put) (api.WriteResult, error) {
	draft, err := DraftOfPut(put)
	if err != nil {
		return api.WriteResult{}, err
	}
	return db.writeOne(ctx, api.OperationPut, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.putAsAsked(draft, put)
		return result, describePut(result), err
	})
}

func (db *DB) Delete(ctx context.Context, del api.Delete) (api.WriteResult, error) {
	return db.writeOne(ctx, api.OperationDelete, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.Delete(del)
		if err == nil && !result.Existed {
			err = notFound(del.ID)
		}
		return result, "Delete " + result.ID, err
	})
}

// writeOne runs an operation of one write, which describes itself.
func (db *DB) writeOne(ctx context.Context, kind api.OperationKind, write func(*Tx) (api.WriteResult, string, error)) (api.WriteResult, error) {
	var result api.WriteResult
	op := db.singleOperation(kind)
	err := op.Update(ctx, func(tx *Tx) (err error) {
		result, op.description, err = write(tx)
		return err
	})
	if err != nil {
		return api.WriteResult{}, err
	}
	return result, nil
}

func (tx *Tx) putAsAsked(draft Draft, put api.Put) (api.WriteResult, error) {
	if put.SkipUnchanged {
		old := current(tx, tx.entry(draft.ID))
		if old.live() && !old.conflicted && bytes.Equal(old.body, draft.Body) && bytes.Equal(old.metadata, draft.Metadata) &&
			(draft.Collection == "" || fold(draft.Collection) == fold(tx.catalog.collection(old.collection).Name)) {
			return tx.Current(old.id), tx.expect(old.id, old, put.Expect)
		}
	}
	return tx.Put(draft, put.DefaultCollection, put.Expect)
}

// Current is the result of a write that left a document as it is, or found none.
func (tx *Tx) Current(id string) api.WriteResult {
	now := current(tx, tx.entry(id))
	if !now.live() {
		return api.WriteResult{ID: id}
	}
	result := tx.result(now, true)
	result.Operation = 0
	return result
}

// Document returns a live document, or nil.
func (tx *Tx) Document(id string) *api.Document {
	return tx.catalog.liveDocument(current(tx, tx.entry(id)))
}

// Put stores a valid draft as [api.Put] describes.
func (tx *Tx) Put(draft Draft, defaultCollection string, expect api.Expectation) (api.WriteResult, error) {
	id, err := tx.resolveID(draft.ID)
	if err != nil {
		return api.WriteResult{}, err
	}
	old := tx.peek(tx.entry(id))
	if err := tx.expect(id, old, expect); err != nil {
		return api.WriteResult{}, err
	}
	next := record{id: id, body: draft.Body, metadata: draft.Metadata}
	if old.live() {
		collection := tx.catalog.collection(old.collection).Name
		if draft.Collection != "" && fold(draft.Collection) != fold(collection) {
			return api.WriteResult{}, api.Errorf(api.ErrInvalid,
				"document %q is in collection %q and cannot move to %q: delete it first", old.id, collection, draft.Collection)
		}
		next.id, next.collection, next.attachments = old.id, old.collection, tx.allAttachments(old)
	} else {
		next.collection = tx.collectionNamed(cmp.Or(draft.Collection, defaultCollection, api.EmptyCollection))
	}
	return tx.result(tx.writeVersion(next), old.live()), nil
}

// Delete removes a document. If there is none, the result's Existed is false.
func (tx *Tx) Delete(del api.Delete) (api.WriteResult, error) {
	old := current(tx, tx.entry(del.ID))
	if err := tx.expect(del.ID, old, del.Expect); err != nil {
		return api.WriteResult{}, err
	}
	if !old.live() {
		return api.WriteResult{ID: del.ID}, nil
	}
	return tx.result(tx.writeTombstone(old), true), nil
}

// deletePrefix reports whether there was anything to delete.
func (tx *Tx) deletePrefix(prefix string) bool {
	prefix = fold(prefix)
	var ids []string
	cursor := tx.bucket(idsBucket).Cursor()
	for key, _ := cursor.Seek([]byte(prefix)); bytes.HasPrefix(key, []byte(prefix)); key, _ = cursor.Next() {
		ids = append(ids, string(key))
	}
	// What this transaction has created is not in the bucket yet.
	for key := range tx.entries {
		if strings.HasPrefix(key, prefix) {
			ids = append(ids, key)
		}
	}
	slices.Sort(ids)
	deleted := false
	for _, id := range ids {
		if old := current(tx, tx.entry(id)); old.live() {
			tx.writeTombstone(old)
			deleted = true
		}
	}
	return deleted
}

// Etag returns the etag of a live document, and zero if there is none.
func (tx *Tx) Etag(id string) api.Etag {
	if e := tx.entry(id); e.state == stateLive {
		return e.etag
	}
	return 0
}

func describePut(result api.WriteResult) string {
	if result.Existed {
		return "Edit " + result.ID
	}
	return "Create " + result.ID
}
