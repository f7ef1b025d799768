package engine

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"corvid/api"
)

// Step carries out one command of a batch. It may run more than once, as [Operation.Update] says.
type Step func(*Tx) (api.WriteResult, error)

// PatchCompiler makes the step for a patch, which the engine cannot do itself.
type PatchCompiler func(api.DocumentPatch) (Step, error)

// errDryRun rolls back a batch that has run to its end.
var errDryRun = errors.New("dry run")

// Batch refuses patches: see [DB.BatchWith].
func (db *DB) Batch(ctx context.Context, batch api.Batch) (api.BatchResult, error) {
	return db.BatchWith(ctx, batch, func(api.DocumentPatch) (Step, error) {
		return nil, api.Errorf(api.ErrInvalid, "the engine alone runs no patches")
	})
}

// BatchWith prepares all commands outside the transaction, and then runs them in it.
func (db *DB) BatchWith(ctx context.Context, batch api.Batch, compile PatchCompiler) (_ api.BatchResult, err error) {
	plan := batchPlan{compile: compile, uploads: uploads{db: db}, generated: map[string]string{}}
	defer func() {
		if err != nil || batch.DryRun {
			err = errors.Join(err, plan.uploads.release())
		}
	}()
	steps := make([]Step, len(batch.Commands))
	for i, command := range batch.Commands {
		if steps[i], err = plan.step(ctx, command); err != nil {
			return api.BatchResult{}, inCommand(i, command, err)
		}
	}
	results := make([]api.WriteResult, len(steps))
	op := db.singleOperation(batchKind(batch.Commands))
	err = op.Update(ctx, func(tx *Tx) (err error) {
		clear(plan.generated)
		for i, step := range steps {
			tx.log.amending = amends(batch.Commands[i])
			if results[i], err = step(tx); err != nil {
				return err
			}
		}
		if op.description = cmp.Or(batch.Description, describeBatch(batch.Commands, results)); batch.DryRun {
			return errDryRun
		}
		return nil
	})
	if errors.Is(err, errDryRun) {
		for i := range results {
			results[i].Operation = 0
		}
	} else if err != nil {
		return api.BatchResult{}, err
	}
	return api.BatchResult{Results: results, Operation: op.ID()}, nil
}

type batchPlan struct {
	compile PatchCompiler
	uploads uploads
	// generated leads from an id such as "users/" to the last one made of it.
	generated map[string]string
}

func (p *batchPlan) step(ctx context.Context, command api.Command) (Step, error) {
	switch command := command.(type) {
	case api.Put:
		draft, err := DraftOfPut(command)
		return func(tx *Tx) (api.WriteResult, error) {
			result, err := tx.putAsAsked(draft, command)
			if !strings.EqualFold(result.ID, command.ID) {
				p.generated[fold(command.ID)] = result.ID
			}
			return result, err
		}, err
	case api.Delete:
		return func(tx *Tx) (api.WriteResult, error) { return tx.Delete(command) }, nil
	case api.DeletePrefix:
		if command.Prefix == "" {
			return nil, api.Errorf(api.ErrInvalid, "an empty prefix would delete every document")
		}
		return func(tx *Tx) (api.WriteResult, error) {
			result := api.WriteResult{ID: command.Prefix, Existed: tx.deletePrefix(command.Prefix)}
			if result.Existed {
				result.Operation = tx.log.operation(tx)
			}
			return result, nil
		}, nil
	case api.VersionRestore:
		return func(tx *Tx) (api.WriteResult, error) { return tx.restoreVersion(command) }, nil
	case api.KeepRevision:
		return func(tx *Tx) (api.WriteResult, error) { return tx.KeepRevision(command.ID) }, nil
	case api.DocumentPatch:
		return p.compile(command)
	case api.AttachmentUpload:
		attach, err := p.uploads.take(ctx, command)
		return func(tx *Tx) (api.WriteResult, error) {
			return attach(tx, cmp.Or(p.generated[fold(command.ID)], command.ID))
		}, err
	case api.AttachmentDelete:
		return func(tx *Tx) (api.WriteResult, error) {
			result, err := tx.DeleteAttachment(command)
			if errors.Is(err, api.ErrNotFound) {
				result, err = tx.Current(command.ID), nil
				result.Existed = false
			}
			return result, err
		}, nil
	case api.AttachmentCopy:
		return func(tx *Tx) (api.WriteResult, error) { return tx.copyAttachment(command) }, checkAttachmentName(command.ToName)
	}
	return nil, api.Errorf(api.ErrInvalid, "a %T is no command", command)
}

// amends tells the commands that change a part of a document from those that replace it.
func amends(command api.Command) bool {
	switch command.(type) {
	case api.Put, api.Delete, api.DeletePrefix, api.VersionRestore:
		return false
	}
	return true
}
