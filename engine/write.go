package engine

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"corvid/api"
)

func (db *DB) Put(ctx context.Context, put api.Put) (api.WriteResult, error) {
	draft, err := draftOfPut(put)
	if err != nil {
		return api.WriteResult{}, err
	}
	return db.writeOne(ctx, api.OperationPut, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.Put(draft, put.DefaultCollection, put.Expect)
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

func (db *DB) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	steps, err := batchSteps(batch.Commands)
	if err != nil {
		return api.BatchResult{}, err
	}
	results := make([]api.WriteResult, len(steps))
	op := db.singleOperation(batchKind(batch.Commands))
	err = op.Update(ctx, func(tx *Tx) (err error) {
		for i, step := range steps {
			if results[i], err = step(tx); err != nil {
				return err
			}
		}
		op.description = cmp.Or(batch.Description, describeBatch(batch.Commands, results))
		return nil
	})
	if err != nil {
		return api.BatchResult{}, err
	}
	return api.BatchResult{Results: results, Operation: op.ID()}, nil
}

type batchStep func(*Tx) (api.WriteResult, error)

func batchSteps(commands []api.Command) ([]batchStep, error) {
	steps := make([]batchStep, len(commands))
	for i, command := range commands {
		switch command := command.(type) {
		case api.Put:
			draft, err := draftOfPut(command)
			if err != nil {
				return nil, fmt.Errorf("command %d (%q): %w", i+1, command.ID, err)
			}
			steps[i] = func(tx *Tx) (api.WriteResult, error) { return tx.Put(draft, command.DefaultCollection, command.Expect) }
		case api.Delete:
			steps[i] = func(tx *Tx) (api.WriteResult, error) { return tx.Delete(command) }
		default:
			return nil, api.Errorf(api.ErrInvalid, "command %d is a %T, not a Put or a Delete", i+1, command)
		}
	}
	return steps, nil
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

// Put stores a valid draft as [api.Put] describes.
func (tx *Tx) Put(draft Draft, defaultCollection string, expect api.Expectation) (api.WriteResult, error) {
	id, err := tx.resolveID(draft.ID)
	if err != nil {
		return api.WriteResult{}, err
	}
	old := current(tx, tx.entry(id))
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
		next.id, next.collection, next.attachments = old.id, old.collection, old.attachments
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

func batchKind(commands []api.Command) api.OperationKind {
	for _, command := range commands {
		if _, isDelete := command.(api.Delete); !isDelete {
			return api.OperationBatch
		}
	}
	return api.OperationDelete
}

// describeBatch names the first writes and counts the rest.
func describeBatch(commands []api.Command, results []api.WriteResult) string {
	const named = 2
	var words []string
	more := 0
	for i, result := range results {
		_, isDelete := commands[i].(api.Delete)
		switch {
		case isDelete && !result.Existed:
		case len(words) == named:
			more++
		case isDelete:
			words = append(words, "Delete "+result.ID)
		default:
			words = append(words, describePut(result))
		}
	}
	if more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), more)
	}
	return strings.Join(words, ", ")
}
