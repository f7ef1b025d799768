package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"strings"

	"corvid/api"
)

func checkAttachmentName(name string) error {
	if strings.TrimSpace(name) == "" {
		return api.Errorf(api.ErrInvalid, "an attachment needs a name")
	}
	return checkName("the attachment name", name)
}

func attachmentIndex(list []api.Attachment, name string) int {
	return slices.IndexFunc(list, func(a api.Attachment) bool { return fold(a.Name) == fold(name) })
}

// withAttachment adds to a list, or replaces the attachment of the same name.
func withAttachment(list []api.Attachment, attachment api.Attachment) []api.Attachment {
	if i := attachmentIndex(list, attachment.Name); i >= 0 {
		list[i] = attachment
		return list
	}
	return append(list, attachment)
}

func noAttachment(id, name string) error {
	return api.Errorf(api.ErrNotFound, "document %q has no attachment %q", id, name)
}

func (db *DB) PutAttachment(ctx context.Context, put api.AttachmentPut, content io.Reader) (api.WriteResult, error) {
	// Checked before the upload as well, so that a wrong id does not cost gigabytes.
	_, err := view(ctx, db, func(s *Snapshot) (*record, error) { return existing(s, put.ID) })
	err = cmp.Or(checkAttachmentName(put.Name), checkName("the content type", put.ContentType), err)
	if err != nil {
		return api.WriteResult{}, err
	}
	blob, err := db.StageBlob(ctx, content)
	if err != nil {
		return api.WriteResult{}, err
	}
	result, err := db.writeOne(ctx, api.OperationAttachment, func(tx *Tx) (api.WriteResult, string, error) {
		doc, err := tx.expectExisting(put.ID, put.Expect)
		if err != nil {
			return api.WriteResult{}, "", err
		}
		doc.attachments = withAttachment(doc.attachments,
			api.Attachment{Name: put.Name, Hash: blob.Hash, ContentType: put.ContentType, Size: blob.Size})
		result := tx.result(tx.rewrite(*doc), true)
		tx.unstage(blob.number)
		return result, fmt.Sprintf("Attach %s to %s", put.Name, doc.id), nil
	})
	if err != nil {
		return result, errors.Join(err, blob.Release())
	}
	return result, nil
}

func (tx *Tx) expectExisting(id string, expect api.Expectation) (*record, error) {
	doc, err := existing(tx, id)
	return doc, cmp.Or(tx.expect(id, doc, expect), err)
}

func (db *DB) DeleteAttachment(ctx context.Context, del api.AttachmentDelete) (api.WriteResult, error) {
	return db.writeOne(ctx, api.OperationAttachment, func(tx *Tx) (api.WriteResult, string, error) {
		result, err := tx.DeleteAttachment(del)
		return result, fmt.Sprintf("Remove %s from %s", del.Name, result.ID), err
	})
}

// DeleteAttachment removes an attachment, or fails with [api.ErrNotFound] and changes nothing.
func (tx *Tx) DeleteAttachment(del api.AttachmentDelete) (api.WriteResult, error) {
	doc, err := tx.expectExisting(del.ID, del.Expect)
	if err != nil {
		return api.WriteResult{}, err
	}
	i := attachmentIndex(doc.attachments, del.Name)
	if i < 0 {
		return api.WriteResult{}, noAttachment(del.ID, del.Name)
	}
	doc.attachments = slices.Delete(doc.attachments, i, i+1)
	return tx.result(tx.rewrite(*doc), true), nil
}

func (db *DB) OpenAttachment(ctx context.Context, id, name string) (api.Attachment, io.ReadCloser, error) {
	attachment, err := view(ctx, db, func(s *Snapshot) (api.Attachment, error) {
		doc, err := existing(s, id)
		if err != nil {
			return api.Attachment{}, err
		}
		i := attachmentIndex(doc.attachments, name)
		if i < 0 {
			return api.Attachment{}, noAttachment(id, name)
		}
		return doc.attachments[i], nil
	})
	if err != nil {
		return api.Attachment{}, nil, err
	}
	return attachment, io.NopCloser(&blobReader{ctx: ctx, db: db, attachment: attachment, digest: newDigest()}), nil
}

// blobReader takes a snapshot for each chunk, so that a slow reader holds none open.
type blobReader struct {
	ctx        context.Context
	db         *DB
	attachment api.Attachment
	digest     hash.Hash
	fetched    int64
	chunk      []byte
	unread     []byte
}

func (r *blobReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if r.fetched >= r.attachment.Size {
			return 0, io.EOF
		}
		if err := r.db.View(r.ctx, r.fetch); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// fetch withholds the last chunk if the content does not match its hash.
func (r *blobReader) fetch(s *Snapshot) error {
	blob, found := findBlob(s, r.attachment.Hash)
	if !found {
		return api.Errorf(api.ErrNotFound, "attachment %q was erased while it was being read", r.attachment.Name)
	}
	r.chunk = append(r.chunk[:0], s.bucket(chunksBucket).Get(partKey(blob.number, uint32(r.fetched/chunkSize)))...)
	r.digest.Write(r.chunk)
	end := r.fetched + int64(len(r.chunk))
	if len(r.chunk) == 0 || end >= r.attachment.Size && spellDigest(r.digest) != r.attachment.Hash {
		return damaged(r.db.path, fmt.Sprintf("attachment %q does not match its hash", r.attachment.Name))
	}
	r.fetched, r.unread = end, r.chunk
	return nil
}
