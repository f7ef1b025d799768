package backup

import (
	"context"
	"io"

	"corvid/api"
	"corvid/engine"
	"corvid/internal/files/intake"
	"corvid/internal/files/source"
)

// A batch is one transaction: large enough to hide its fsync, small enough that other writers
// do not wait long.
const (
	batchEntries = 16000
	batchBytes   = 7 << 20
)

// step is an entry that is ready to be written.
type step struct {
	kind   source.Kind
	at     api.Position
	draft  engine.Draft
	number int64
	what   string
}

// badStep takes the place of a row that is skipped, so that it is reported in the file's order.
func badStep(at api.Position, why string) step { return step{kind: source.BadRow, at: at, what: why} }

type batch struct {
	steps []step
	// text holds the steps' JSON, so that a document costs no allocation of its own.
	text  []byte
	blobs []*engine.Blob
}

// pipeline passes two batches round, so that one is read while the other is written.
type pipeline struct{ empty, full chan *batch }

func newPipeline() pipeline {
	p := pipeline{empty: make(chan *batch, 2), full: make(chan *batch)}
	for range cap(p.empty) {
		p.empty <- new(batch)
	}
	return p
}

func (p pipeline) recycle(b *batch) {
	clear(b.steps)
	b.steps, b.text, b.blobs = b.steps[:0], b.text[:0], nil
	if cap(b.text) > 2*batchBytes {
		b.text = nil
	}
	p.empty <- b
}

// batcher turns a file's entries into batches.
type batcher struct {
	db          *engine.DB
	naming      intake.Naming
	batches     pipeline
	current     *batch
	definitions definitions
	req         api.ImportRequest
}

// read hands over what it has read even when it fails.
func (b *batcher) read(ctx context.Context, file *source.File) error {
	b.current = <-b.batches.empty
	err := file.Read(intake.OnlyChosen(b.req, func(entry source.Entry) error {
		if len(b.current.steps) >= batchEntries || len(b.current.text) >= batchBytes {
			b.batches.full <- b.current
			b.current = <-b.batches.empty
		}
		return b.add(ctx, entry)
	}))
	b.batches.full <- b.current
	return err
}

func (b *batcher) add(ctx context.Context, entry source.Entry) error {
	next := step{kind: entry.Kind, at: entry.At, number: entry.Number, what: entry.What}
	switch entry.Kind {
	case source.Index:
		b.definitions.indexes = append(b.definitions.indexes, *entry.Index)
		return nil
	case source.Transformer:
		b.definitions.transformers = append(b.definitions.transformers, *entry.Transformer)
		return nil
	case source.Content:
		blob, err := b.stage(ctx, entry.Contents[0])
		if err == nil && blob.Hash != entry.Attachments[0].Hash {
			return api.Errorf(api.ErrDamaged, "the attachment at %s is damaged: its content does not match its hash", entry.At)
		}
		return err
	case source.Attached:
		for i, content := range entry.Contents {
			blob, err := b.stage(ctx, content)
			if err != nil {
				return err
			}
			entry.Attachments[i].Hash, entry.Attachments[i].Size = blob.Hash, blob.Size
		}
		next.kind = source.Document
		fallthrough
	case source.Document, source.Revision, source.DeleteRevision:
		var err error
		if next.draft, err = b.draft(entry); err != nil {
			next = badStep(entry.At, err.Error())
		}
	default:
		next.draft = engine.Draft{ID: entry.ID, Collection: entry.Collection, Attachments: entry.Attachments}
	}
	if next.kind == source.BadRow && !b.req.SkipBadRows {
		return &api.RowError{Position: next.at, Message: next.what}
	}
	b.current.steps = append(b.current.steps, next)
	return nil
}

func (b *batcher) stage(ctx context.Context, content io.Reader) (*engine.Blob, error) {
	blob, err := b.db.StageBlob(ctx, content)
	if err == nil {
		b.current.blobs = append(b.current.blobs, blob)
	}
	return blob, err
}

func (b *batcher) draft(entry source.Entry) (engine.Draft, error) {
	start := len(b.current.text)
	b.current.text = append(b.current.text, entry.JSON...)
	end := len(b.current.text)
	entry.JSON = b.current.text[start:end:end]
	return b.naming.Draft(entry)
}
